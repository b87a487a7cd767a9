package analytics

import (
	"os"
	"regexp"
	"testing"

	"sismo/analytics/internal/lab"
)

// Every query that the manual gives as the counterpart of a paper's table or figure finds rows.
func TestImportanceDocumentedQueries(t *testing.T) {
	lab.SkipIfShort(t)
	page, err := os.ReadFile(lab.Path("docs/methods/importance.md"))
	if err != nil {
		t.Fatal(err)
	}
	synthetic := "FROM (" + lab.RandomExposures(17) + ") WHERE date >= '2008-09-14'"
	l := newLab(t, "INSERT INTO exposures BY NAME "+synthetic,
		"INSERT INTO payments BY NAME SELECT date, lender AS sender, borrower AS receiver, amount * 140 AS amount "+synthetic,
		`INSERT INTO balance_sheets BY NAME SELECT DATE '2008-08-31' + 15 * k::INT AS date, 'B' || i AS institution,
			1000 / (1 + (i + 5 * k) % 12) AS total_assets FROM range(12) a(i), range(3) b(k)`,
		"INSERT INTO exposures BY NAME SELECT * REPLACE (DATE '2008-09-30' AS date) FROM ("+lab.RandomExposures(1)+")")
	l.Set("tails.replicates", "10")
	l.Compute("networks", "tails")
	queries := regexp.MustCompile("(?m)\\| `((?:SELECT|FROM) .*)` \\|$").FindAllSubmatch(page, -1)
	if len(queries) < 30 {
		t.Fatalf("found only %d queries", len(queries))
	}
	for _, match := range queries {
		var rows int
		if err := l.W.DB().QueryRow("SELECT count(*) FROM (SELECT COLUMNS(*)::VARCHAR FROM (" + string(match[1]) +
			")) WHERE concat(*COLUMNS(*)) <> ''").Scan(&rows); err != nil || rows == 0 {
			t.Errorf("%s\ngave %d rows, error %v", match[1], rows, err)
		}
	}
}
