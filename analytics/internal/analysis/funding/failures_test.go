package funding

import (
	"fmt"
	"slices"
	"testing"

	"sismo/analytics/internal/facts"
	"sismo/analytics/internal/lab"
	"sismo/analytics/internal/model/funding"
)

// sparedLab has the markdown case, and then a date on which a trigger spares a bank. X has 30 to
// spare, and in the baseline pays 1.08% on the 3,000 that it owes T. If T fails it
// replaces at most three quarters, and sells assets at no loss for the rest.
func sparedLab(t *testing.T) lab.Lab {
	l := caseLab(t, "markdown")
	l.Exec(lab.Insert(sheetColumns, "'2009-12-31', 'X', 160, 160, 5000, 1000, 0", "'2010-03-31', 'X', 100, 100, 5000, 1000, 0",
		"'2010-03-31', 'T', 5000, 5000, 50000, 25000, 0", "'2010-03-31', 'U', 100, 100, 1000, 1000, 0"),
		lab.Insert(lab.Claims, "'2010-03-31', 'T', 'X', 3000"))
	l.Set("funding.cost_coefficient", "1.08", "funding.cost_exponent", "0", "funding.illiquid_loss_rate", "0")
	l.Compute("contagion")
	l.Expect("SELECT trigger, round FROM funding_fates WHERE date = '2010-03-31' ORDER BY 1", "T NULL", "NULL 1")
	return l
}

func TestFailuresAreThoseOfEachRun(t *testing.T) {
	l := sparedLab(t)
	s := l.Session()
	in, err := s.Solvency(t.Context())
	l.Must(err)
	var want []string
	l.Must(in.Read(t.Context(), s.Conn, in.Book.Days[1:], func(sys *facts.System) error {
		model, err := System(s.Settings, sys)
		l.Must(err)
		for k, name := range append(slices.Clone(sys.Names), "NULL") {
			var triggers []int
			if k < len(sys.Names) {
				triggers = []int{k}
			}
			for i, f := range model.Run(Parameters(s.Settings), triggers, nil).Banks {
				if i != k && f.Round != funding.Survived {
					want = append(want, fmt.Sprintln(sys.Day, name, sys.Names[i], f.Round, f.Channel, f.Ratio, f.Losses[funding.Credit], f.Losses.Total()))
				}
			}
		}
		return nil
	}))
	l.Expect("SELECT date, trigger, institution, round, channel, capital_ratio, credit_loss, total_loss FROM funding_failures ORDER BY ALL", want...)
}

// The markdown of 90 fails every bank of the ring in round 1. Only the trigger's lender fares otherwise: it loses 1 more.
func TestStoredFailuresGrowWithTheBanks(t *testing.T) {
	lab.SkipIfShort(t)
	l := newLab(t, "INSERT INTO "+lab.Claims+" SELECT '2020-12-31', 'B' || i, 'B' || (i + 1) % 1000, 1 FROM range(1000) t(i)",
		"INSERT INTO "+sheetColumns+" SELECT '2020-12-31', 'B' || i, 80, 80, 1000, 600, 450 FROM range(1000) t(i)")
	l.Compute("contagion")
	l.Expect("SELECT count(*) FROM funding_fates", "2000")
	l.Expect("SELECT total_loss, count(*) FROM funding_failures GROUP BY 1 ORDER BY 1", "90 999000", "91 1000")
}

func TestAStoredTableOfFailuresBecomesTheView(t *testing.T) {
	lab.SkipIfShort(t)
	l := sparedLab(t)
	const all = "FROM funding_failures ORDER BY ALL"
	stored := l.Rows("SELECT count(*) FROM funding_fates")
	convert := func(edits ...string) {
		t.Helper()
		l.Exec("CREATE TABLE old AS FROM funding_failures; DROP VIEW funding_failures; DROP TABLE funding_fates; ALTER TABLE old RENAME TO funding_failures")
		l.Exec(edits...)
		before := l.Rows("SELECT COLUMNS(c -> c <> 'note') " + all)
		l.Must(l.Catalogue.Prepare(t.Context(), l.W))
		if after := l.Rows(all); !slices.Equal(before, after) {
			t.Errorf("after %q, %d rows became %d others", edits, len(before), len(after))
		}
		l.Expect("SELECT table_type FROM information_schema.tables WHERE table_name = 'funding_failures'", "VIEW")
	}
	convert()
	l.Expect("SELECT count(*) FROM funding_fates", stored...)
	convert("DELETE FROM funding_failures WHERE trigger = 'SB01' OR institution = 'SB02' AND trigger IS NULL",
		"DELETE FROM funding_cascades WHERE trigger = 'SB03'")
	convert("ALTER TABLE funding_failures ADD COLUMN note VARCHAR DEFAULT 'mine'")
	l.Expect("SELECT DISTINCT note FROM funding_failures_with_your_columns", "mine")

	// The converted dates are stale, and computing them again mends the edits.
	l.Compute("contagion")
	l.ExpectSameResults(sparedLab(t))
}
