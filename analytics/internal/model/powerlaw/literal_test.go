package powerlaw

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 7)) }

func sample(n int, draw func() float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = draw()
	}
	return values
}

// lognormals are synthetic amounts, or degrees if whole.
func lognormals(r *rand.Rand, n int, mu, sigma float64, whole bool) []float64 {
	return sample(n, func() float64 {
		x := math.Exp(mu + sigma*r.NormFloat64())
		if whole {
			return math.Ceil(x)
		}
		return x
	})
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.12g, want %.12g ± %.2g", what, got, want, tolerance)
	}
}

// literal tries in full every xmin that leaves ten values, three of them distinct.
func literal(values []float64, fit func(tail []float64) (alpha, ks float64)) Fit {
	sorted := slices.Sorted(slices.Values(values))
	best := Fit{KS: math.Inf(1)}
	for i, x := range sorted {
		tail := sorted[i:]
		if i > 0 && x == sorted[i-1] || len(tail) < 10 || !slices.ContainsFunc(tail, func(y float64) bool { return x < y && y < tail[len(tail)-1] }) {
			continue
		}
		if alpha, ks := fit(tail); ks < best.KS {
			best = Fit{Xmin: x, Alpha: alpha, KS: ks, TailSize: len(tail)}
		}
	}
	return best
}

func sumLogs(tail []float64) (sum float64) {
	for _, x := range tail {
		sum += math.Log(x / tail[0])
	}
	return sum
}

func literalContinuous(tail []float64) (alpha, ks float64) {
	n := float64(len(tail))
	alpha = 1 + n/sumLogs(tail)
	for i, x := range tail {
		ks = max(ks, math.Abs(1-math.Exp((1-alpha)*math.Log(x/tail[0]))-float64(i)/n))
	}
	return alpha, ks
}

// literalDiscrete bisects on the slope of the likelihood, with gonum's zeta.
func literalDiscrete(tail []float64) (alpha, ks float64) {
	n, q, sum := float64(len(tail)), tail[0], sumLogs(tail)
	likelihood := func(a float64) float64 { return -a*sum - n*math.Log(mathext.Zeta(a, q)*math.Pow(q, a)) }
	low, high := 1.01, 100.0
	for high-low > 1e-9 {
		if alpha = (low + high) / 2; likelihood(alpha+1e-5) > likelihood(alpha-1e-5) {
			low = alpha
		} else {
			high = alpha
		}
	}
	total := mathext.Zeta(alpha, q)
	for _, v := range slices.Compact(slices.Clone(tail)) {
		for _, x := range []float64{v, v + 1} {
			below, _ := slices.BinarySearch(tail, x)
			ks = max(ks, math.Abs(1-mathext.Zeta(alpha, x)/total-float64(below)/n))
		}
	}
	return alpha, ks
}

func expectFit(t *testing.T, got, want Fit) {
	t.Helper()
	near(t, "xmin", got.Xmin, want.Xmin, 0)
	near(t, "tail size", float64(got.TailSize), float64(want.TailSize), 0)
	near(t, "alpha", got.Alpha, want.Alpha, 1e-6)
	near(t, "ks", got.KS, want.KS, 1e-7)
}

func TestContinuousFitsAndVerdictsAreTheLiteralOnes(t *testing.T) {
	for seed := range 40 {
		r := seeded(seed)
		values := lognormals(r, 12+r.IntN(120), 2, 1.5, seed%4 == 0)
		fit := Continuous(values, Test{Replicates: 1, Random: r})
		expectFit(t, fit, literal(values, literalContinuous))
		b := newLogBootstrap(newLogSample(positives(values)), fit.Size-fit.TailSize)
		for i := range 15 {
			got := b.fitsBetter(seeded(i), fit.KS)
			again := seeded(i)
			b.drawTail(again)
			b.drawBody(again)
			replicate := make([]float64, len(values))
			for j, log := range b.logs {
				replicate[j] = math.Exp(log)
			}
			ks := literal(replicate, literalContinuous).KS
			if got != (ks < fit.KS) || !b.fitsBetter(seeded(i), ks+1e-10) || b.fitsBetter(seeded(i), ks-1e-10) {
				t.Fatalf("seed %d, replicate %d: wrong verdict on a distance of %g", seed, i, ks)
			}
		}
	}
}

