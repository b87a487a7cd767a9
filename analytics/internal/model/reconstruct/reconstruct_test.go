package reconstruct

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"sismo/analytics/internal/model/graph"
)

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 1)) }

func balanced(t *testing.T, assets, liabilities []float64) Totals {
	t.Helper()
	totals, err := Balance(make([]string, len(assets)), assets, liabilities)
	if err != nil {
		t.Fatal(err)
	}
	return totals
}

// matrix checks that an estimate is well formed and meets the margins, and returns it by rows.
func matrix(t *testing.T, e Estimate, assets, liabilities []float64) [][]float64 {
	t.Helper()
	n := len(assets)
	x, lent, borrowed := make([][]float64, n), make([]float64, n), make([]float64, n)
	for i := range x {
		x[i] = make([]float64, n)
	}
	for k, arc := range e.Arcs {
		if arc.From == arc.To || !(arc.Weight > 0) || k > 0 && byEnds(e.Arcs[k-1], arc) >= 0 {
			t.Fatalf("bad arc %v in %v", arc, e.Arcs)
		}
		x[arc.From][arc.To] = arc.Weight
		lent[arc.From] += arc.Weight
		borrowed[arc.To] += arc.Weight
	}
	gap := floats.Distance(slices.Concat(lent, borrowed), slices.Concat(assets, liabilities), math.Inf(1)) / sum(assets)
	if e.Converged && gap > 1e-10 || math.Abs(gap-e.MarginError) > 1e-14 {
		t.Fatalf("margins %v, %v missed by %g; stated %g", assets, liabilities, gap, e.MarginError)
	}
	return x
}

// Anand, Craig and von Peter (2015), as printed by NetworkRiskMeasures.
func TestPublishedCase(t *testing.T) {
	assets, liabilities := []float64{7, 5, 3, 1, 3, 0, 1}, []float64{4, 5, 5, 0, 0, 2, 4}
	totals := balanced(t, assets, liabilities)
	x := matrix(t, MaxEntropy(totals), assets, liabilities)
	for i, want := range [][]float64{{0, 2.53, 2.18, 0, 0, 0.74, 1.55}, {1.72, 0, 1.60, 0, 0, 0.54, 1.14}} {
		if floats.Distance(x[i], want, math.Inf(1)) > 0.005 {
			t.Errorf("row %d is %v, want %v", i, x[i], want)
		}
	}
	for seed := range 100 {
		e := MinDensity(totals, seeded(seed))
		if matrix(t, e, assets, liabilities); len(e.Arcs) > 9 || e.MarginError != 0 {
			t.Errorf("seed %d: %d arcs against the published 9, error %g", seed, len(e.Arcs), e.MarginError)
		}
	}
}

// randomTotals are those of a random network: whole amounts, which tie, or amounts of very different size.
func randomTotals(seed int) Totals {
	random := seeded(seed)
	n, density := 2+random.IntN(12), random.Float64()
	arcs := []graph.Arc{{From: 0, To: 1, Weight: 1}}
	for k := range n * n {
		if k/n != k%n && random.Float64() < density {
			amount := float64(1 + random.IntN(4))
			if seed%2 == 0 {
				amount = math.Exp(3 * random.NormFloat64())
			}
			arcs = append(arcs, graph.Arc{From: int32(k / n), To: int32(k % n), Weight: amount})
		}
	}
	return Margins(n, arcs)
}

func TestMinDensityMeetsAnyFeasibleTotalsWithFewArcs(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	for seed := range 3000 {
		m := randomTotals(seed)
		totals := balanced(t, m.assets, m.liabilities)
		e := MinDensity(totals, seeded(seed))
		matrix(t, e, m.assets, m.liabilities)
		if sides := floats.Count(func(x float64) bool { return x > 0 }, slices.Concat(m.assets, m.liabilities)); len(e.Arcs) >= sides {
			t.Fatalf("seed %d: %d arcs for %d lenders and borrowers", seed, len(e.Arcs), sides)
		}
		if !slices.Equal(e.Arcs, MinDensity(totals, seeded(seed)).Arcs) {
			t.Fatalf("seed %d gave two networks", seed)
		}
	}
}

