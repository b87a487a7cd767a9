package losses

import (
	"math"
	"slices"
	"testing"

	"sismo/analytics/internal/model/graph"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*(1+math.Abs(want))) {
		t.Fatalf("%s = %v, want %v", what, got, want)
	}
}

func estimates(r Result) [3]Estimate { return [3]Estimate{r.Mean, r.ValueAtRisk, r.ExpectedShortfall} }

func (e Estimate) holds(x float64) bool { return e.Lower <= x+1e-9*(1+x) && x <= e.Upper+1e-9*(1+x) }

// checkSums checks what holds under every method.
func checkSums(t *testing.T, r Result) {
	t.Helper()
	var parts, mass, mean float64
	for _, x := range r.Contributions {
		parts += x
	}
	for _, x := range r.Points {
		mass, mean = mass+x.Probability, mean+x.Probability*x.Loss
	}
	near(t, "sum of contributions", parts, r.ExpectedShortfall.Value, 1e-9)
	near(t, "sum of probabilities", mass, 1, 1e-9)
	if r.Method == Exact {
		near(t, "mean of the points", mean, r.Mean.Value, 1e-9)
	} else {
		near(t, "mean of the points, within its limits", r.Mean.around(mean).Value, r.Mean.Value, 1e-9)
	}
}

// inBins joins points as Result.Points says.
func inBins(points []Point, width float64) (bins []Point) {
	if width == 0 {
		return points
	}
	for i, x := range points {
		if i == 0 || math.Ceil(x.Loss/width) != math.Ceil(points[i-1].Loss/width) {
			bins = append(bins, Point{})
		}
		b := &bins[len(bins)-1]
		b.Probability += x.Probability
		b.Loss += (x.Loss - b.Loss) * x.Probability / b.Probability
	}
	return bins
}

func TestExactEqualsEnumeration(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	for seed := range uint64(300) {
		random := seeded(seed)
		b, o := randomBanks(random, 1+random.IntN(12)), usual
		o.Level = []float64{0.5, 0.9, 0.99, 0.999}[random.IntN(4)]
		want := b.literal(o.Level)
		for _, o.Outcomes = range []int{usual.Outcomes, 1} { // factored, then streamed
			got := b.system().Independent(b.p, o, nil)
			if got.Method != Exact {
				t.Fatalf("seed %d: method %s", seed, got.Method)
			}
			checkSums(t, got)
			for i, e := range estimates(got) {
				near(t, "mean, VaR or shortfall", e.Value, estimates(want)[i].Value, 1e-9)
			}
			if len(want.Points) > 1 {
				near(t, "deviation", got.StdDev.Value, want.StdDev.Value, 1e-9)
				near(t, "skewness", got.Skewness.Value, want.Skewness.Value, 1e-7)
				near(t, "kurtosis", got.Kurtosis.Value, want.Kurtosis.Value, 1e-7)
			} else if got.StdDev.Value != 0 || !math.IsNaN(got.Skewness.Value) || !math.IsNaN(got.Kurtosis.Value) {
				t.Fatalf("seed %d: a certain loss has a shape: %+v", seed, got)
			}
			for i, x := range want.Contributions {
				near(t, "contribution", got.Contributions[i], x, 1e-7)
			}
			points := inBins(want.Points, got.BinWidth)
			near(t, "number of points", float64(len(got.Points)), float64(len(points)), 0)
			for i, x := range points {
				near(t, "probability", got.Points[i].Probability, x.Probability, 1e-12)
				near(t, "a point's part of the mean", got.Points[i].Loss*x.Probability, x.Loss*x.Probability, 1e-8)
			}
		}
	}
}

func TestBoundsEncloseEnumeration(t *testing.T) {
	bounded := 0
	for seed := range uint64(300) {
		random := seeded(seed)
		b := randomBanks(random, 4+random.IntN(8))
		w := walk{System: b.system(), p: b.p, banks: byProbability(b.p), cut: math.Pow(10, -3*random.Float64())}
		e, _ := w.explore(1<<12, 0, 0.05)
		got := e.result(Bounds, Options{Level: 0.95, Draws: 50}, 0, random)
		checkSums(t, got)
		for i, want := range estimates(b.literal(0.95)) {
			if e := estimates(got)[i]; !e.holds(want.Value) || !e.holds(e.Value) {
				t.Fatalf("seed %d: %+v misses %v", seed, e, want.Value)
			}
		}
		if got.Method == Bounds {
			bounded++
		}
	}
	if bounded < 100 {
		t.Errorf("only %d systems needed bounds", bounded)
	}
}

func TestMethodFollowsStructure(t *testing.T) {
	for _, c := range []struct {
		banks
		want Method
	}{
		{denseBanks(25, 0.1, 0.1), Exact},
		{denseBanks(28, 2, 0.1), Exact},
		{denseBanks(41, 0.3, 0.001), Bounds},
		{tieredBanks(1, 100, 0.1, 2, 0.005), MonteCarlo},
	} {
		r := c.system().Independent(c.p, usual, seeded(1))
		if checkSums(t, r); r.Method != c.want {
			t.Errorf("%d banks: method %s, want %s", len(c.p), r.Method, c.want)
		}
	}
}

func TestDecimalsThatSumToCapitalAreNotAboveIt(t *testing.T) {
	s := NewSystem([]float64{0.3, 1, 1}, []float64{1, 1, 1}, []graph.Arc{{To: 1, Weight: 0.1}, {To: 2, Weight: 0.2}})
	if s.Overexposed[0] {
		t.Error("0.1 + 0.2 counts as above 0.3")
	}
}