func TestDiscreteFitsAndVerdictsAreTheLiteralOnes(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	for seed := range 40 {
		r := seeded(seed)
		values := lognormals(r, 15+r.IntN(50), 4*r.Float64(), 0.7+r.Float64(), true)
		fit := Discrete(values, Test{Replicates: 1, Random: r})
		expectFit(t, fit, literal(values, literalDiscrete))
		h := newHistogram(positives(values))
		start, _ := h.best()
		b := newCountBootstrap(h, start, h.law(start))
		for i := range 15 {
			drawn := b.draw(r)
			var replicate []float64
			for _, c := range drawn {
				replicate = append(replicate, slices.Repeat([]float64{c.value}, int(c.count))...)
			}
			ks := literal(replicate, literalDiscrete).KS
			if drawn.fitsWithin(fit.KS, fit.Xmin) != (ks < fit.KS) || !drawn.fitsWithin(ks+1e-7, fit.Xmin) || drawn.fitsWithin(ks-1e-7, fit.Xmin) {
				t.Fatalf("seed %d, replicate %d: wrong verdict on a distance of %g", seed, i, ks)
			}
		}
	}
}

func TestPValuesAgreeWithALiteralBootstrap(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	const samples, replicates = 20, 300
	var bias float64
	for seed := range samples {
		r := seeded(seed)
		values := positives(paretos(r, 50))
		f := Continuous(values, Test{Replicates: 5000, Random: r})
		var p float64
		for range replicates {
			replicate := sample(f.Size, func() float64 {
				if x := values[r.IntN(f.Size)]; x < f.Xmin {
					return x
				}
				return f.Xmin * math.Pow(1-r.Float64(), -1/(f.Alpha-1))
			})
			if literal(replicate, literalContinuous).KS >= f.KS {
				p += 1.0 / replicates
			}
		}
		near(t, "p", f.P, p, 0.1)
		bias += (f.P - p) / samples
	}
	near(t, "mean difference", bias, 0, 0.015)
}

func TestRivalsAgreeWithLiteralLikelihoods(t *testing.T) {
	for _, whole := range []bool{false, true} {
		// The tail is the upper part of a lognormal, so the best lognormal is not at a bound.
		tail := slices.DeleteFunc(positives(lognormals(seeded(1), 400, 2.5, 0.6, whole)), func(x float64) bool { return x < 9 })
		q, rise := tail[0], stat.Mean(tail, nil)-tail[0]
		alpha, _ := literalContinuous(tail)
		own := distuv.Pareto{Xm: q, Alpha: alpha - 1}.LogProb
		exponential := func(x float64) float64 { return distuv.Exponential{Rate: 1 / rise}.LogProb(x - q) }
		density := func(d distuv.LogNormal, x float64) float64 { return d.Prob(x) / d.Survival(q) }
		first, second := compareContinuous(newLogSample(tail).logs, alpha-1)
		if whole {
			alpha, _ = literalDiscrete(tail)
			own = func(x float64) float64 { return math.Log(math.Pow(x, -alpha) / mathext.Zeta(alpha, q)) }
			exponential = func(x float64) float64 { return math.Log(math.Pow(rise/(1+rise), x-q) / (1 + rise)) }
			density = func(d distuv.LogNormal, x float64) float64 { return (d.CDF(x+0.5) - d.CDF(x-0.5)) / d.Survival(q-0.5) }
			first, second = compareDiscrete(newHistogram(tail), newHistogram(tail).law(0))
		}
		lognormal := func(p []float64, x float64) float64 {
			return math.Log(density(distuv.LogNormal{Mu: p[0], Sigma: p[1]}, x))
		}
		best, err := optimize.Minimize(optimize.Problem{Func: func(p []float64) (sum float64) {
			for _, x := range tail {
				sum -= lognormal(p, x)
			}
			return sum
		}}, []float64{2.5, 0.6}, nil, &optimize.NelderMead{})
		if err != nil {
			t.Fatal(err)
		}
		ratio := func(rival func(float64) float64) float64 {
			d := make([]float64, len(tail))
			for i, x := range tail {
				d[i] = own(x) - rival(x)
			}
			mean, deviation := stat.PopMeanStdDev(d, nil)
			return mean / deviation * math.Sqrt(float64(len(d)))
		}
		near(t, "lognormal", first.Ratio, ratio(func(x float64) float64 { return lognormal(best.X, x) }), 0.01)
		near(t, "exponential", second.Ratio, ratio(exponential), 1e-6)
	}
}

func TestZetaHoldsWhereGonumUnderflows(t *testing.T) {
	var want float64
	for x := 100.0; x < 200; x++ {
		want += math.Pow(x/100, -200)
	}
	if got, _ := zeta(200, 100); math.Abs(got/want-1) > 1e-12 || mathext.Zeta(200, 100) > 0 {
		t.Errorf("got %g, want %g; gonum gives %g", got, want, mathext.Zeta(200, 100))
	}
}