// At the optimum no shift around a cycle of cells raises the entropy, so the products along it are equal.
func TestMaxEntropyIsOptimal(t *testing.T) {
	for seed := range 400 {
		m := randomTotals(seed)
		e := MaxEntropy(m)
		x := matrix(t, e, m.assets, m.liabilities)
		if _, slack := m.busiest(-1, -1); !e.Converged && slack > 1e-3*m.Volume {
			t.Fatalf("seed %d did not converge", seed)
		}
		for trial := range 30 {
			p := seeded(trial).Perm(len(x))
			same := func(a, b float64) {
				if math.Abs(a-b) > 1e-9*a {
					t.Fatalf("seed %d: products %g and %g differ", seed, a, b)
				}
			}
			if len(p) >= 3 {
				same(x[p[0]][p[1]]*x[p[1]][p[2]]*x[p[2]][p[0]], x[p[1]][p[0]]*x[p[2]][p[1]]*x[p[0]][p[2]])
			}
			if len(p) >= 4 {
				same(x[p[0]][p[1]]*x[p[2]][p[3]], x[p[0]][p[3]]*x[p[2]][p[1]])
			}
		}
	}
}

func TestHubOfEveryLoan(t *testing.T) {
	totals := balanced(t, []float64{5, 1, 2}, []float64{3, 4, 1})
	want := []graph.Arc{{From: 0, To: 1, Weight: 4}, {From: 0, To: 2, Weight: 1}, {From: 1, To: 0, Weight: 1}, {From: 2, To: 0, Weight: 2}}
	for _, e := range []Estimate{MaxEntropy(totals), MinDensity(totals, seeded(1))} {
		if !slices.Equal(e.Arcs, want) || !e.Converged {
			t.Errorf("got %+v, want %v", e, want)
		}
	}
	assets, liabilities := []float64{5, 1 + 1e-8, 2}, []float64{3, 4, 1 + 1e-8}
	e := MaxEntropy(balanced(t, assets, liabilities))
	if matrix(t, e, assets, liabilities); e.Converged || e.MarginError > 1e-4 {
		t.Errorf("nearly a hub: want the cap and a small error, got %+v", e)
	}
}

func TestPairsFollowThePrior(t *testing.T) {
	left := Totals{assets: []float64{4, 1, 0}, liabilities: []float64{1, 2, 2}}
	want := []float64{0, 2, 2, 1, 0, 2, 0, 0, 0} // max(a/l, l/a) off the diagonal; they sum to 7
	p := pairing{seeded(1), make([]float64, 3), make([]float64, 3), make([]float64, 3)}
	got := make([]float64, 9)
	for range 70_000 {
		i, j, _ := p.draw(left)
		got[3*i+j] += 1e-4
	}
	if floats.Distance(got, want, math.Inf(1)) > 0.04 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestBalance(t *testing.T) {
	totals := balanced(t, []float64{2, 2, 2}, []float64{4, 4, 4})
	if matrix(t, MaxEntropy(totals), []float64{2, 2, 2}, []float64{2, 2, 2}); totals.LiabilitiesLeftOut != 6 || totals.AssetsLeftOut != 0 {
		t.Errorf("got %+v", totals)
	}
	none := balanced(t, []float64{1, 2}, []float64{0, 0})
	if MaxEntropy(none).Arcs != nil || MinDensity(none, seeded(1)).Arcs != nil || none.AssetsLeftOut != 3 {
		t.Errorf("arcs without a borrower: %+v", none)
	}
	for want, assets := range map[string][]float64{
		"B lends 5 but all other banks borrow only 2,":     {1, 5},
		"B lends 5 but all other banks borrow only 2 once": {2, 10},
		"A has interbank assets of -1":                     {-1, 7},
		"B has interbank assets of NaN":                    {1, math.NaN()},
	} {
		if _, err := Balance([]string{"C", "B", "A"}, []float64{0, assets[1], assets[0]}, []float64{0, 4, 2}); err == nil ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