// Small systems are forced through the paths of large ones, by a budget too small to
// list their shocks, and with tolerances that take several rounds to reach.
func TestIntervalsCoverEnumeration(t *testing.T) {
	if testing.Short() {
		t.Skip("a long simulation")
	}
	const runs = 25
	systems := []banks{denseBanks(10, 0.4, 0.05), denseBanks(10, 0.9, 0.3), tieredBanks(1, 10, 0.5, 2, 0.1), tieredBanks(2, 10, 1, 1, 0.02)}
	o := Options{Level: 0.95, Outcomes: 2, Tolerance: 0.04, Draws: 500, MaxDraws: 5000}
	for name, c := range map[string]*Copula{"independent": nil, "gaussian": {0.3, 0}, "t": {0.3, 4}} {
		var covered [7]float64 // mean, VaR, shortfall, deviation, skewness, kurtosis, shares
		for k, b := range systems {
			if c != nil {
				b = b.under(*c)
			}
			s, want := b.system(), b.literal(o.Level)
			all := func(r Result) []Estimate {
				return []Estimate{r.Mean, r.ValueAtRisk, r.ExpectedShortfall, r.StdDev, r.Skewness, r.Kurtosis}
			}
			count := func(i int, e Estimate, truth, part float64) {
				if e.holds(truth) {
					covered[i] += part / runs / float64(len(systems))
				}
			}
			for seed := range uint64(runs) {
				var r Result
				if random := seeded(seed<<8 | uint64(k)); c != nil {
					r = s.Correlated(b.p, *c, o, random)
				} else if r = s.explored(b.p, o, random); r.Method != MonteCarlo {
					t.Fatalf("system %d: method %s", k, r.Method)
				}
				for i, e := range all(r) {
					count(i, e, all(want)[i].Value, 1)
				}
				for i := range r.Contributions {
					count(6, r.Share(i, b.loss[i]), want.Contributions[i]/want.ExpectedShortfall.Value, 1/float64(len(b.p)))
				}
				if e := r.ExpectedShortfall; e.excess(0.2) > 1 {
					t.Fatalf("%s, system %d: %+v says little", name, k, e)
				}
			}
		}
		t.Logf("%s: %.3f", name, covered)
		if slices.Min(covered[:6]) < 0.9 || c == nil && covered[6] < 0.9 {
			t.Errorf("%s: 95%% intervals covered %.2f", name, covered)
		}
	}
}

func TestFortyBanksAreSettled(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	for k, b := range []banks{tieredBanks(1, 40, 0.15, 1, 0.003), tieredBanks(2, 40, 0.8, 4, 0.015), tieredBanks(3, 40, 0.4, 2, 0.05)} {
		r := b.system().Independent(b.p, usual, seeded(1))
		if checkSums(t, r); r.limits().excess(0.01) > 1 {
			t.Errorf("system %d: %+v", k, r.limits())
		}
	}
}

// Two banks that fail half the time do so together with probability
// 1/4 + asin(ρ)/2π under any elliptical copula (Sheppard's formula).
func TestCopulasAgainstClosedForms(t *testing.T) {
	s, o := NewSystem([]float64{1, 1}, []float64{1, 2}, nil), Options{Level: 0.99, Draws: 100_000}
	for _, c := range []Copula{{0.6, 0}, {0.6, 3}, {0, 1}} {
		r := s.Correlated([]float64{0.5, 0.5}, c, o, seeded(1))
		near(t, "joint failure", r.Points[3].Probability, 0.25+math.Asin(c.Correlation)/(2*math.Pi), 0.003)
		r = s.Correlated([]float64{0.02, 0.1}, c, o, seeded(2))
		near(t, "first margin", r.Points[1].Probability+r.Points[3].Probability, 0.02, 0.001)
		near(t, "second margin", r.Points[2].Probability+r.Points[3].Probability, 0.1, 0.002)
		near(t, "certain failure", s.Correlated([]float64{0, 1}, c, usual, seeded(3)).Mean.Value, 2, 1e-12)
	}
	// Two uncorrelated Cauchy variables are both below −1, their lower quartile, with
	// probability E[Φ(−|N|)²] = 2∫u² du over (0, 1/2) = 1/12, and not 1/16.
	r := s.Correlated([]float64{0.25, 0.25}, Copula{Freedom: 1}, o, seeded(4))
	near(t, "joint failure", r.Points[3].Probability, 1.0/12, 0.002)
}

// The draws are spent on failures however rare those are.
func TestRareFailuresAreSeen(t *testing.T) {
	for _, c := range []Copula{{0.3, 0}, {0.3, 1}, {0.999, 1000}} {
		r := NewSystem([]float64{1}, []float64{1}, nil).Correlated([]float64{1e-9}, c, usual, seeded(1))
		near(t, "shortfall in 10⁻⁷", r.ExpectedShortfall.Value*1e7, 1, 0.001)
	}
}

// A third bank is lost only if both others fail, which no draw shows.
func TestUnseenLossesLeaveIntervalsOpen(t *testing.T) {
	b := banks{capital: []float64{1, 1, 1}, loss: []float64{1, 1, 1e6}, p: []float64{1e-6, 1e-6, 0},
		claims: []graph.Arc{{From: 2, To: 0, Weight: 1}, {From: 2, To: 1, Weight: 1}}}
	r, want := b.system().Correlated(b.p, Copula{}, Options{Level: 0.99, Draws: 1000}, seeded(1)), b.literal(0.99)
	if r.ExpectedShortfall.Upper < want.ExpectedShortfall.Value || r.Mean.Upper < want.Mean.Value {
		t.Errorf("%+v misses %+v", r.limits(), want.limits())
	}
}
