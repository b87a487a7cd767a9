package reports

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"sismo/reports/internal/site"
)

// estimatedHeadline reports on some balance sheets, and returns the text of the overview's estimated indicator.
func estimatedHeadline(t *testing.T, sheets string) string {
	t.Helper()
	_, files := solvencySite(t, archive{"balance_sheets": sheets})
	_, headline, _ := strings.Cut(files["index.html"], "Estimated worst impact")
	headline, _, _ = strings.Cut(headline, "</div>")
	return headline
}

// The file has the same synthetic sheets on two dates.
func TestEstimatesChangeOnlyWithTheirRange(t *testing.T) {
	sheets := fileText(t, "testdata/same-sheets-twice.csv")
	contains(t, estimatedHeadline(t, sheets), "Unchanged", "% to ")

	last := strings.LastIndex(sheets, "B00,346.0,8385.0,1239.0,1239.0")
	contains(t, estimatedHeadline(t, sheets[:last]+strings.Replace(sheets[last:], "1239.0,1239.0", "1240.0,1240.0", 1)), "No clear change")

	// With a hundred times the capital, a failure takes a small part of it on any network.
	first := strings.LastIndex(sheets[:last], "\n")
	richer := regexp.MustCompile(`(,B\d+,\d+)\.0`).ReplaceAllString(sheets[first:], "${1}00")
	contains(t, estimatedHeadline(t, sheets[:first]+richer), "▼ at least")
}

// A month's sheets differ from the next by a thousandth of one bank's totals, so no month is higher than another.
func TestNoiseOfTheDrawsColoursNoHistory(t *testing.T) {
	sheets := "date,institution,tier1_capital,interbank_assets,interbank_liabilities\n"
	for month := 1; month <= 5; month++ {
		sheets += fmt.Sprintf("2010-0%d-28,A,900,100%[1]d,100%[1]d\n", month)
		for i := 1; i <= 6; i++ {
			sheets += fmt.Sprintf("2010-0%d-28,B%d,800,%[2]d10,%[2]d10\n", month, i)
		}
	}
	_, files := solvencySite(t, archive{"balance_sheets": sheets})
	lacks(t, files["index.html"], `class="trend"`)
	if heat := files["data/index.history-heat.csv"]; len(regexp.MustCompile(`,estimated,([^,]*,){4}50,`).FindAllString(heat, -1)) != 5 {
		t.Errorf("want the percentile 50 in each month, got\n%s", heat)
	}
}

// No lender can fail, so on any network a failure costs what the bank owes: for X, 35 of the 1,000 of capital.
func TestEstimatesNameABankOnWhichTheDrawsAgree(t *testing.T) {
	_, files := solvencySite(t, archive{"balance_sheets": "date,institution,tier1_capital,interbank_assets,interbank_liabilities\n" +
		"2010-12-31,A,200,20,0\n2010-12-31,B,200,20,0\n2010-12-31,C,200,20,0\n2010-12-31,X,200,0,35\n2010-12-31,Y,200,0,25\n"})
	for _, page := range []string{"index.html", "solvency.html"} {
		contains(t, files[page], "an estimated 3.5% of all capital", "It is that of X in 100.0% of the networks", "often lay outside such a range")
	}
	contains(t, files["solvency.html"], "not a confidence interval")
	contains(t, files[site.FileName("institution", "X")], "an estimated 3.5% of", "in 100.0% of the networks, and in a clear majority")
	contains(t, files[site.FileName("institution", "Y")], "an estimated 2.5% of", "in 0.0% of the networks, which does not single it out")
}

// The docs give the coverage on the whole demo; this guards against narrower ranges.
func TestEstimatedRangesCoverTheDemo(t *testing.T) {
	_, w := shortDemo(t)
	if share := scalar(t, w, "SELECT sum(inside) / sum(below + inside + above) FROM estimated_coverage WHERE method = 'all' AND measure = 'impact'"); share < 0.8 {
		t.Errorf("the ranges hold %.2f of the banks' true impacts", share)
	}
}
