package formation

import (
	"testing"

	"sismo/analytics/internal/analysis/networks"
	"sismo/analytics/internal/engine"
	"sismo/analytics/internal/facts"
	"sismo/analytics/internal/lab"
)

var newLab = lab.For(facts.Catalogue([]*engine.Analysis{networks.Analysis}, Study))

func TestMain(m *testing.M) { lab.Main(m) }

func TestFormationStudyDrawsThePapersFigures(t *testing.T) {
	l := newLab(t)
	q := DefaultFormationStudy()
	q.Replications = 40
	summary, err := StudyFormation(t.Context(), l.Session(), q)
	l.Must(err)
	for _, s := range summary {
		if heavy := s.Market == "heterogeneous" && s.Delta == 1; heavy != (s.HillIndex < 2) {
			t.Errorf("only trust among unlike banks should give a tail with no variance: %+v", s)
		}
	}
	from := func(figure string) string { return " FROM (" + l.Documented("pageranks", figure) + ") " }
	l.Expect("SELECT count(*), sum(pagerank), arg_max(bank, pagerank)"+from("Figure 6")+"WHERE delta = 1 GROUP BY role", "500 1 1", "500 1 1")
	// Equation 7: degree falls as rank^−δ, about a mean of m.
	l.Expect("SELECT delta, avg(degree), round(abs(regr_slope(ln(degree), ln(bank))), 1)"+from("Figure 7")+"GROUP BY delta ORDER BY delta",
		"0.001 5 0", "1 5 1")
	l.Expect("SELECT count(*), max(pagerank) / min(pagerank) < 2"+from("Figure 8"), "2000 true")
	l.Expect("SELECT max(share_above), min(share_above) > 0"+from("Figure 9")+"GROUP BY delta", "1 true", "1 true")

	// A market's draws do not depend on which others are run, and Compute leaves them alone.
	const market = "FROM formation_banks WHERE delta = 0.001 ORDER BY ALL"
	before := l.Rows(market)
	q.Deltas = []float64{0.001}
	_, err = StudyFormation(t.Context(), l.Session(), q)
	l.Must(err)
	l.Exec(lab.Insert("exposures (date, lender, borrower, amount)", "'2008-09-15', 'A', 'B', 1"))
	l.Compute("networks")
	l.ExpectWithin(0, market, before...)
	l.Expect("SELECT DISTINCT delta, banks, loans_per_bank, replications, damping, seed FROM formation_summary", "0.001 500 5 40 0.85 1")
}
