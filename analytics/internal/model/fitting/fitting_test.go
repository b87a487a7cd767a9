package fitting

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/integrate/quad"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.8g, want %.8g ± %g", what, got, want, tolerance)
	}
}

func seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

func sample(n int, draw func() float64) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = draw()
	}
	slices.Sort(x)
	return x
}

func (l normalLaplace) draw(r *rand.Rand) float64 {
	return l.nu + l.tau*r.NormFloat64() + l.a*r.ExpFloat64() - l.b*r.ExpFloat64()
}

func TestDensitiesIntegrateToTheirDistributions(t *testing.T) {
	for _, l := range []law{
		located{normalBase, 1, 2}, located{gumbelBase, 1, 2}, normalLaplace{1, 0.7, 0.5, 2}, normalLaplace{1, 2, 0.01, 0.001},
		normalLaplace{1, 1, 2, 0}, normalLaplace{1, 1, 0, 2}, normalLaplace{1, 0, 1, 2}, normalLaplace{1, 0, 2, 0},
		normalLaplace{1, 0, 0, 2}, normalLaplace{1, 2, 0, 0},
	} {
		e := exponentiated{l}
		var mass, massOfExp float64
		for y := 80.0; y > -80; y-- {
			mass += quad.Fixed(func(v float64) float64 { return math.Exp(l.logDensity(v)) }, y-1, y, 20, nil, 0)
			massOfExp += quad.Fixed(func(v float64) float64 { return math.Exp(e.logDensity(v)) }, math.Exp(y-1), math.Exp(y), 20, nil, 0)
			near(t, "survival", l.survival(y-1), mass, 1e-9)
			near(t, "survival of exp", e.survival(math.Exp(y-1)), massOfExp, 1e-9)
		}
		near(t, "mass", mass, 1, 1e-9)
		near(t, "mass of exp", massOfExp, 1, 1e-9)
	}
}

// Far out the density is αβ/(α+β) exp(α²τ²/2 − α(y − ν)), and likewise on the left.
func TestNormalLaplaceFarTails(t *testing.T) {
	l := normalLaplace{0, 1, 0.5, 2}
	near(t, "right", l.logDensity(1e4), math.Log(0.4)+2-2e4, 1e-8)
	near(t, "left", l.logDensity(-1e4), math.Log(0.4)+0.125-5e3, 1e-8)
	near(t, "survival", math.Log(l.survival(100)), math.Log(0.2)+2-200, 1e-8)
}

// Recovery on one large sample; then coverage and the size of the test on many.
func TestClassicFamilies(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	r := seeded()
	for _, c := range []struct {
		classic
		draw func() float64
		want [2]float64
	}{
		{lognormal, func() float64 { return math.Exp(3 + 2*r.NormFloat64()) }, [2]float64{3, 2}},
		{weibull, func() float64 { return 5 * math.Pow(r.ExpFloat64(), 1/0.7) }, [2]float64{5, 0.7}},
		{gumbelMin, func() float64 { return 100 + 4*math.Log(r.ExpFloat64()) }, [2]float64{100, 4}},
	} {
		fit := func(n int) ([2]Estimate, float64) {
			f := c.fit(sample(n, c.draw), false)
			if c.classic == weibull {
				return [2]Estimate{f.Scale, f.Shape}, f.Test.P
			}
			return [2]Estimate{f.Location, f.Scale}, f.Test.P
		}
		large, _ := fit(20000)
		for i, e := range large {
			near(t, c.name, e.Value/c.want[i], 1, 0.03)
		}
		for _, n := range []int{9, 21, 40, 300} {
			const trials = 1500
			var covered [2]float64
			rejected := map[float64]float64{0.05: 0, 0.25: 0, 0.5: 0, 0.9: 0}
			for range trials {
				estimates, p := fit(n)
				for i, e := range estimates {
					if e.Low <= c.want[i] && c.want[i] <= e.High {
						covered[i]++
					}
				}
				for level := range rejected {
					if p <= level {
						rejected[level]++
					}
				}
			}
			near(t, c.name+" coverage", covered[0]/trials, Level, 0.02)
			near(t, c.name+" coverage", covered[1]/trials, Level, 0.02)
			for level, count := range rejected {
				near(t, c.name+" rejections", count/trials, level, 4*math.Sqrt(level*(1-level)/trials))
			}
		}
	}
}

// Upper 10%, 5% and 1% points of the modified statistic (Stephens, 1986).
func TestPublishedCriticalValues(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	for b, points := range map[*base][3]float64{normalBase: {0.631, 0.752, 1.035}, gumbelBase: {0.637, 0.757, 1.038}} {
		for i, p := range []float64{0.9, 0.95, 0.99} {
			for _, n := range []int{25, 100} {
				near(t, "critical value", b.null(n).statistics[nullRank(p)]/points[i], 1, []float64{0.03, 0.04, 0.06}[i]) // about three errors of simulation
			}
		}
	}
}

func TestTiesDoNotCauseRejection(t *testing.T) {
	r, rejected := seeded(), 0
	for range 500 {
		x := sample(60, func() float64 { return math.Round(math.Exp(2 + 0.2*r.NormFloat64())) })
		if f := lognormal.fit(x, true); !(f.Test.P > 0.05) {
			rejected++
		}
	}
	if rejected > 25 {
		t.Errorf("rejected %d of 500 rounded lognormal samples", rejected)
	}
}

