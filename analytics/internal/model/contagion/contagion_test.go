package contagion

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"sismo/analytics/internal/model/graph"
)

func arcs(e [][]float64) (claims []graph.Arc) {
	for i, row := range e {
		for j, amount := range row {
			if amount > 0 {
				claims = append(claims, graph.Arc{From: int32(i), To: int32(j), Weight: amount})
			}
		}
	}
	return claims
}

func near(t *testing.T, what string, tolerance float64, got []float64, want ...float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, tolerance) {
		t.Fatalf("%s: got %v, want %v", what, got, want)
	}
}

// The single-hit figures are those printed by the R package NetworkRiskMeasures.
func TestDebtRankOfNetworkRiskMeasures(t *testing.T) {
	sys := NewSystem(arcs([][]float64{{0, 1, 0}, {10, 0, 3}, {3, 2, 0}}), []float64{2, 5, 2}, []float64{10, 100, 30})
	e := EachTrigger(sys, DebtRank, Recovery{}, nil).Effects
	near(t, "single-hit", 1e-7, []float64{e[0].AssetImpact, e[1].AssetImpact, e[2].AssetImpact}, 0.9285714, 0.25, 0.6642857)
	// On paper, a's stress is 0.5 after b and 0.3 after c; b's 1 and 0.9; c's 1 and 1.
	near(t, "vulnerability", 1e-12, []float64{e[0].Vulnerability, e[1].Vulnerability, e[2].Vulnerability}, 0.4, 0.95, 1)
	near(t, "multi-hit", 1e-9, []float64{EachTrigger(sys, DebtRankMulti, Recovery{}, nil).Effects[2].AssetImpact}, 0.75)
}

// The inputs are the example of the R package systemicrisk.
func TestClearingOfThreeBanks(t *testing.T) {
	sys := NewSystem(arcs([][]float64{{0, .5, .5}, {.5, 0, .5}, {.5, .5, 0}}), []float64{-1, .125, .25}, []float64{1.5, 1.625, 1.75})
	near(t, "Eisenberg-Noe", 1e-10, payments(sys, NewSolver(sys, EisenbergNoe, Recovery{}).Run(nil, nil)), 165./112, 159./112, 1.5)
	near(t, "Rogers-Veraart", 1e-6, payments(sys, NewSolver(sys, RogersVeraart, Recovery{Outside: .5, Interbank: .7}).Run(nil, nil)), 0.502020,
		0.514705, 0.565381)
}

func payments(sys *System, out *Outcome) (paid []float64) {
	for i, w := range out.WriteOff {
		paid = append(paid, (1-w)*sys.Debts[i])
	}
	return paid
}

func TestALossEqualToCapitalIsSurvived(t *testing.T) {
	sys := NewSystem(arcs([][]float64{{0, .1, .2}, {}, {}}), []float64{.3, 1, 1}, nil)
	if out := NewSolver(sys, Threshold, Recovery{}).Run([]int{1, 2}, nil); out.Round[0] != Survives {
		t.Errorf("a loss of %v fells a capital of 0.3", out.Loss[0])
	}
}

// 0 has negative capital and fells 1; 2 has none and lends to 3.
func TestBanksWithoutCapitalAreNotCreditedToEveryTrigger(t *testing.T) {
	sys := NewSystem(arcs([][]float64{{}, {50}, {0, 0, 0, 1}, {}}), []float64{-90, 2, 0, 9}, []float64{10, 60, 10, 20})
	for _, model := range Models() {
		var got []Failure
		sweep := EachTrigger(sys, model, Recovery{}, func(f Failure) { got = append(got, f) })
		if !slices.Equal(got, []Failure{{Trigger: 3, Bank: 2, Round: 1, Loss: 1}}) || sweep.BaselineFailures != 2 ||
			!sweep.Effects[1].FailsAlone || sweep.Effects[2].Loss != 0 {
			t.Errorf("%s: failures %v, sweep %+v", model, got, sweep)
		}
	}
}

func TestSmallSheetsAreEnlarged(t *testing.T) {
	sys := NewSystem(arcs([][]float64{{0, 8}, {}, {}}), []float64{1, 3, 1}, []float64{5, 10, 4})
	near(t, "outside assets", 0, sys.Outside, 0, 11, 4)
	near(t, "debts", 0, sys.Debts, 7, 8, 3)
	if !slices.Equal(sys.Enlarged, []int{0, 1}) {
		t.Errorf("enlarged %v", sys.Enlarged)
	}
}

// Two banks that lend each other their whole capital pass a small shock back and forth, undamped.
func TestTheCapIsReported(t *testing.T) {
	solver := NewSolver(NewSystem(arcs([][]float64{{0, 1}, {1, 0}}), []float64{1, 1}, nil), DebtRankMulti, Recovery{})
	if out := solver.Run(nil, []float64{1e-6, 0}); out.Converged || out.Iterations != MaxIterations+2 {
		t.Errorf("converged %v after %d iterations", out.Converged, out.Iterations)
	}
	if out := solver.Run(nil, []float64{.25, 0}); !out.Converged || len(out.Failed) != 2 {
		t.Errorf("a larger shock ends in %+v", out)
	}
}

// scenario is a random system with a trigger and a shock, for the literal versions.
type scenario struct {
	e       [][]float64
	sys     *System
	trigger int
	shock   []float64
	r       Recovery
}

