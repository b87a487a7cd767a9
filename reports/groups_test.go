package reports

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"sismo/reports/internal/site"
	"sismo/schema"
)

// Synthetic month-ends of 2008, on which each of six codes lends 10 to every other. The code WAS becomes NOW in April.
func TestMergersOnPages(t *testing.T) {
	exposures, sheets := "date,lender,borrower,amount\n", "date,institution,tier1_capital\n"
	for month := time.January; month <= time.December; month++ {
		date, codes := time.Date(2008, month+1, 0, 0, 0, 0, 0, time.UTC).Format(time.DateOnly), []string{"GONE", "HEIR", "SUBS", "TOPS", "ELSE", "NOW"}
		if month < time.April {
			codes[5] = "WAS"
		}
		for _, lender := range codes {
			for _, borrower := range codes {
				if lender != borrower {
					exposures += fmt.Sprintf("%s,%s,%s,10\n", date, lender, borrower)
				}
			}
			if month == time.January {
				sheets += fmt.Sprintf("%s,%s,100\n", date, lender)
			}
		}
	}
	w := computed(t, archive{
		"exposures": exposures, "balance_sheets": sheets,
		"institutions": "institution,name\nGONE," + markup + "\nHEIR,Heirloom Bank\nWAS,Oldest Bank\n",
		"affiliations": "institution,parent,relation,valid_from,valid_to\nWAS,NOW,alias,,\nGONE,HEIR,merger,2008-10-01,\nSUBS,TOPS,subsidiary,,2008-11-30\n",
	}, schema.Settings{"consolidate": "true"}, "networks", "contagion")
	lehman, page := site.FileName("event", "2008-09-15 Lehman Brothers fails"), func(code string) string { return site.FileName("institution", code) }

	files := reported(t, w, Options{})
	contains(t, files["network-exposures.html"], `"merger":true`, "merges into Heirloom Bank, 1 Oct 2008", "SUBS leaves TOPS, 1 Dec 2008")
	for _, name := range []string{lehman, "index.html", "network-exposures.html"} {
		contains(t, files[name], "merges into Heirloom Bank (1 Oct 2008).")
		lacks(t, files[name], markup)
	}
	lacks(t, files[lehman], "leaves TOPS (")
	contains(t, files["index.html"], "part of the change: SUBS leaves TOPS (1 Dec 2008).")
	contains(t, files["data/institutions.groups-business.csv"], "\nHEIR,exposures,6,3,2008-12-31,20,20\nTOPS,exposures,22,11,2008-11-30,20,20\n")
	contains(t, files["data/institutions.groups-sheets.csv"], "\nHEIR,2008-10-31,2008-12-31,2,0\n")
	contains(t, files["solvency.html"], "counted twice or left out: Heirloom Bank.")
	contains(t, files["institutions.html"], "There are 6 in all.")
	contains(t, files[page("GONE")], "counts as that of Heirloom Bank from 1 Oct 2008.")
	contains(t, files[page("NOW")], "<h1>Oldest Bank", "Its figures include: the code WAS.")
	if files[page("WAS")] != "" {
		t.Error("an alias has a page")
	}

	files = reported(t, w, Options{Secret: "a phrase for this test", Language: "es"})
	contains(t, files["index.html"], "Una fusión (1 oct 2008)")
	for name, content := range files {
		for _, real := range []string{"GONE", "HEIR", "SUBS", "TOPS", "Heirloom", "Oldest Bank", "onerror=alert", "se fusiona con"} {
			if !strings.HasPrefix(name, "assets/") && strings.Contains(content, real) {
				t.Errorf("under pseudonyms %s holds %q", name, real)
			}
		}
	}

	for name, content := range reported(t, w, Options{Period: "2008-09"}) {
		for _, later := range []string{"merges into", "has merged", "leaves TOPS", "30 Nov 2008", "2008-11-30", "2008-10-01"} {
			if strings.Contains(content, later) {
				t.Errorf("in September's edition %s holds %q", name, later)
			}
		}
	}
}
