package funding

import (
	"fmt"
	"testing"

	"sismo/analytics/internal/lab"
)

// caseLab loads a synthetic case from testdata.
func caseLab(t *testing.T, name string) lab.Lab {
	load := func(table string) string {
		return "INSERT INTO " + table + " BY NAME FROM " + lab.CSV("testdata/"+name+"/"+table+".csv")
	}
	return newLab(t, load("exposures"), load("balance_sheets"))
}

// The markdown leaves a large bank barely standing, so that with it SB06, which topples nobody otherwise, adds most.
func TestTriggersAreRankedWithoutTheMarkdown(t *testing.T) {
	l := caseLab(t, "markdown")
	l.Compute("contagion")
	l.Expect("SELECT trigger FROM funding_cascades WHERE rank = 1", "SB04")
	l.Expect("SELECT DISTINCT trigger FROM funding_worst_failures", "SB04")
	l.Expect("SELECT net_no_markdown_failures FROM funding_cascades WHERE trigger = 'SB06'", "0")
	l.Expect("SELECT rate, round(destroyed_share, 2) FROM funding_markdowns WHERE is_chosen", "0.2 0.67")
	l.Expect("SELECT direct_share FROM funding_markdowns ORDER BY rate", l.Rows(`
		SELECT coalesce(sum(total_assets) FILTER (tier1_capital - percent / 100 * liquid_assets < 0.07 * risk_weighted_assets), 0) / sum(total_assets)
		FROM balance_sheets, range(41) AS t(percent) GROUP BY percent ORDER BY percent`)...)

	// What is stored as being without the markdown is what a rate of 0 gives.
	ranked := l.Rows("SELECT trigger, rank, net_no_markdown_failures, net_no_markdown_share, net_no_markdown_loss FROM funding_cascades ORDER BY 1")
	victims := l.Rows("FROM funding_worst_failures ORDER BY ALL")
	l.Set("funding.fair_value_loss_rate", "0")
	l.Compute("contagion")
	l.Expect("SELECT trigger, rank, net_failures, net_destroyed_share, net_loss FROM funding_cascades ORDER BY 1", ranked...)
	l.Expect("FROM funding_failures WHERE trigger = 'SB04' ORDER BY ALL", victims...)
}

// With 60 of capital C fails with no trigger, and takes B with it, so no trigger adds anything.
// D has 30 to spare and 200 of liquid assets, so it bears a markdown of 15% and no more.
func TestRanksAndRatesAreNetOfWhatFailsAnyway(t *testing.T) {
	l := fundingLab(t)
	l.Set("funding.cost_coefficient", "0", "funding.fair_value_loss_rate", "0.155")
	l.Compute("contagion")
	l.Expect("SELECT trigger, rank, net_no_markdown_failures, net_no_markdown_share, net_credit_only_share FROM funding_cascades ORDER BY 1",
		"A 1 2 0.5 0.2", "B 2 1 0.3 0", "C 3 1 0.2 0.2", "D 4 0 0 0", "NULL NULL NULL NULL NULL")
	l.Exec("UPDATE balance_sheets SET tier1_capital = 60 WHERE institution = 'C' AND date = '2008-06-30'")
	l.Compute("contagion")
	l.Expect("SELECT DISTINCT rank, net_no_markdown_share FROM funding_cascades WHERE trigger IS NOT NULL", "1 0")
	l.Expect("FROM funding_worst_failures")
	l.Expect("SELECT rate, is_chosen, failures, destroyed_share, direct_share FROM funding_markdowns WHERE rate IN (0, 0.15, 0.155) ORDER BY 1",
		"0 false 2 0.5 0", "0.15 false 2 0.5 0", "0.155 true 3 0.9 0.4")
}

// NEW's ratios are 300%, 150%, 60% and 40%. Unbounded, its fall of 97.5 points from
// their mean costs 0.0006495·97.5³ = 602% of its debt of 600.
func TestAHighRatioInThePastTopplesNobody(t *testing.T) {
	lab.SkipIfShort(t)
	l := caseLab(t, "young-bank")
	run := func(pairs ...string) {
		l.Set(append(pairs, "funding.fair_value_loss_rate", "0")...)
		l.Compute("contagion")
	}
	const young = " FROM funding_failures WHERE institution = 'NEW'"
	run()
	l.Expect("SELECT failures, total_loss FROM funding_cascades WHERE trigger IS NULL", "0 0")
	l.Expect("SELECT institution, normal_ratio FROM funding_banks ORDER BY 1", "BIG 0.12", "NEW 0.22", "OLD 0.12")
	l.Expect("SELECT trigger" + young) // it replaces all that its lender withdraws, too
	run("funding.max_headroom", "none")
	l.Expect("SELECT channel, funding_cost_loss"+young+" AND trigger IS NULL", fmt.Sprint("funding_cost ", 0.0006495*97.5*97.5*97.5/100*600))

	// Nor does a fall within the run: losing 600 of 900 takes it from 120% to 40%.
	l.Exec("UPDATE balance_sheets SET tier1_capital = 900 WHERE institution = 'NEW'", lab.Insert(lab.Claims, "'2010-12-31', 'NEW', 'BIG', 600"))
	run("funding.normal_ratio", "current", "funding.max_headroom", "none")
	l.Expect("SELECT trigger, channel"+young, "BIG funding_cost")
	run("funding.normal_ratio", "current", "funding.max_headroom", "0.15")
	l.Expect("SELECT trigger" + young)
}