func randomScenario(seed uint64) scenario {
	rng := rand.New(rand.NewPCG(seed, 1))
	n := 2 + rng.IntN(9)
	s := scenario{e: make([][]float64, n), trigger: rng.IntN(n), shock: make([]float64, n), r: Recovery{rng.Float64() / 2, rng.Float64(), rng.Float64()}}
	capital, assets := make([]float64, n), make([]float64, n)
	for i := range n {
		s.e[i] = make([]float64, n)
		for j := range n {
			if i != j && rng.IntN(3) == 0 {
				s.e[i][j] = 10 * rng.Float64()
			}
		}
		capital[i], assets[i], s.shock[i] = .1+12*rng.Float64(), 110+20*rng.Float64(), float64(rng.IntN(2))*3*rng.Float64()
	}
	s.sys = NewSystem(arcs(s.e), capital, assets)
	return s
}

func (s scenario) run(m Model) *Outcome {
	return NewSolver(s.sys, m, s.r).Run([]int{s.trigger}, s.shock)
}

func (s scenario) literalThreshold() []int {
	round := slices.Repeat([]int{Survives}, len(s.e))
	for r := range len(s.e) + 1 {
		before := slices.Clone(round)
		for i, row := range s.e {
			loss := s.shock[i]
			for j, amount := range row {
				if before[j] != Survives {
					loss += amount * (1 - s.r.Claims)
				}
			}
			if before[i] == Survives && (i == s.trigger || loss > s.sys.Capital[i]) {
				round[i] = r
			}
		}
	}
	return round
}

// literalDebtRank follows the papers: the states undistressed, distressed and
// inactive for a single hit, and the differences h(t) − h(t−1) for many.
func (s scenario) literalDebtRank(single bool) []float64 {
	n := len(s.e)
	h, old, inactive := make([]float64, n), make([]float64, n), make([]bool, n)
	for i := range h {
		h[i] = min(1, s.shock[i]/s.sys.Capital[i])
	}
	h[s.trigger] = 1
	for range 2000 {
		next := slices.Clone(h)
		for j := range n {
			for i := range n {
				if w := s.e[i][j] / s.sys.Capital[i]; !single {
					next[i] = min(1, next[i]+(1-s.r.Claims)*w*(h[j]-old[j]))
				} else if !inactive[j] {
					next[i] = min(1, next[i]+min(1, (1-s.r.Claims)*w)*h[j])
				}
			}
			inactive[j] = h[j] > 0
		}
		old, h = h, next
	}
	return h
}

// fictitiousDefault solves a linear system for the payments of those known to
// fail, and repeats until no more do.
func (s scenario) fictitiousDefault(t *testing.T, alpha, beta float64) []float64 {
	n, debts := len(s.e), s.sys.Debts
	failed := make([]bool, n)
	for {
		a, b := mat.NewDense(n, n, nil), slices.Clone(debts)
		for i := range n {
			if a.Set(i, i, 1); i == s.trigger {
				b[i] *= s.r.Claims
			} else if failed[i] {
				b[i] = alpha * (s.sys.Outside[i] - s.shock[i])
				for j := range n {
					a.Set(i, j, a.At(i, j)-beta*s.e[i][j]/debts[j])
				}
			}
		}
		var p mat.VecDense
		if err := p.SolveVec(a, mat.NewVecDense(n, b)); err != nil {
			t.Fatal(err)
		}
		paid, before := p.RawVector().Data, slices.Clone(failed)
		for i := range n {
			has := s.sys.Outside[i] - s.shock[i]
			for j := range n {
				has += s.e[i][j] * paid[j] / debts[j]
			}
			failed[i] = has < debts[i]
		}
		if slices.Equal(before, failed) {
			return paid
		}
	}
}

func TestModelsEqualTheirLiteralVersions(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	for seed := range uint64(300) {
		s := randomScenario(seed)
		if got, want := s.run(Threshold).Round, s.literalThreshold(); !slices.Equal(got, want) {
			t.Fatalf("seed %d: rounds %v, want %v", seed, got, want)
		}
		for _, m := range []Model{DebtRank, DebtRankMulti} {
			var h []float64
			for i, loss := range s.run(m).Loss {
				h = append(h, s.sys.Stress(i, loss))
			}
			h[s.trigger] = 1
			near(t, m.String(), 1e-8, h, s.literalDebtRank(m == DebtRank)...)
		}
		near(t, "Eisenberg-Noe", 1e-9, payments(s.sys, s.run(EisenbergNoe)), s.fictitiousDefault(t, 1, 1)...)
		near(t, "Rogers-Veraart", 1e-9, payments(s.sys, s.run(RogersVeraart)), s.fictitiousDefault(t, s.r.Outside, s.r.Interbank)...)
	}
}

func TestUndefinedSharesAreNaN(t *testing.T) {
	e := EachTrigger(NewSystem(nil, []float64{0}, nil), Threshold, Recovery{}, nil).Effects[0]
	for _, x := range []float64{e.CapitalShare, e.AssetShare, e.Impact, e.AssetImpact, e.Vulnerability} {
		if !math.IsNaN(x) {
			t.Fatalf("a lone bank with no capital has %+v", e)
		}
	}
}

// BenchmarkEachTrigger fails each of 5,000 synthetic banks that lend to 10 others.
func BenchmarkEachTrigger(b *testing.B) {
	const n = 5000
	rng := rand.New(rand.NewPCG(1, 1))
	var claims []graph.Arc
	capital := make([]float64, n)
	for i := range n {
		capital[i] = 4 + 16*rng.Float64()
		for _, j := range rng.Perm(n - 1)[:10] {
			claims = append(claims, graph.Arc{From: int32(i), To: int32((i + 1 + j) % n), Weight: rng.ExpFloat64() * .6})
		}
	}
	sys := NewSystem(claims, capital, slices.Repeat([]float64{100}, n))
	for _, m := range Models() {
		b.Run(m.String(), func(b *testing.B) {
			for b.Loop() {
				if EachTrigger(sys, m, Recovery{Outside: .5, Interbank: .5}, nil).Summary().Unconverged > 0 {
					b.Fatal("stopped at the cap")
				}
			}
		})
	}
}
