package powerlaw

import (
	"math"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mathext"
)

func published(t *testing.T, name string) (values []float64) {
	t.Helper()
	content, err := os.ReadFile("../../../../../shared/data/power-laws/" + name + ".txt")
	if err != nil && os.Getenv("CI") == "true" {
		t.Fatal(err)
	} else if err != nil {
		t.Skipf("needs the reference data: %v", err)
	}
	for _, word := range strings.Fields(string(content)) {
		x, err := strconv.ParseFloat(word, 64)
		if err != nil {
			t.Fatal(err)
		}
		values = append(values, x)
	}
	return values
}

// samplingError is three standard errors of a difference of p-values from 1,000 replicates each.
const samplingError = 0.065

// Taking alpha from a grid of step 0.01 moves the distance on a tail as
// long as this one. On that grid the published p-value comes out.
func TestPublishedWordsPValueComesFromAGridOfAlphas(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	onGrid := func(h histogram, start int) *zetaLaw {
		law := h.law(start)
		law.alpha = math.Round(law.alpha*100) / 100
		law.total, _ = zeta(law.alpha, law.xmin)
		return law
	}
	h := newHistogram(positives(published(t, "words")))
	start, _ := h.best()
	law := onGrid(h, start)
	ks, _ := h[start:].distance(law, law, 1)
	b, r := newCountBootstrap(h, start, law), seeded(1)
	p, _ := Test{Replicates: 1000}.pValue(func() bool {
		drawn := b.draw(r)
		for i := range drawn.starts() {
			law := onGrid(drawn, i)
			if d, _ := drawn[i:].distance(law, law, ks); d < ks {
				return true
			}
		}
		return false
	})
	near(t, "p", p, 0.49, samplingError)
}

// The values are those of Clauset, Shalizi and Newman (2009), Tables 6.1 and 6.3.
func TestPublishedFits(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	for _, c := range []struct {
		name                                                string
		differs                                             string // the published figures that an exact fit does not give
		fit                                                 func([]float64, Test) Fit
		xmin, alpha, digit, size, p, lognormal, exponential float64
	}{
		{"words", "p lognormal exponential", Discrete, 7, 1.95, 0.01, 2958, 0.49, 0.395, 9.09},
		{"terrorism", "", Discrete, 12, 2.4, 0.1, 547, 0.68, -0.278, 2.457},
		{"blackouts", "exponential", Continuous, 230000, 2.3, 0.1, 59, 0.62, -0.412, 1.21},
	} {
		t.Run(c.name, func(t *testing.T) {
			f := c.fit(published(t, c.name), Test{Replicates: 1000, Random: seeded(1)})
			near(t, "xmin", f.Xmin, c.xmin, 0)
			near(t, "alpha", f.Alpha, c.alpha, c.digit/2)
			near(t, "tail size", float64(f.TailSize), c.size, 0)
			check := func(what string, got, want, tolerance, loosely float64) {
				if strings.Contains(" "+c.differs+" ", " "+what+" ") {
					tolerance = loosely
				}
				near(t, what, got, want, tolerance)
			}
			check("p", f.P, c.p, samplingError, 0.25)
			check("lognormal", f.Lognormal.Ratio, c.lognormal, 0.01, 0.39)
			check("exponential", f.Exponential.Ratio, c.exponential, 0.01, 0.25)
		})
	}
}

func paretos(r *rand.Rand, n int) []float64 {
	return sample(n, func() float64 { return 5 * math.Pow(1-r.Float64(), -1/1.5) })
}

// zipfs has probabilities in proportion to x^-2.5 from 5 up, as paretos has a density.
func zipfs(r *rand.Rand, n int) []float64 {
	z := rand.NewZipf(r, 2.5, 5, 1<<40)
	return sample(n, func() float64 { return 5 + float64(z.Uint64()) })
}

var forms = []struct {
	name string
	fit  func([]float64, Test) Fit
	draw func(*rand.Rand, int) []float64
}{{"continuous", Continuous, paretos}, {"discrete", Discrete, zipfs}}

func TestKnownParametersAreRecovered(t *testing.T) {
	for _, form := range forms {
		r := seeded(2)
		values := append(form.draw(r, 20000), sample(5000, func() float64 { return float64(1 + r.IntN(4)) })...)
		f := form.fit(values, Test{Replicates: 1, Random: r})
		near(t, form.name+" xmin", f.Xmin, 6.5, 1.5)
		near(t, form.name+" alpha", f.Alpha, 2.5, 3*f.AlphaError)
		near(t, form.name+" error", f.AlphaError*math.Sqrt(float64(f.TailSize)), 1.5, 0.05)
	}
}

