package reports

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"sismo/reports/internal/site"
)

// The manual's table leads from each paper's figure to an anchor, whose page is the last one named, or to a query.
func TestManualLeadsToEveryPapersFigure(t *testing.T) {
	files, w := demoPages(t)
	manual, err := os.ReadFile("../docs/papers.md")
	must(t, err)
	var page string
	var anchors, queries int
	for _, match := range regexp.MustCompile("`([^`]+)`").FindAllStringSubmatch(string(manual), -1) {
		code := strings.Replace(match[1], "institution-CODE.html", site.FileName("institution", "SB05"), 1)
		if file, anchor, isAddress := strings.Cut(code, "#"); isAddress {
			if anchors++; file != "" {
				page = file
			}
			_, figure, found := strings.Cut(files[page], `<figure id="`+anchor+`"`)
			if figure, _, _ = strings.Cut(figure, "</figure>"); !found || strings.Contains(figure, "Nothing to show") {
				t.Errorf("%s has no figure %s with data", page, anchor)
			}
		} else if regexp.MustCompile(`^(SELECT|FROM|WITH) `).MatchString(code) {
			if queries++; scalar(t, w, "SELECT count(*) FROM ("+code+")") == 0 {
				t.Errorf("%s gives no rows", code)
			}
		}
	}
	if anchors < 100 || queries < 10 {
		t.Errorf("found only %d anchors and %d queries", anchors, queries)
	}
}

func TestPapersFiguresAgreeWithSQL(t *testing.T) {
	files, w := demoPages(t)
	bank := strings.TrimSuffix(site.FileName("institution", "SB05"), "html")
	// A rank is one more than the number of institutions with a clearly larger value.
	rank := func(column, network, date string) string {
		return "SELECT 1 + count_if(" + column + " > 1e-9 + (SELECT " + column + " FROM node_measures WHERE institution = 'SB05' AND network = " + network +
			" AND date = " + date + ")) FROM node_measures WHERE network = " + network + " AND date = " + date
	}
	downloadAgrees(t, w, files, bank+"payments_position-sizes_rank", rank("pc6", "$2", "$1::DATE"))
	downloadAgrees(t, w, files, bank+"payments_position-sizes_hhi_in",
		"SELECT sum(amount ^ 2) / sum(amount) ^ 2 FROM links WHERE target = 'SB05' AND date = $1::DATE AND network = $2")
	downloadAgrees(t, w, files, bank+"loans_position-borrowers",
		"SELECT sum(if(borrower = $2, amount, 0)) / sum(amount) FROM loans WHERE lender = 'SB05' AND last_day(date) = $1::DATE")
	// Each need is a case, among those of every other participant's failure on every date.
	downloadAgrees(t, w, files, bank+"payments-need_all", `SELECT count(*) / (SELECT sum(participants - 1) FROM liquidity_days)
		FROM extraordinary_liquidity WHERE institution = 'SB05' AND share > $1::DOUBLE AND failure_time = ($2 || ':00')::TIME`)
}

// A lends B 60 and then 10, and B lends C 30 throughout. A's capital of 50 lies between its claim and its peak.
// In 2019 the foreign F borrows in one loan of four, for 70 of 100; in 2020 the ownership of the borrower U is unknown.
func TestPapersFiguresOfAHandMadeCase(t *testing.T) {
	_, files := solvencySite(t, archive{
		"exposures": "date,lender,borrower,amount\n2019-12-31,A,B,60\n2019-12-31,B,C,30\n2020-03-31,A,B,10\n2020-03-31,B,C,30\n",
		"balance_sheets": "date,institution,tier1_capital,default_probability,loss_given_default\n" +
			"2020-03-31,A,50,0.1,100\n2020-03-31,B,40,0.2,100\n2020-03-31,C,40,0.3,200\n",
		"loans": "date,lender,borrower,amount,rate\n2019-12-02,A,F,70,1\n2019-12-03,A,B,10,2\n2019-12-04,A,B,10,2\n2019-12-05,B,C,10,9\n" +
			"2020-03-02,A,U,5,3\n2020-03-03,F,A,15,3\n",
		"institutions": "institution,is_foreign\nA,false\nB,false\nC,false\nF,true\n",
	})
	for file, parts := range map[string][]string{
		"solvency.overexposed-claims_matrix": {",A,B,10,0.25,", ",B,C,30,0.75,", ",A,,10,0.125,other,"},
		"solvency.overexposed-peaks_drawing": {",A,B,60,0.666666666667,", ",A,,60,0.333333333333,overexposed,"},
		"solvency.losses-probabilities":      {"reference,3,0.2,0.1,0.1,0.3\n"},
		// Nothing spreads, so the mean loss is 10 + 20 + 60 of 400.
		"solvency.losses-statistics":              {",0.225,0.225,0.225,"},
		"importance.loans_roles-years":            {"\n2019,1,4,0.75,1,100,0.3,1,2\n2020,1,2,,0.5,20,,0.25,3\n"},
		"importance.loans_roles-closeness_lender": {"\nF,1,1,15,1.5,1.5,18.75\n"}, // F reaches U through A, at 1/15 + 1/5
	} {
		contains(t, files["data/"+file+".csv"], parts...)
	}
}
