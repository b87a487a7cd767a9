// Package lab gives tests a new warehouse, with short ways to fill, compute and query it.
//
// Only tests import it. It imports the engine, facts and schema, and no analysis.
package lab

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"sismo/analytics/internal/engine"
	"sismo/analytics/internal/facts"
	"sismo/schema"
	"sismo/schema/bulk"
)

// Lab is a new warehouse with short ways to fill, compute and query it.
type Lab struct {
	testing.TB
	W         *schema.Warehouse
	Catalogue *engine.Catalogue
}

// Run computes as the options say. On a few rows, sharing out the work costs more than doing it,
// so there is one worker unless they ask for more, and the database has a thread for each.
func (l Lab) Run(o engine.Options) (engine.Result, error) {
	if _, isTest := l.TB.(*testing.T); isTest { // a benchmark has all cores
		o.Workers = max(1, o.Workers)
		l.Threads(o.Workers)
	}
	return l.Catalogue.Compute(l.Context(), l.W, o)
}

// Threads sets the number of the database's threads, which is 1 in a new lab.
func (l Lab) Threads(n int) {
	l.Helper()
	l.Exec(fmt.Sprint("SET threads = ", n))
}

// Session looks at the warehouse as it now is, until the test ends.
func (l Lab) Session() *facts.Session {
	l.Helper()
	session, err := l.Catalogue.Open(l.Context(), l.W)
	l.Must(err)
	l.Cleanup(session.Close)
	s, err := facts.Of(l.Context(), session)
	l.Must(err)
	return s
}

// Documented returns the query on a methods page that opens with a comment.
func (l Lab) Documented(method, comment string) string {
	l.Helper()
	page, err := os.ReadFile(Path("docs/methods/" + method + ".md"))
	l.Must(err)
	match := regexp.MustCompile(`(?s)-- ` + comment + `\b[^\n]*\n(.*?);\n`).FindSubmatch(page)
	if match == nil {
		l.Fatalf("the manual has no query for %s", comment)
	}
	return string(match[1])
}

// Path locates a file that is named from the project's root.
func Path(name string) string {
	root := "."
	for range 8 {
		if _, err := os.Stat(filepath.Join(root, "go.mod")); err == nil {
			break
		}
		root = filepath.Join(root, "..")
	}
	return filepath.Join(root, name)
}

func (l Lab) Must(err error) {
	l.Helper()
	if err != nil {
		l.Fatal(err)
	}
}

func (l Lab) Exec(statements ...string) {
	l.Helper()
	for _, statement := range statements {
		_, err := l.W.DB().Exec(statement)
		l.Must(err)
	}
}

// Set takes keys and values in turn.
func (l Lab) Set(pairs ...string) {
	l.Helper()
	flags := schema.Settings{}
	for pair := range slices.Chunk(pairs, 2) {
		flags[pair[0]] = pair[1]
	}
	l.Must(l.W.Configure(l.Context(), nil, flags))
}

// Compute runs the named analyses, and returns the dates computed per scope.
func (l Lab) Compute(names ...string) map[string]int {
	l.Helper()
	result, err := l.Run(engine.Options{Analyses: names})
	l.Must(err)
	computed := map[string]int{}
	for _, d := range result.Done {
		computed[d.Scope] += d.Computed
	}
	return computed
}

// Rows returns a query's rows, each as its cells joined by spaces.
func (l Lab) Rows(query string) (rows []string) {
	l.Helper()
	conn, err := l.W.DB().Conn(l.Context())
	l.Must(err)
	defer func() { l.Must(conn.Close()) }()
	l.Must(bulk.Read(l.Context(), conn,
		"SELECT concat_ws(' ', *COLUMNS(*)) FROM (SELECT coalesce(COLUMNS(*)::VARCHAR, 'NULL') FROM ("+query+"))", &rows))
	return rows
}

// Expect compares a query's rows with those wanted; numbers to a relative 1e-9.
func (l Lab) Expect(query string, want ...string) {
	l.Helper()
	l.ExpectWithin(1e-9, query, want...)
}

func (l Lab) ExpectWithin(tolerance float64, query string, want ...string) {
	l.Helper()
	got := l.Rows(query)
	same := slices.EqualFunc(got, want, func(a, b string) bool {
		return slices.EqualFunc(strings.Fields(a), strings.Fields(b), func(a, b string) bool {
			x, err := strconv.ParseFloat(a, 64)
			y, err2 := strconv.ParseFloat(b, 64)
			return a == b || err == nil && err2 == nil && math.Abs(x-y) <= tolerance*math.Abs(y)+1e-12
		})
	})
	if !same {
		l.Errorf("%s\n got: %q\nwant: %q", query, got, want)
	}
}

// Results returns the content of every result table.
func (l Lab) Results() map[string][]string {
	l.Helper()
	all := map[string][]string{}
	for _, a := range l.Catalogue.Analyses {
		for _, st := range a.Stages {
			for _, t := range st.Tables {
				all[t.Declaration().Name] = l.Rows("FROM " + t.Declaration().Name + " ORDER BY ALL")
			}
		}
	}
	return all
}

// ExpectSameResults checks that another warehouse has the same results, to the last digit.
func (l Lab) ExpectSameResults(other Lab) {
	l.Helper()
	theirs := other.Results()
	for name, rows := range l.Results() {
		if !slices.Equal(rows, theirs[name]) {
			l.Errorf("%s differs: %d rows against %d", name, len(rows), len(theirs[name]))
		}
	}
}

// Shared returns the path of a reference file.
func Shared(t testing.TB, name string) string {
	t.Helper()
	path := Path("../shared/" + name)
	if _, err := os.Stat(path); err != nil && os.Getenv("CI") == "true" {
		t.Fatal(err)
	} else if err != nil {
		t.Skipf("needs the reference data: %v", err)
	}
	return path
}

// CSV returns the SQL that reads a plain CSV file, with any further options of read_csv. Guessing its dialect would take longer than reading it.
func CSV(path string, options ...string) string {
	const dialect = `header = true, delim = ',', quote = '"', escape = '"', comment = ''`
	return "read_csv(" + strings.Join(append([]string{schema.Literal(path), dialect}, options...), ", ") + ")"
}

// Insert makes a statement from rows of values, as in "'2008-09-15', 'A', 'B', 1".
func Insert(table string, rows ...string) string {
	return fmt.Sprintf("INSERT INTO %s VALUES (%s)", table, strings.Join(rows, "), ("))
}

// RandomExposures is a query for synthetic exposures: about a third of the
// pairs of 12 banks on each day, in several rows of awkward amounts.
func RandomExposures(days int) string {
	return fmt.Sprintf(`SELECT DATE '2008-09-01' + d::INT AS date, 'B' || i AS lender, 'B' || j AS borrower, (hash(hash(d, i, j,
		k)) %% 1000000) / 7 AS amount
		FROM range(%d) a(d), range(12) b(i), range(12) c(j), range(3) e(k) WHERE hash(hash(d, i, j)) %% 3 = 0`, days)
}

const Claims = "exposures (date, lender, borrower, amount)"

// SkipIfShort leaves a test that takes some tenths of a second out of the check after an edit.
func SkipIfShort(t testing.TB) {
	if testing.Short() {
		t.Skip("slow")
	}
}
