package reconstruction

import (
	"fmt"
	"strings"
	"testing"

	"sismo/analytics/internal/engine"
	"sismo/analytics/internal/facts"
	"sismo/analytics/internal/lab"
)

var newLab = lab.For(facts.Catalogue([]*engine.Analysis{Analysis}))

func TestMain(m *testing.M) { lab.Main(m) }

const reconstructionSheets = "balance_sheets (date, institution, tier1_capital, interbank_assets, interbank_liabilities)"

// newReconstructionLab has two lenders and two borrowers of 10 each. Maximum
// entropy gives four claims of 5, which a capital of 6 bears; minimum density
// gives two of 10, which it does not.
func newReconstructionLab(t *testing.T) lab.Lab {
	return newLab(t, lab.Insert(reconstructionSheets,
		"'2008-06-30', 'A', 6, 10, 0", "'2008-06-30', 'B', 6, 0, 10", "'2008-06-30', 'C', 6, 10, 0", "'2008-06-30', 'D', 6, 0, 10"))
}

func TestReconstructionNeedsOnlyTotals(t *testing.T) {
	l := newReconstructionLab(t)
	l.Compute("reconstruction")
	l.Expect("SELECT source, target, amount FROM estimated_links WHERE method = 'max-entropy' ORDER BY ALL", "A B 5", "A D 5", "C B 5", "C D 5")
	l.Expect("SELECT method, arcs, density * 12, volume, margin_error, converged FROM estimated_networks ORDER BY 1",
		"max-entropy 4 4 20 0 true", "min-density 2 2 20 0 true")
	l.Expect("SELECT method, failures, loss, impact * 24, asset_impact FROM estimated_contagion WHERE institution = 'B' AND model = "+
		"'threshold' ORDER BY 1",
		"max-entropy 0 10 10 NULL", "min-density 1 10 6 NULL")
	l.Expect("SELECT count(*) FROM estimated_comparison", "0")
	if again := l.Compute("reconstruction")[""]; again != 0 {
		t.Errorf("%d dates computed again", again)
	}
	l.Exec("UPDATE balance_sheets SET tier1_capital = 4")
	l.Compute("reconstruction")
	l.Expect("SELECT max(failures) FROM estimated_contagion WHERE method = 'max-entropy' AND model = 'threshold'", "2")
}

func TestReconstructionComparison(t *testing.T) {
	l := newReconstructionLab(t)
	l.Exec(lab.Insert("exposures (date, lender, borrower, amount)", "'2008-06-27', 'A', 'B', 10", "'2008-06-27', 'C', 'D', 10"),
		"UPDATE balance_sheets SET interbank_assets = NULL")
	l.Compute("reconstruction")
	l.Expect("SELECT method, arcs, link_precision, link_recall, jaccard, cosine ^ 2, volume_matched FROM estimated_overlap WHERE method <> "+
		"'min-density' ORDER BY 1",
		"max-entropy 4 0.5 1 0.5 0.5 0.5", "observed 2 1 1 1 1 1")
	l.Expect("SELECT method, contagious_triggers, missed_triggers, false_triggers, max_failures, mean_loss, worst_trigger FROM "+
		"estimated_comparison WHERE model = 'threshold' ORDER BY 1",
		"max-entropy 0 2 0 0 5 B", "min-density 2 0 0 1 5 B", "observed 2 0 0 1 5 B")
}

func TestReconstructionSaysWhatItLeavesOut(t *testing.T) {
	for _, c := range []struct{ change, limit, note, left string }{
		{"interbank_assets = NULL", "0", "lacks interbank_assets for B", "0 0"},
		{"interbank_assets = 30, interbank_liabilities = 40", "0", "B lends 30 but all other banks borrow only 10", "0 0"},
		{"tier1_capital = NULL", "0", "lacks tier1_capital for B", "2 0"},
		{"tier1_capital = 6", "3", "4 banks are more than the setting centrality.dense_limit (3)", "1 12"},
	} {
		l := newReconstructionLab(t)
		l.Exec("UPDATE balance_sheets SET " + c.change + " WHERE institution = 'B'")
		l.Set("centrality.dense_limit", c.limit)
		result, err := l.Run(engine.Options{Analyses: []string{"reconstruction"}})
		if said := fmt.Sprint(result.Skipped, err); !strings.Contains(said, c.note) {
			t.Errorf("%s: got %s, want %q", c.change, said, c.note)
		}
		l.Expect("SELECT count(*), (SELECT count(*) FROM estimated_contagion) FROM estimated_networks", c.left)
	}
}

func TestScalingIsANote(t *testing.T) {
	l := newReconstructionLab(t)
	l.Exec("UPDATE balance_sheets SET interbank_liabilities = 15 WHERE institution = 'B'")
	result, err := l.Run(engine.Options{Analyses: []string{"reconstruction"}})
	const want = "interbank_liabilities exceed interbank_assets by 5, so every bank's are scaled down by 20%"
	if err != nil || len(result.Skipped) > 0 || len(result.Notes) != 1 || !strings.Contains(result.Notes[0].Text, want) {
		t.Errorf("got %+v and %v, want only the note %q", result, err, want)
	}
	l.Expect("SELECT count(*), (SELECT count(*) FROM estimated_contagion) FROM estimated_networks", "2 24")
}

func TestRebuildGivesTheStoredNetwork(t *testing.T) {
	l := newLab(t, "INSERT INTO "+reconstructionSheets+" SELECT '2008-06-30', 'B' || i, 5, 1 + i * i, 3 + i FROM range(9) t(i)")
	l.Compute("reconstruction")
	s := l.Session()
	in, err := s.Solvency(t.Context())
	l.Must(err)
	for _, method := range []string{MaxEntropy, MinDensity} {
		sys, err := Rebuild(s, in, in.Book.Days[0]+10, method)
		l.Must(err)
		var want []string
		for _, arc := range sys.Claims {
			want = append(want, fmt.Sprint(sys.Names[arc.From], " ", sys.Names[arc.To], " ", arc.Weight))
		}
		l.ExpectWithin(0, "SELECT source, target, amount FROM estimated_links WHERE method = '"+method+"' ORDER BY ALL", want...)
	}
	if _, err := Rebuild(s, in, in.Book.Days[0]-1, MinDensity); err == nil {
		t.Error("rebuilt a network before the first balance sheet")
	}
	const sparse = "SELECT hash(list((source, target) ORDER BY source, target)) FROM estimated_links WHERE method = 'min-density'"
	before := l.Rows(sparse)[0]
	l.Set(engine.Seed.Key, "99")
	if l.Compute("reconstruction"); l.Rows(sparse)[0] == before {
		t.Error("another seed gave the same network")
	}
}
