package funding

import (
	"fmt"
	"strings"
	"testing"

	"sismo/analytics/internal/engine"
	"sismo/analytics/internal/facts"
	"sismo/analytics/internal/lab"
)

var newLab = lab.For(facts.Catalogue([]*engine.Analysis{engine.Analysis{Name: "contagion"}.With(Analysis)}))

func TestMain(m *testing.M) { lab.Main(m) }

const sheetColumns = "balance_sheets (date, institution, tier1_capital, total_capital, total_assets, risk_weighted_assets, liquid_assets)"

// fundingLab has four banks, each with 30 of capital to spare. B has lent 40 to A and
// 60 to C. C's ratio was 16% before, so its normal ratio is 13%. D has no link,
// and fails in every run, by a markdown of 0.2·200 = 40.
func fundingLab(t *testing.T) lab.Lab {
	l := newLab(t,
		lab.Insert("exposures (date, lender, borrower, amount)", "'2008-06-30', 'B', 'A', 40", "'2008-06-30', 'B', 'C', 60", "'2008-07-01', 'B', 'A', 1"),
		lab.Insert(sheetColumns, "'2008-03-31', 'C', 160, 160, 3000, 1000, 0",
			"'2008-06-30', 'A', 100, 120, 1000, 1000, 0", "'2008-06-30', 'B', 100, 150, 2000, 1000, 0",
			"'2008-06-30', 'C', 100, 100, 3000, 1000, 0", "'2008-06-30', 'D', 100, 100, 4000, 1000, 200"))
	l.Set("funding.cost_coefficient", "0")
	return l
}

func expectSkip(l lab.Lab, want string) {
	l.Helper()
	result, err := l.Run(engine.Options{Analyses: []string{"contagion"}})
	l.Must(err)
	if got := fmt.Sprint(result.Skipped); !strings.Contains(got, want) {
		l.Errorf("skipped %s, want %q", got, want)
	}
}

// A's failure costs B 40. B then withdraws 60 from C, which replaces three quarters
// and raises 15 from illiquid assets, at a loss of 35. C's failure costs B 60.
func TestFundingTables(t *testing.T) {
	l := fundingLab(t)
	l.Compute("contagion")
	l.Expect("SELECT trigger, institution, round, channel, shock, baseline_round, capital_ratio, total_loss FROM funding_failures WHERE "+
		"trigger = 'A' ORDER BY 2",
		"A B 1 credit credit NULL 0.06 40", "A C 2 illiquid_sale funding NULL 0.065 35", "A D 1 fair_value funding 1 0.06 40")
	l.Expect(`SELECT trigger, trigger_share, failures, rounds, destroyed_share, credit_share, funding_share, credit_only_share,
		total_loss, net_failures, net_destroyed_share, net_loss, converged FROM funding_cascades ORDER BY 1`,
		"A 0.1 3 2 0.9 0.2 0.7 0.2 115 2 0.5 75 true",
		"B 0.2 2 1 0.7 0 0.7 0 75 1 0.3 35 true",
		"C 0.3 2 1 0.6 0.2 0.4 0.2 100 1 0.2 60 true",
		"D 0.4 0 0 0 0 0 0 0 0 0 0 true",
		"NULL NULL 1 1 0.4 0 0.4 0 40 NULL NULL NULL true")
	l.Expect("SELECT no_markdown_share FROM funding_cascades ORDER BY trigger", "0.5", "0.3", "0.2", "0", "0")
	l.Expect("SELECT institution, normal_ratio, baseline_ratio, baseline_round, toppled_by FROM funding_banks ORDER BY 1",
		"A 0.1 0.1 NULL 0", "B 0.1 0.1 NULL 2", "C 0.13 0.1 NULL 2", "D 0.1 0.06 1 0")
}

func TestFundingSettings(t *testing.T) {
	lab.SkipIfShort(t)
	l := fundingLab(t)
	normal := func(want string, pairs ...string) {
		t.Helper()
		l.Set(pairs...)
		l.Compute("contagion")
		l.Expect("SELECT normal_ratio FROM funding_banks WHERE institution = 'C'", want)
	}
	normal("0.13")
	l.Exec("UPDATE balance_sheets SET tier1_capital = 200 WHERE date = '2008-03-31'")
	normal("0.15")
	normal("0.2", "funding.normal_until", "2008-04-30")
	normal("0.16", "funding.capital", "total_capital")
	normal("0.1", "funding.normal_ratio", "current")
	normal("0.1462", "funding.normal_ratio", "0.1462")
	l.Set("funding.dates", "exposures")
	l.Compute("contagion")
	l.Expect("SELECT date, credit_loss FROM funding_cascades WHERE trigger = 'A' ORDER BY 1", "2008-06-30 40", "2008-07-01 1")
}

func TestFundingNamesBadFigures(t *testing.T) {
	l := fundingLab(t)
	l.Compute("contagion")
	l.Exec("UPDATE balance_sheets SET risk_weighted_assets = 0 WHERE institution = 'A'")
	expectSkip(l, "cannot use risk_weighted_assets of 0 for A")
	l.Exec("UPDATE balance_sheets SET liquid_assets = NULL WHERE institution = 'B'")
	expectSkip(l, "balance_sheets lacks liquid_assets for B")
	l.Expect("SELECT count(*) FROM funding_cascades", "0")
}
