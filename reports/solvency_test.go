package reports

import (
	"regexp"
	"strings"
	"testing"

	"sismo/reports/internal/locale"
	"sismo/reports/internal/site"
	"sismo/schema"
	"sismo/templates"
)

// solvencySite loads a file for each table on one date, computes and reports.
func solvencySite(t *testing.T, tables archive) (out string, files map[string]string) {
	t.Helper()
	out = build(t, computed(t, tables, nil))
	return out, contents(t, out)
}

func TestSolvencyPageNamesItsInputs(t *testing.T) {
	w := warehouse(t, "INSERT INTO exposures (date, lender, borrower, amount) VALUES ('2020-01-03', 'A', 'B', 1)")
	page := contents(t, build(t, w))["solvency.html"]
	contains(t, page, "No balance sheets are loaded", "default_probability", "liquid_assets", "interbank_liabilities")
	lacks(t, page, "No exposures")
	lacks(t, page, "<figure")
}

// Only B can fail on its own, with probability 2%, and it takes A with it. So the
// worst 1% of outcomes all lose 100 + 40, of the 200 that the three banks could.
func TestSolvencyPageOfOneWorkedDate(t *testing.T) {
	out, files := solvencySite(t, archive{
		"exposures": "date,lender,borrower,amount\n2020-03-31,A,B,10\n2020-03-31,C,A,1\n",
		"balance_sheets": "date,institution,tier1_capital,default_probability,loss_given_default\n" +
			"2020-03-31,A,5,0,100\n2020-03-31,B,50,0.02,40\n2020-03-31,C,45,0,60\n",
		"institutions": "institution,name\nB," + markup + "\n",
	})
	page := files["solvency.html"]
	contains(t, page, "stays within 140 (exact) with a probability of at least 99%.", "That is 70.0% of",
		"that was true of 1 of 3", "1 of 3 banks would bring down another",
		"onerror=alert(1)&gt;, which would take 1 with it", "stressed_default_probability", "liquid_assets", "Clearing needs")
	lacks(t, page, markup)
	lacks(t, page, "over time")
	lacks(t, files["data/solvency.losses-statistics.csv"], "stress_exposures")
	contains(t, files["index.html"], `href="solvency.html#losses"`, "stays within 140 (exact)")
	contains(t, files["data/solvency.losses-distribution.csv"], "\n0,reference,0.02\n")
	contains(t, files["data/solvency.contributions-contributions.csv"], "A,0.714285714286\nB,0.285714285714\n")
	// A's claim is twice its capital. B's failure takes all of A's capital and 1/45 of C's: 0.02 × (10 + 1/45), and 6 of the others' 50.
	contains(t, page, "numbered 1, at 1 of 2 lenders, and passed that limit by 8.75", "adds up to 0.200 on", "the exposures have no kind",
		"losses is 12.0%", "no other date to tell")
	contains(t, files["data/solvency.large-large.csv"], "\nA,B,10,5,2,8.75,1\n")
	contains(t, files["data/solvency.systemic-systemic.csv"], "\nA,B,10,0.200444444444,1,1\n")
	contains(t, files["data/solvency.cascade-triggers.csv"], "\nB,1,1,11,0.11,\n")
	browser(t).CheckSite(out)
}

// The first place goes to A on one date and to C on the next. N lends with no capital figure on the third.
func TestSupervisionSectionsNameWhatIsMissingAndNoPassingLeader(t *testing.T) {
	_, files := solvencySite(t, archive{
		"exposures": "date,lender,borrower,amount,kind\n2020-03-31,B,A,2,repo\n2020-04-30,B,C,2," + markup + "\n2020-04-30,B,A,1,\n" +
			"2020-05-29,B,C,2,repo\n2020-05-29,N,C,50,repo\n",
		"balance_sheets": "date,institution,tier1_capital\n2020-03-31,A,10\n2020-03-31,B,10\n2020-03-31,C,10\n",
	})
	page := files["solvency.html"]
	contains(t, page, "That bank was clearly first on only 1 of the 2 dates", "No kind given", "default_probability on 30 Apr 2020",
		"no exposure that could be assessed was above 25%", "tier1_capital is missing: 1.")
	lacks(t, page, markup)
}

// The limits are set by hand, as a simulation that is cut short would leave them.
func TestUnsettledLossesAreShownAsRanges(t *testing.T) {
	w := computed(t, archive{
		"exposures": "date,lender,borrower,amount\n2020-03-31,A,B,10\n2020-04-30,A,B,9\n",
		"balance_sheets": "date,institution,tier1_capital,default_probability,loss_given_default\n" +
			"2020-03-31,A,5,0,160\n2020-03-31,B,50,0.02,40\n2020-04-30,A,50,0,160\n2020-04-30,B,50,0.02,40\n",
	}, schema.Settings{"losses.peak_days": "45"}, "losses")
	report := func(statements string) map[string]string {
		execSQL(t, w, statements)
		return reported(t, w, Options{})
	}
	files := report(`UPDATE loss_statistics SET method = 'monte_carlo', draws = 1000000, value_at_risk_lower = 30, value_at_risk_upper = 50,
			expected_shortfall_lower = 39.9, expected_shortfall_upper = 40.2 WHERE scenario = 'reference' AND month(date) = 4;
		UPDATE loss_copula_statistics SET value_at_risk = 71.5, value_at_risk_lower = 71, value_at_risk_upper = if(copula = 't', 73, 72);
		UPDATE loss_contributions SET share_lower = 0.8 WHERE institution = 'B'`)
	page := files["solvency.html"]
	contains(t, page, "stays within 30.0 to 50.0 (not settled", "That is 15.0% to 25.0% of", ">30.0 to 50.0<", "simulated, 95% interval 39.9 to 40.2",
		">71.5<", ">71.0 to 73.0<", "Results not settled to 1%: 1.", "highest of the 45 days up to each date")
	contains(t, files["data/solvency.history-value_at_risk_history.csv"],
		"2020-04-30,reference lower,30\n", "2020-04-30,reference upper,50\n", "2020-04-30,stress_exposures,40\n")
	contains(t, files["data/solvency.contributions-contributions.csv"], "B,0.8,0.2\n")
	contains(t, files[site.FileName("institution", "B")], "made up 80.0% to 100.0% of")

	// A warehouse of the first release lacks the newer columns until it is computed again.
	page = report(`ALTER TABLE loss_statistics DROP peak_days; ALTER TABLE loss_statistics DROP kurtosis_lower;
		ALTER TABLE loss_contributions DROP share_lower; ALTER TABLE loss_contributions DROP share_upper`)["solvency.html"]
	contains(t, page, "stays within 30.0 to 50.0 (not settled", "rise by construction as history grows")
}

