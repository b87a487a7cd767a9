package contagion

import (
	"slices"
	"strings"
	"testing"

	"sismo/analytics/internal/engine"
	"sismo/analytics/internal/facts"
	"sismo/analytics/internal/lab"
)

var newLab = lab.For(facts.Catalogue([]*engine.Analysis{Analysis}))

func TestMain(m *testing.M) { lab.Main(m) }

// cascadeLab holds the four banks of Márquez Diez Canedo and Martínez Jaramillo (2009), section 3.3.
func cascadeLab(t *testing.T) lab.Lab {
	return newLab(t,
		lab.Insert("exposures (date, lender, borrower, amount)", "'2006-12-29', 'B', 'A', 6", "'2006-12-29', 'D', 'A', 10", "'2006-12-29', 'C', 'B', 4",
			"'2006-12-29', 'D', 'B', 8", "'2006-12-29', 'A', 'C', 2", "'2006-12-29', 'C', 'D', 10"),
		lab.Insert("balance_sheets (date, institution, tier1_capital)", "'2006-12-29', 'A', 11", "'2006-12-29', 'B', 5", "'2006-12-29', 'C', 7",
			"'2006-12-29', 'D', 7"))
}

func TestCascadesOfFourBanks(t *testing.T) {
	l := cascadeLab(t)
	l.Compute("contagion")
	l.Expect("SELECT trigger, round, institution, loss FROM contagion_failures WHERE model = 'threshold' ORDER BY ALL",
		"A 1 B 6", "A 1 D 10", "A 2 C 14", "B 1 D 8", "B 2 C 14", "D 1 C 10")
	l.Expect("SELECT institution, failures, rounds, loss, capital_share * 30, impact * 30, asset_share, toppled_by FROM contagion_effects "+
		"WHERE model = 'threshold' ORDER BY 1",
		"A 3 2 38 38 19 NULL 0", "B 2 2 24 24 16 NULL 1", "C 0 0 2 2 2 NULL 3", "D 1 1 12 12 9 NULL 2")
	l.Expect("SELECT banks, contagious_share, worst_trigger, max_failures, max_loss, mean_failures FROM contagion_summary WHERE model = "+
		"'threshold'", "4 0.75 A 3 38 1.5")

	// With half recovered, the largest loss on one claim is 5, and no capital is below that.
	l.Set("contagion.recovery", "0.5")
	l.Compute("contagion")
	l.Expect("SELECT max_failures, max_loss FROM contagion_summary WHERE model = 'threshold'", "0 8")
}

func TestCascadesSkipOnlyTheModelsThatLackFields(t *testing.T) {
	l := cascadeLab(t)
	l.Exec("UPDATE balance_sheets SET total_assets = 100 WHERE institution <> 'C'")
	result, err := l.Run(engine.Options{Analyses: []string{"contagion"}})
	l.Must(err)
	if !slices.ContainsFunc(result.Skipped, func(s engine.Skip) bool {
		return strings.Contains(s.Reason, "clearing on 2006-12-29: balance_sheets lacks total_assets for C")
	}) {
		t.Errorf("skipped: %v", result.Skipped)
	}
	l.Expect("SELECT model FROM contagion_summary ORDER BY 1", "debtrank", "debtrank-multi", "threshold")

	l.Exec("UPDATE balance_sheets SET total_assets = 100")
	l.Compute("contagion")
	l.Expect("SELECT count(*) FROM contagion_summary", "5")
	l.Expect("SELECT asset_share FROM contagion_effects WHERE model = 'threshold' ORDER BY institution", "0.75", "0.5", "0", "0.25")
}

func TestCascadesChooseTheirDatesAndListing(t *testing.T) {
	l := cascadeLab(t)
	l.Exec("INSERT INTO exposures (date, lender, borrower, amount) SELECT date + 5, lender, borrower, amount FROM exposures")
	const models = "SELECT count(*) FROM contagion_summary GROUP BY date ORDER BY date"
	l.Compute("contagion")
	l.Expect(models, "3", "1")
	l.Set("contagion.dates", "all")
	l.Compute("contagion")
	l.Expect(models, "3", "3")
	l.Set("contagion.dates", "none", "contagion.listed_failures", "1")
	l.Compute("contagion")
	l.Expect(models, "1", "1")
	l.Expect("SELECT trigger, institution FROM contagion_failures WHERE date = '2006-12-29' ORDER BY 1", "A B", "B D", "D C")
	l.Expect("SELECT DISTINCT max_failures FROM contagion_summary", "3")
}

// BenchmarkCascades computes this stage alone, on 1,565 synthetic days of 40 banks with quarterly sheets.
func BenchmarkCascades(b *testing.B) {
	l := newLab(b,
		`INSERT INTO exposures (date, lender, borrower, amount) SELECT DATE '2005-01-03' + d::INT, 'B' || i, 'B' || j, hash(hash(i, j, d)) % 1000
			FROM range(1565) a(d), range(40) b(i), range(40) c(j) WHERE hash(hash(d, i, j)) % 4 = 0`,
		`INSERT INTO balance_sheets (date, institution, tier1_capital, total_assets)
			SELECT DATE '2005-01-03' + 65 * q::INT, 'B' || i, 800 + 200 * i, 50000 FROM range(24) a(q), range(40) b(i)`)
	stages := Analysis.Stages
	Analysis.Stages = []*engine.Stage{cascadesStage}
	defer func() { Analysis.Stages = stages }()
	for b.Loop() {
		_, err := l.Run(engine.Options{Analyses: []string{"contagion"}, Force: true})
		l.Must(err)
	}
}