// The method is somewhat conservative in samples this small, as the literal
// bootstrap is: it may reject less often than its level, but not more.
func TestPIsRoughlyUniformUnderTheNull(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	const trials = 600
	for _, form := range forms {
		under := map[float64]float64{0.05: 0, 0.1: 0, 0.5: 0}
		for seed := range trials {
			r := seeded(seed)
			values := append(form.draw(r, 100), sample(100, func() float64 { return float64(1 + r.IntN(4)) })...)
			p := form.fit(values, Test{Random: r}).P
			for level := range under {
				if p <= level {
					under[level] += 1.0 / trials
				}
			}
		}
		for level, share := range under {
			if share > level+2*math.Sqrt(level*(1-level)/trials) || share < max(level/5, level-0.15) {
				t.Errorf("%s: %.3f rejected at the level %g", form.name, share, level)
			}
		}
	}
}

func TestReplicatesFollowTheFittedMixture(t *testing.T) {
	const draws = 2000
	h := newHistogram(positives(lognormals(seeded(3), 100, 2, 2, true)))
	law, share := h.law(4), h[4].tail/100
	b, r := newCountBootstrap(h, 4, law), seeded(4)
	for _, x := range []float64{h[2].value, law.xmin, law.xmin + 1, 50, 1000, 100000} {
		want, got := share*mathext.Zeta(law.alpha, x)/mathext.Zeta(law.alpha, law.xmin), 0.0
		if x < law.xmin {
			want = h[2].tail / 100
		}
		for range draws {
			for _, c := range b.draw(r) {
				if c.value >= x {
					got += c.count / (100 * draws)
				}
			}
		}
		near(t, "survival", got, want, 4*math.Sqrt(want/(100*draws)))
	}
}

func TestStoppingRule(t *testing.T) {
	closed := make(chan struct{})
	close(closed)
	for _, c := range []struct {
		test         Test
		every, drawn int // one replicate in every so many fits no better
		p            float64
	}{{Test{}, 4, 80, 0.25}, {Test{}, 100, 399, 0.01}, {Test{Replicates: 99}, 2, 99, 0.5}} {
		i := 0
		p, drawn := c.test.pValue(func() bool { i++; return i%c.every != 0 })
		if p != c.p || drawn != c.drawn || i != drawn {
			t.Errorf("%+v: p %g from %d replicates", c, p, drawn)
		}
	}
	if p, _ := (Test{Stop: closed}).pValue(func() bool { return true }); !math.IsNaN(p) {
		t.Errorf("an abandoned test gave p %g", p)
	}
}

func TestMoneyUnitDoesNotMatter(t *testing.T) {
	values := lognormals(seeded(5), 280, 3, 2, true)
	want := Continuous(values, Test{Random: seeded(6)})
	for _, unit := range []float64{1e-200, 0.001, 17.3, 1e200} {
		scaled := make([]float64, len(values))
		for i, x := range values {
			part := float64(i%7) / 7 // equal amounts are summed in different ways
			scaled[i] = x*part*unit + x*(1-part)*unit
		}
		got := Continuous(scaled, Test{Random: seeded(6)})
		near(t, "xmin", got.Xmin/unit, want.Xmin, 1e-9)
		near(t, "alpha", got.Alpha, want.Alpha, 1e-9)
		near(t, "p", got.P, want.P, 0)
		near(t, "lognormal", got.Lognormal.Ratio, want.Lognormal.Ratio, 1e-5)
		near(t, "exponential", got.Exponential.Ratio, want.Exponential.Ratio, 1e-9)
	}
}

func TestTooSmallATailHasAReason(t *testing.T) {
	for _, form := range forms {
		for _, values := range [][]float64{nil, {0, 1, 2, 3, 4, 5, 6, 7, 8, 9}, {4, 4, 4, 4, 4, 4, 5, 5, 5, 5, 5}} {
			if f := form.fit(values, Test{}); f.Reason == "" || !math.IsNaN(f.Alpha) || !math.IsNaN(f.P) {
				t.Errorf("%s %v: %+v", form.name, values, f)
			}
		}
	}
}

// A nearly complete network has so steep a law that ζ itself underflows.
func TestSteepLawsMatchDirectSums(t *testing.T) {
	for _, xmin := range []float64{1, 37, 2000} {
		for _, mean := range []float64{0.001, 0.1, 1} {
			meanLog := min(0.01, mean/xmin)
			law := fitZeta(xmin, meanLog)
			var total, logs float64
			for x := xmin; x < xmin+2000; x++ {
				total, logs = total+law.weight(x), logs+law.weight(x)*math.Log(x/xmin)
			}
			near(t, "total", total, 1, 1e-10)
			near(t, "mean log", logs/meanLog, 1, 1e-9)
		}
	}
}