// Three equal banks lend 10 each, which maximum entropy spreads as 5 a pair. One
// failure costs each other bank a quarter of its capital, and a sixteenth more
// through the third: 2 × 0.3125 × 20 of the 60 that all hold. In a ring, the
// sparsest network, it costs one bank 10 and the next 5.
func TestSolvencyPageFromTotalsSaysEstimated(t *testing.T) {
	out, files := solvencySite(t, archive{
		"balance_sheets": "date,institution,tier1_capital,total_assets,interbank_assets,interbank_liabilities\n" +
			"2010-12-31,A,20,200,10,10\n2010-12-31,B,20,200,10,10\n2010-12-31,C,20,200,10,10\n",
	})
	page := files["solvency.html"]
	contains(t, page, "an estimated 20.8% to 25.0% of all capital", "do not tell whose failure",
		"No exposures between banks are loaded", "ratios to be tested (Basic).")
	lacks(t, page, "Nothing to show")
	_, section, _ := strings.Cut(page, `<section id="estimated">`)
	section, _, _ = strings.Cut(section, "</section>")
	titles := regexp.MustCompile(`<h[23]>.*?</h[23]>|<p class="units">.*?</p>`).FindAllString(section, -1)
	if len(titles) < 7 {
		t.Errorf("the estimates have only the titles %q", titles)
	}
	for _, title := range titles {
		contains(t, strings.ToLower(title), "estimated")
	}
	browser(t).CheckSite(out)
}

func TestSolvencyPageAgreesWithSQL(t *testing.T) {
	files, w := demoPages(t)
	page := files["solvency.html"]
	lacks(t, page, "Nothing to show")
	lacks(t, page, "What more data would show")
	l, err := locale.Load(templates.Files, "en", w.Settings()["unit"])
	must(t, err)
	const last = " date = DATE '2008-10-31'"
	for before, c := range map[string]struct {
		format locale.Format
		sql    string
	}{
		"stays within ":          {locale.Amount, "SELECT value_at_risk FROM loss_statistics WHERE scenario = 'reference' AND" + last},
		"“Both stresses” it is ": {locale.Amount, "SELECT value_at_risk FROM loss_statistics WHERE scenario = 'stress_both' AND" + last},
		"that was true of ":      {locale.Count, "SELECT count(*) FROM loss_contributions WHERE scenario = 'reference' AND exposure > tier1_capital AND" + last},
		"Of the ":                {locale.Count, "SELECT count(*) FROM loss_statistics"},
	} {
		contains(t, page, before+strings.ReplaceAll(l.Number(scalar(t, w, c.sql), c.format), "\u00a0", " "))
	}
	for file, sql := range map[string]string{
		"losses-distribution":       "SELECT sum(probability) FROM loss_distribution WHERE loss > $1::DOUBLE * (1 + 1e-11) AND scenario = $2 AND" + last,
		"history-fragility_history": "SELECT value_at_risk / total_loss FROM loss_statistics WHERE date = $1::DATE AND scenario = $2",
		"contributions-contributions": "SELECT share_upper - share_lower FROM loss_contributions " +
			"WHERE institution = $1 AND abs(share_lower - $2::DOUBLE) < 1e-9 AND scenario = 'reference' AND" + last,
		"cascade-cascade_failures": "SELECT max(failures) FROM contagion_effects WHERE model = 'threshold' AND date = $1::DATE",
		"estimated-estimated_impact": `SELECT impact_upper FROM estimated_bank_ranges WHERE institution = $1 AND method = 'all'
			AND abs(impact_lower - $2::DOUBLE) + abs(impact_median - $3::DOUBLE) < 1e-9 AND` + last,
		"comparison-compared_failures": `SELECT lower FROM estimated_coverage JOIN estimated_comparison AS truth USING (date) WHERE date = $1::DATE
			AND estimated_coverage.method = 'all' AND measure = 'max_failures' AND truth.method = 'observed' AND model = 'threshold'
			AND max_failures = $2::DOUBLE AND upper = $3::DOUBLE`,
		"large-breaches": "SELECT count(*) FROM large_exposures WHERE amount > tier1_capital / 4 AND date = $1::DATE",
		"layers-layer_banks": `SELECT if($2 = '', 2 * sum(debtrank) FILTER (kind IS NULL) - sum(debtrank), sum(debtrank) FILTER (kind = $2))
			FROM layer_debtrank WHERE institution = $1 AND` + last,
		"funding-funding_history":   "SELECT max(no_markdown_share) FROM funding_cascades WHERE date = $1::DATE",
		"markdown-markdown_history": "SELECT coalesce(sum(asset_share), 0) FROM funding_failures WHERE trigger IS NULL AND date = $1::DATE",
	} {
		downloadAgrees(t, w, files, "solvency."+file, sql)
	}
}
