package robustness

import (
	"slices"
	"strings"
	"testing"
	"time"

	"sismo/analytics/internal/analysis/networks"
	"sismo/analytics/internal/engine"
	"sismo/analytics/internal/facts"
	"sismo/analytics/internal/lab"
)

var newLab = lab.For(facts.Catalogue([]*engine.Analysis{networks.Analysis}, Study))

func TestMain(m *testing.M) { lab.Main(m) }

func studyRobustness(l lab.Lab, q RobustnessStudy) *RobustnessResult {
	l.Helper()
	r, err := StudyRobustness(l.Context(), l.Session(), q)
	l.Must(err)
	return r
}

func TestRobustnessOfAStarByHand(t *testing.T) {
	// Whichever arc goes, the hub keeps the top degree. One leaf falls to last, the others to second last.
	l := newLab(t, lab.Insert("exposures (date, lender, borrower, amount)",
		"'2008-09-15', 'H', 'A', 1", "'2008-09-15', 'H', 'B', 1", "'2008-09-15', 'H', 'C', 1", "'2008-09-15', 'H', 'D', 1"))
	studyRobustness(l, RobustnessStudy{Network: "exposures", Replications: 20, Levels: []float64{0.25}})
	// (4, 1, 1, 1, 1) and (3, 1, 1, 1, 0) correlate at 5.4 / √(7.2 × 4.8).
	l.Expect(`SELECT arcs_changed, replications, top_1, top_10, bottom_1, bottom_1_se, bottom_3, correlation
		FROM robustness_agreement WHERE perturbation = 'remove' AND measure = 'degree'`, "1 20 1 NULL 0.25 0 1 0.9185586535")
	// No path runs through any node, so betweenness ranks nobody.
	l.Expect("SELECT DISTINCT replications, top_1 FROM robustness_agreement WHERE measure = 'betweenness'", "0 NULL")
}

func TestRobustnessIsSeededAndReplacesOnlyItsSubject(t *testing.T) {
	lab.SkipIfShort(t)
	l := newLab(t, "INSERT INTO exposures BY NAME "+lab.RandomExposures(2))
	const all = "FROM robustness_agreement WHERE network IS NULL ORDER BY ALL"
	synthetic := RobustnessStudy{Nodes: 20, Replications: 10, Workers: 1}
	studyRobustness(l, synthetic)
	first := l.Rows(all)
	studyRobustness(l, RobustnessStudy{Network: "exposures", Replications: 3})
	synthetic.Workers = 4
	studyRobustness(l, synthetic)
	if len(first) != 64 || !slices.Equal(first, l.Rows(all)) {
		t.Error("1 and 4 workers differ")
	}
	synthetic.Seed = new(0)
	studyRobustness(l, synthetic)
	if slices.Equal(first, l.Rows(all)) {
		t.Error("the seed has no effect")
	}
	l.Compute("networks")
	l.Expect("SELECT network, date, nodes, replications, seed, is_current FROM robustness_studies ORDER BY ALL",
		"exposures 2008-09-02 12 3 1 true", "NULL NULL 20 10 0 true")
	l.Expect("SELECT (SELECT count(*) FROM robustness_overlap), count(*) FROM robustness_correlations", "1280 832")

	l.Exec("UPDATE exposures SET amount = amount + 1 WHERE date = '2008-09-02'")
	r := studyRobustness(l, RobustnessStudy{Network: "exposures", Date: time.Date(2008, 9, 1, 0, 0, 0, 0, time.UTC), Replications: 3})
	if w := strings.Join(r.Warnings, "\n"); !strings.Contains(w, "exposures on 2008-09-02 have changed") || strings.Contains(w, "2008-09-01") {
		t.Errorf("warnings: %s", w)
	}
	l.Compute("networks")
	l.Expect("SELECT date, is_current FROM robustness_studies WHERE network = 'exposures' ORDER BY ALL", "2008-09-01 true", "2008-09-02 false")
}
