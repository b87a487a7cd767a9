package reports

import (
	"path/filepath"
	"strings"
	"testing"

	"sismo/reports/internal/browsertest"
)

// In this synthetic case the default markdown alone destroys 67% of assets, and with it SB06 would seem the worst trigger.
func TestFundingSectionNamesTheWorstTriggerWithoutTheMarkdown(t *testing.T) {
	const inputs = "../analytics/internal/analysis/funding/testdata/markdown/"
	out := build(t, computed(t, archive{"exposures": fileText(t, inputs+"exposures.csv"), "balance_sheets": fileText(t, inputs+"balance_sheets.csv")},
		nil, "contagion"))
	files := contents(t, out)
	for _, page := range []string{"solvency.html", "index.html"} {
		contains(t, files[page], "the worst trigger is SB04:", "markdown of liquid assets by 20% would leave", "banks failed, holding 67.")
		lacks(t, files[page], "ranked first on")
	}
	contains(t, files["data/solvency.funding-ranking.csv"], "loss\nSB04,1,")
	contains(t, files["data/solvency.markdown-markdown_rates.csv"], "\n0,0,0,\n", "\n0.2,0.67")
	browser(t).Open(filepath.Join(out, "solvency.html"), browsertest.Narrow).Check()
}

// All three banks fail by the markdown on both dates, so the view has 3 rows for the baseline and 2 for each trigger.
func TestFundingFailuresFollowTheEditionAndThePseudonyms(t *testing.T) {
	sheets := "date,institution,tier1_capital,total_assets,risk_weighted_assets,liquid_assets\n"
	for _, row := range []string{"03-31,Alfa", "03-31,Bravo", "03-31,Charlie", "06-30,Alfa", "06-30,Bravo", "06-30,Charlie"} {
		sheets += "2020-" + row + ",80,1000,600,450\n"
	}
	w := computed(t, archive{"balance_sheets": sheets, "exposures": "date,lender,borrower,amount\n2020-03-31,Alfa,Bravo,1\n"}, nil, "contagion")
	out, fates := t.TempDir(), Chart{Title: "Fates", Type: "table", SQL: "SELECT date, trigger, institution FROM funding_failures ORDER BY ALL"}
	_, err := Build(t.Context(), w, Options{Out: out, Period: "2020-Q1", Secret: "a secret that is long enough for pseudonyms", Charts: []Chart{fates}})
	must(t, err)
	rows := 0
	for name, text := range contents(t, out) {
		lacks(t, text, "Charlie")
		if strings.HasSuffix(name, ".csv") && strings.HasPrefix(text, "date,trigger,institution\n") {
			rows += strings.Count(text, "\n") - 1
		}
	}
	if rows != 9 {
		t.Errorf("the edition shows %d failures, want 9", rows)
	}
}
