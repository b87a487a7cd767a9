package robustness

import (
	"context"
	"errors"
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"sismo/analytics/internal/model/graph"
)

func random(purpose ...any) *rand.Rand {
	h := fnv.New64a()
	_, _ = fmt.Fprintln(h, purpose...)
	return rand.New(rand.NewPCG(h.Sum64(), 1))
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if math.IsNaN(got) != math.IsNaN(want) || math.Abs(got-want) > tolerance {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

// The limits are those of Bollobás et al. (2003), Theorem 3.1. Their recurrence
// falls as a power with exponent 1 + 1/c.
func TestDegreesReachTheirLimitingLaw(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	for _, b := range []Bollobas{Paper, {Alpha: 0.41, Gamma: 0.05, DeltaIn: 0.2}} {
		b.Nodes = 200_000
		in, out := make([]int, b.Nodes), make([]int, b.Nodes)
		for _, a := range b.grow(random()) {
			out[a.From]++
			in[a.To]++
		}
		check := func(side string, degrees []int, bornWithout, bornWith, delta float64) {
			shares := map[int]float64{}
			for _, d := range degrees {
				shares[d] += 1 / float64(b.Nodes)
			}
			births := bornWith + bornWithout
			c, p := (1-bornWith)/(1+delta*births), 0.0
			for d := range 20 {
				born := map[int]float64{0: bornWithout, 1: bornWith}[d] / births
				p = (born + c*(float64(d-1)+delta)*p) / (1 + c*(float64(d)+delta))
				near(t, fmt.Sprint("share of ", side, d), shares[d], p, 5*math.Sqrt(p/float64(b.Nodes)))
			}
		}
		check("in-degree ", in, b.Alpha, b.Gamma, b.DeltaIn)
		check("out-degree ", out, b.Gamma, b.Alpha, b.DeltaOut)
	}
}

func TestWeightsFollowThePowerLaw(t *testing.T) {
	const draws = 100_000
	rng, logs := random(), 0.0
	for range draws {
		logs += math.Log(Paper.Weight(rng) / 297_330)
	}
	near(t, "likeliest exponent", 1+draws/logs, 1.92, 0.012)
}

func TestPerturbationsAreUniformAndKeepTheGraphSimple(t *testing.T) {
	arcs := []graph.Arc{{From: 0, To: 1, Weight: 1}, {From: 0, To: 2, Weight: 2}, {From: 2, To: 1, Weight: 3}, {From: 3, To: 2, Weight: 4}}
	const draws = 20_000
	rng, added, kept := random(), map[[2]int32]float64{}, map[[2]int32]float64{}
	tally := func(shares map[[2]int32]float64, got []graph.Arc, want int) {
		for i, a := range got {
			if len(got) != want || a.From == a.To || a.Weight <= 0 || i > 0 && byPair(got[i-1], a) >= 0 {
				t.Fatalf("%v is not %d sorted, simple arcs", got, want)
			}
			shares[[2]int32{a.From, a.To}] += 1.0 / draws
		}
	}
	for range draws {
		tally(added, add(rng, 4, arcs, 3, Observed{4, arcs}.Weight), 7)
		tally(kept, remove(rng, arcs, 1), 3)
	}
	near(t, "pairs reached", float64(len(added)), 12, 0)
	for pair, share := range added {
		if kept[pair] > 0 {
			near(t, "share of an old arc after adding", share, 1, 1e-9)
			near(t, "share of an old arc after removing", kept[pair], 0.75, 0.015)
		} else {
			near(t, "share of a new arc", share, 3.0/8, 0.015)
		}
	}
	tally(added, add(rng, 4, arcs, 100, Paper.Weight), 12)
	if got := []int{quota(0, 50), quota(0.01, 20), quota(0.05, 190)}; !slices.Equal(got, []int{0, 1, 10}) {
		t.Errorf("quotas are %v", got)
	}
}

func TestAgreementByHand(t *testing.T) {
	order := []int{0, 1, 2, 3, 4}
	// The leader falls to third; of the two tied last, one stays last and one rises to fourth from last.
	a := compare(newStanding([]float64{5, 4, 3, 1, 1}, order), newStanding([]float64{3, 5, 2, 4, 1}, order))
	nan := math.NaN()
	for i := range Depths {
		near(t, "top", a.top[i], []float64{0, 1, nan}[i], 0)
		near(t, "bottom", a.bottom[i], []float64{0.5, 0.5, nan}[i], 0)
	}
	near(t, "correlation", a.correlation, 4/math.Sqrt(12.8*10), 1e-12)
	near(t, "rank correlation", a.rankCorrelation, 3.5/math.Sqrt(9.5*10), 1e-12)

	// Of 20 nodes, the second and third change places: one of three is common to each of two categories.
	values := make([]float64, 20)
	for v := range values {
		values[v] = -float64(v)
	}
	order = random().Perm(20)
	before := newStanding(values, order)
	values[1], values[2] = values[2], values[1]
	for c, overlap := range compare(before, newStanding(values, order)).overlap {
		near(t, "overlap", overlap, []float64{1.0 / 3, 1.0 / 3, 1}[min(c, 2)], 1e-12)
	}
	if newStanding([]float64{1, nan}, nil) != nil || newStanding([]float64{0.3, 0.30000000000000004}, nil) != nil {
		t.Error("undefined or tied values were ranked")
	}
}

func TestEstimateSkipsUndefinedValues(t *testing.T) {
	var e Estimate
	near(t, "mean of nothing", e.Mean(), math.NaN(), 0)
	for _, x := range []float64{1, math.NaN(), 2, 6} {
		e.add(x)
	}
	near(t, "mean", e.Mean(), 3, 1e-15)
	near(t, "standard error", e.StdError(), math.Sqrt(7.0/3), 1e-15)
}

func run(t *testing.T, source Source, replications, workers int, levels ...float64) *Result {
	t.Helper()
	r, err := Study{Source: source, Levels: levels, Replications: replications, Damping: 0.85, Random: random, Workers: workers}.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestNoErrorGivesPerfectAgreement(t *testing.T) {
	for _, c := range run(t, Paper, 5, 2, 0).Cells {
		for _, e := range slices.Concat(c.Top[:], c.Bottom[:], c.Overlap[:], []Estimate{c.Correlation, c.RankCorrelation}) {
			near(t, c.Measure, e.Mean(), 1, 1e-12)
		}
	}
}

func TestWorkersAndOtherLevelsChangeNothing(t *testing.T) {
	small := Paper
	small.Nodes = 30
	one := run(t, small, 70, 1, 0.05, 0.2)
	if fmt.Sprint(one) != fmt.Sprint(run(t, small, 70, 4, 0.05, 0.2)) {
		t.Error("1 and 4 workers differ")
	}
	if fmt.Sprint(one.Cells[len(measures)]) != fmt.Sprint(run(t, small, 70, 1, 0.2).Cells[0]) {
		t.Error("a level depends on the others")
	}
}

func TestCompleteNetworkHasNoResultForAdding(t *testing.T) {
	for _, c := range run(t, Observed{3, add(random(), 3, nil, 6, Paper.Weight)}, 3, 1, 0.2).Cells {
		if c.Measure == "strength" && (c.Correlation.Count > 0) != c.Removal {
			t.Errorf("removal %v has %d results", c.Removal, c.Correlation.Count)
		}
	}
}

func TestCancelledStudyStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	s := Study{Source: Paper, Replications: 1 << 30, Damping: 0.85, Random: random, Workers: 1, Progress: func(int) { cancel() }}
	if _, err := s.Run(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
