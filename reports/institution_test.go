package reports

import (
	"encoding/csv"
	"fmt"
	"html"
	"regexp"
	"strings"
	"testing"

	"sismo/reports/internal/site"
)

var shownQuery = regexp.MustCompile(`(?s)<a href="(data/[^"]+)" download>.*?<code>(.*?)</code>`)

func TestInstitutionPagesAgreeWithSQL(t *testing.T) {
	files, w := demoPages(t)
	_, ask := asker(t, w)
	third := ask(`SELECT institution, count(*) OVER () AS nodes, if(flow > 0, 'lender', 'borrower') AS role FROM node_measures
		WHERE network = 'exposures' AND date = '2008-10-31' ORDER BY pc6 DESC LIMIT 1 OFFSET 2`).Rows[0]
	code := third.Text("institution")
	file := site.FileName("institution", code)
	page := html.UnescapeString(files[file])
	harm := ask(`SELECT 100 * impact AS impact FROM contagion_effects WHERE model = 'debtrank' AND institution = '` + code + `' ORDER BY date DESC`).Rows[0]
	payment := ask(`SELECT 100 * avg(share) AS share FROM systemic_impact WHERE failed = '` + code + `' AND date >= '2008-08-03'
		GROUP BY failure_time ORDER BY 1 DESC`).Rows[0]
	contains(t, page, "It ranked 3 of "+third.Text("nodes")+" on the unified index. It was a net "+third.Text("role"),
		fmt.Sprintf("cost the others %.1f%%", harm.Number("impact")), fmt.Sprintf("extra funds of %.1f%%", payment.Number("share")))
	contains(t, files["institutions.html"], `href="`+file+`"`)
	contains(t, files["importance.html"], `href="`+file+`"`)

	// The pages are cut from one answer for all, as the dictionary's lists are, so each shown query must give the same rows alone.
	figures := shownQuery.FindAllStringSubmatch(files[file], -1)
	if len(figures) < 12 {
		t.Errorf("the page has only %d figures", len(figures))
	}
	for _, figure := range append(figures, shownQuery.FindAllStringSubmatch(files["dictionary.html"], -1)...) {
		want, err := ask(html.UnescapeString(figure[2])).CSV()
		must(t, err)
		if files[figure[1]] != string(want) {
			t.Errorf("%s holds\n%.400s\nbut its SQL gives\n%.400s", figure[1], files[figure[1]], want)
		}
	}
	favourite := ask(`SELECT target FROM links WHERE network = 'exposures' AND source = '` + code + `' AND date IN
		(SELECT DISTINCT date FROM links WHERE network = 'exposures' AND date < '2008-10-31' ORDER BY date DESC LIMIT 30)
		GROUP BY target ORDER BY sum(amount) DESC`).Rows[0].Text("target")
	rows, err := csv.NewReader(strings.NewReader(files["data/"+strings.TrimSuffix(file, "html")+"exposures_position-preferences.csv"])).ReadAll()
	must(t, err)
	if rows[1][1] != favourite {
		t.Errorf("its first borrower is %s, not %s", favourite, rows[1][1])
	}
	broker := ask("SELECT min(institution) AS code FROM institutions WHERE kind = 'broker'").Rows[0].Text("code")
	contains(t, files[site.FileName("institution", broker)], "Broker.", "It is not a bank", "Payment liquidity")
	contains(t, files["methods.html"], "losses.level</th><td>0.99<", "centrality.damping</th><td>0.85<")
	for _, row := range ask("SELECT comment FROM duckdb_columns() WHERE table_name IN ('exposures', 'node_ranks')").Rows {
		contains(t, html.UnescapeString(files["dictionary.html"]), row.Text("comment"))
	}
}

func TestInstitutionsThatLeftOrHaveAwkwardCodes(t *testing.T) {
	w := computed(t, archive{"exposures": "date,lender,borrower,amount\n" +
		"2008-06-30,a,A,30\n2008-06-30,a,../x,10\n2008-06-30,A,o'" + markup + ",5\n2008-09-30,A,../x,7\n"}, nil, "networks")
	files := reported(t, w, Options{})
	for _, code := range []string{"a", "A", "../x", "o'" + markup} {
		page := files[site.FileName("institution", code)]
		contains(t, html.UnescapeString(page), "<h1>"+code+"</h1>")
		lacks(t, page, markup)
		if n := strings.Count(page, "It has no balance sheet"); n != 1 {
			t.Errorf("%s names the missing balance sheet %d times", code, n)
		}
	}
	// Shares of 3/4 and 1/4 give an index of 10/16.
	contains(t, files["institution-a.html"], "It is no longer in this network. Its last figures: 30 Jun 2008.",
		"net lender, by 40.0", "concentration was 0.625")
}

func TestInstitutionPagesAreCapped(t *testing.T) {
	files := contents(t, build(t, warehouse(t, resultTables, volumes("exposures", "(DATE '2008-06-30', 1)"),
		"INSERT INTO institutions (institution, file_id) SELECT 'b' || (1000 + i), 1 FROM range(301) r(i)")))
	contains(t, files["institutions.html"], "The data name 301 institutions", `href="institution-b1299.html"`, ">b1300<")
	lacks(t, files["institutions.html"], "institution-b1300.html")
	if _, written := files["institution-b1300.html"]; written {
		t.Error("an institution past the cap has a page")
	}
}

func TestAnonymousDictionaryLeavesOutUsersTables(t *testing.T) {
	w := warehouse(t, resultTables, volumes("exposures", "(DATE '2008-06-30', 1)"),
		"CREATE TABLE watch_acme (n INT); COMMENT ON TABLE watch_acme IS 'About acme.'")
	contains(t, contents(t, build(t, w))["dictionary.html"], "watch_acme", "About acme.")
	files := reported(t, w, Options{Secret: "a long enough secret for a test"})
	contains(t, files["dictionary.html"], `id="table_exposures"`)
	for _, content := range files {
		lacks(t, content, "acme")
	}
}
