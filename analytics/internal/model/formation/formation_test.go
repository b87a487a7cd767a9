package formation

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func study(m Market, replications int) Study {
	return Study{m, replications, 0.85, func(r int) *rand.Rand { return rand.New(rand.NewPCG(7, uint64(r))) }}
}

func run(t *testing.T, s Study) [2]Outcome {
	t.Helper()
	outcomes, err := s.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return outcomes
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %v, want %v ± %v", what, got, want, tolerance)
	}
}

// A loan falls on the pair (i, j) with probability π ∝ (rᵢ rⱼ)^−δ. So a bank's
// loans are binomial, and it has Σⱼ 1 − (1 − π)^Nm partners on average.
func TestDegreesFollowTheAttachmentLaw(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	const n, loans, replications = 12, 36, 3000
	for _, m := range []Market{{n, 3, 1, false}, {n, 3, 0.001, false}, {n, 3, 3, false}, {n, 3, 1, true}} {
		law := mat.NewDense(n, n, nil)
		law.Apply(func(i, j int, _ float64) float64 {
			switch {
			case i == j:
				return 0
			case m.Homogeneous:
				return 1
			}
			return math.Pow(float64((i+1)*(j+1)), -m.Delta)
		}, law)
		law.Scale(1/mat.Sum(law), law)
		for _, o := range run(t, study(m, replications)) {
			for i := range n {
				p, partners := mat.Sum(law.RowView(i)), 0.0
				for _, pair := range law.RawRowView(i) {
					partners += 1 - math.Pow(1-pair, loans)
				}
				near(t, "mean loans", o.Loans[i], loans*p, 4.5*math.Sqrt(loans*p*(1-p)/replications))
				near(t, "mean partners", o.Partners[i], partners, 4.5*math.Sqrt(partners/replications))
			}
		}
	}
}

// solve is equation 4 of the paper as a linear system; w has the lender in the column.
func solve(t *testing.T, w mat.Matrix, damping float64) []float64 {
	t.Helper()
	n, _ := w.Dims()
	system, jump := mat.NewDense(n, n, nil), mat.NewVecDense(n, nil)
	for j := range n {
		lent := mat.Sum(mat.NewVecDense(n, mat.Col(nil, j, w)))
		for i := range n {
			system.Set(i, j, -damping/float64(n))
			if lent > 0 {
				system.Set(i, j, -damping*w.At(i, j)/lent)
			}
		}
		system.Set(j, j, system.At(j, j)+1)
		jump.SetVec(j, (1-damping)/float64(n))
	}
	var x mat.VecDense
	if err := x.SolveVec(system, jump); err != nil {
		t.Fatal(err)
	}
	return x.RawVector().Data
}

func TestOutcomesEqualALiteralVersion(t *testing.T) {
	const n, replications = 30, 21
	s := study(Market{n, 2, 1, false}, replications)
	var all [2][][]float64
	for r := range replications {
		g, w := newTrader(s.Market).draw(s.Random(r)), mat.NewDense(n, n, nil)
		for j := range n {
			for k, i := range g.Out.Neighbours(j) {
				w.Set(int(i), j, g.Out.Weights(j)[k])
			}
		}
		near(t, "loans", mat.Sum(w), 2*n, 0)
		near(t, "loops", w.Trace(), 0, 0)
		all[0], all[1] = append(all[0], solve(t, w, 0.85)), append(all[1], solve(t, w.T(), 0.85))
	}
	for role, o := range run(t, s) {
		var first, index, fifth, largest float64
		for _, x := range all[role] {
			first += x[0]
			slices.Sort(x)
			index += 3 / math.Log(x[29]*x[28]*x[27]/(x[26]*x[26]*x[26]))
			fifth += x[29] + x[28] + x[27] + x[26] + x[25] + x[24]
			largest += x[29]
		}
		near(t, "first bank's PageRank", o.PageRank[0], first/replications, 1e-10)
		near(t, "Hill index", o.Hill.Mean, index/replications, 1e-8)
		near(t, "top fifth", o.TopFifth.Mean, fifth/replications, 1e-10)
		near(t, "largest", o.Largest.Mean, largest/replications, 1e-10)
		near(t, "share at the lowest level", o.Distribution[0].Share, 1, 0)
		for _, p := range o.Distribution {
			above := slices.DeleteFunc(slices.Concat(all[role]...), func(x float64) bool { return x < p.Level })
			near(t, "share above a level", p.Share, float64(len(above))/(n*replications), 1e-12)
		}
	}
}

func TestTwoBanksHaveNoTail(t *testing.T) {
	o := run(t, study(Market{2, 50, 3, false}, 1))[0]
	near(t, "PageRank on a two-cycle", o.PageRank[0], 0.5, 1e-12)
	if !math.IsNaN(o.Hill.Mean) || !math.IsNaN(o.Largest.SD) {
		t.Errorf("Hill index %v and deviation %v should be undefined", o.Hill.Mean, o.Largest.SD)
	}
}

func TestResultsDoNotDependOnCores(t *testing.T) {
	s := study(Market{40, 3, 1, false}, 50)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one := run(t, s)
	runtime.GOMAXPROCS(5)
	if !reflect.DeepEqual(one, run(t, s)) {
		t.Error("one core and five differ")
	}
}

func TestRunStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := study(Market{40, 3, 1, false}, 50).Run(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