func TestNormalLaplaceRecovery(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	r, want := seeded(), normalLaplace{20, 0.6, 0.5, 1.25}
	y := sample(20000, func() float64 { return want.draw(r) })
	x := sample(20000, func() float64 { return math.Exp(want.draw(r)) })
	for _, f := range []Fit{fitNormalLaplace("nl", y, false), fitNormalLaplace("dpln", x, true)} {
		near(t, "nu", f.Location.Value, 20, 0.08)
		near(t, "tau", f.Scale.Value, 0.6, 0.08)
		near(t, "alpha", f.RightIndex, 2, 0.25)
		near(t, "beta", f.LeftIndex, 0.8, 0.04)
	}
}

// No law found by climbing from random starts may beat the fit.
func TestNormalLaplaceFindsTheMaximum(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	r := seeded()
	for trial := range 100 {
		truth := normalLaplace{50, r.Float64(), r.Float64(), r.Float64()}
		y := sample(20+trial*2, func() float64 { return truth.draw(r) })
		f := fitNormalLaplace("nl", y, false)
		for range 4 {
			rival := climb(normalLaplace{50, 0.05 + r.Float64(), 0.05 + r.Float64(), 0.05 + r.Float64()}, merge(y, 0), climbCap)
			if height := rival.height * float64(len(y)); !(f.LogLikelihood >= height-0.03) {
				t.Errorf("trial %d: %v %v (%s) is below %v at %v", trial, f.law, f.LogLikelihood, f.Note, height, rival)
			}
		}
	}
}

func TestBoundariesAndCap(t *testing.T) {
	var even, pareto []float64
	for i := range 50 {
		even, pareto = append(even, float64(i+1)), append(pareto, math.Pow(50/float64(50-i), 0.5))
	}
	f := fitNormalLaplace("dpln", pareto, true)
	if !strings.Contains(f.Note, "tau runs to 0") || !math.IsNaN(f.LeftIndex) || !math.IsNaN(f.Scale.Value) {
		t.Errorf("Pareto sample: %+v", f)
	}
	logFactorial, _ := math.Lgamma(51)
	near(t, "Pareto index", f.RightIndex, 2/(math.Log(50)-logFactorial/50), 1e-9)
	if f = fitNormalLaplace("nl", even, false); !math.IsNaN(f.LeftIndex) || !math.IsNaN(f.RightIndex) {
		t.Errorf("uniform sample: %+v", f)
	}
	near(t, "normal likelihood", f.LogLikelihood, -25*(math.Log(2*math.Pi*2499/12)+1), 1e-9)
	if climb(normalLaplace{0, 1, 1, 1}, merge(pareto, 0), 2).settled {
		t.Error("settled within a cap of 2")
	}
	for _, x := range [][]float64{nil, even[:7], slices.Repeat([]float64{3}, 30)} {
		for _, f := range All(x, true) {
			if f.Note == "" || !math.IsNaN(f.AIC) || !math.IsNaN(f.Survival(1)) {
				t.Errorf("%v: %+v", x, f)
			}
		}
	}
}

func TestHillClosedForm(t *testing.T) {
	x := make([]float64, 40)
	for i := range x {
		x[i] = math.Pow(2, float64(i))
	}
	h := TopTenth(x)
	near(t, "index", h.Index.Value, 4/(10*math.Ln2), 1e-12)
	near(t, "low", h.Index.Low, 2.180/(20*math.Ln2), 1e-4) // χ² with 8 degrees of freedom
	near(t, "high", h.Index.High, 17.535/(20*math.Ln2), 1e-4)
	near(t, "quantile", h.Quantile(1)/x[35], math.Pow(5, 2.5*math.Ln2), 1e-9)
	for _, x := range [][]float64{nil, x[:20], slices.Repeat([]float64{1}, 40)} {
		if h := TopTenth(x); h.Note == "" || !math.IsNaN(h.Index.Value) {
			t.Errorf("%v: %+v", x, h)
		}
	}
}

// Samples come by rejection, on 2 to 20.
func TestLeftTail(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	r := seeded()
	for _, whole := range []bool{false, true} {
		for _, alpha := range []float64{-1, 1, 1.5} {
			draw := func() float64 {
				for {
					x := 2 + 18*r.Float64()
					if whole {
						x = math.Floor(x)
					}
					if r.Float64()*max(math.Pow(2, -alpha), math.Pow(20, -alpha)) < math.Pow(x, -alpha) {
						return x
					}
				}
			}
			near(t, "alpha", LeftTail(sample(5000, draw), 20, whole, r).Alpha, alpha, 0.08)
			const trials = 200
			var low, covered float64
			for range trials {
				tail := LeftTail(sample(60, draw), 20, whole, r)
				if tail.P <= 0.25 {
					low++
				}
				if math.Abs(tail.Alpha-alpha) < 1.96*tail.StdError {
					covered++
				}
			}
			near(t, "p below a quarter", low/trials, 0.25, 0.1)
			near(t, "coverage", covered/trials, 0.95, 0.05)
		}
	}
	near(t, "p of a hump", LeftTail(sample(300, func() float64 { return 10 + r.NormFloat64() }), 20, false, r).P, 0.005, 0)
}

func BenchmarkAll(b *testing.B) {
	r := seeded()
	x := sample(300, func() float64 { return math.Exp(normalLaplace{15, 1, 0.5, 1}.draw(r)) })
	for b.Loop() {
		All(x, false)
	}
}
