package etl_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sismo/etl"
	"sismo/schema"
)

// desk is an empty warehouse, with an empty folder as the working directory.
type desk struct {
	testing.TB
	w *schema.Warehouse
}

// Making a warehouse costs more than most tests, so a test empties its own and leaves it for the next.
var (
	spareDir string
	spares   []*schema.Warehouse
)

func TestMain(m *testing.M) {
	var err error
	if spareDir, err = os.MkdirTemp("", "sismo"); err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(spareDir) }()
	m.Run()
	for _, w := range spares {
		if err := w.Close(); err != nil {
			panic(err)
		}
	}
}

// skipIfShort leaves a test that takes some tenths of a second out of the check after an edit.
func skipIfShort(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
}

func newDesk(t testing.TB) desk {
	t.Helper()
	t.Chdir(t.TempDir())
	d := desk{TB: t}
	_, isTest := t.(*testing.T) // a benchmark times a new file
	if last := len(spares) - 1; isTest && last >= 0 {
		d.w, spares = spares[last], spares[:last]
	} else {
		dir, err := os.MkdirTemp(spareDir, "")
		d.check(err)
		d.w, err = schema.Open(t.Context(), filepath.Join(dir, "test.duckdb"), schema.Options{Create: true})
		d.check(err)
		d.exec("CREATE TABLE memory.built_in_events AS FROM events")
	}
	if isTest {
		d.threads(1)
	}
	t.Cleanup(func() {
		if !isTest || t.Failed() {
			d.check(d.w.Close())
			return
		}
		d.empty()
		spares = append(spares, d.w)
	})
	return d
}

// threads sets the number of the engine's threads. On a few rows a second only spins, so a test that loads many asks for it.
func (d desk) threads(n int) {
	d.Helper()
	d.exec(fmt.Sprint("SET threads = ", n))
}

// empty leaves the warehouse as a new one is. It runs after the test's context has ended.
func (d desk) empty() {
	var statements string
	d.check(d.w.DB().QueryRow(`SELECT string_agg('DELETE FROM ' || table_name, '; ') FROM duckdb_tables()
		WHERE database_name = current_database() AND estimated_size > 0 AND table_name <> 'schema_migrations'`).Scan(&statements))
	_, err := d.w.DB().Exec("BEGIN; " + statements + "; INSERT INTO events FROM memory.built_in_events; COMMIT")
	d.check(err)
	d.check(d.w.Configure(context.Background(), nil, nil))
}

func (d desk) check(err error) {
	d.Helper()
	if err != nil {
		d.Fatal(err)
	}
}

// file writes a file and returns the source that loads it into a table.
func (d desk) file(table, name, content string) etl.Source {
	d.Helper()
	d.check(os.MkdirAll(filepath.Dir(name), 0o755))
	d.check(os.WriteFile(name, []byte(content), 0o644))
	return etl.Source{Table: table, Paths: []string{name}}
}

func (d desk) load(src etl.Source) etl.LoadResult {
	d.Helper()
	result, err := etl.Load(d.Context(), d.w, src, etl.LoadOptions{})
	d.check(err)
	return result
}

// refuse checks that a load fails with one line holding each of the phrases, and changes nothing.
func (d desk) refuse(src etl.Source, phrases ...string) {
	d.Helper()
	state := "SELECT (SELECT count(*) FROM loads), (SELECT count(*) FROM loaded_files), (SELECT count(*) FROM replaced_rows), " +
		"count(*), sum(hash(t)) FROM " + src.Table + " t"
	before := d.rows(state)
	_, err := etl.Load(d.Context(), d.w, src, etl.LoadOptions{})
	for _, phrase := range phrases {
		if err == nil || !strings.Contains(err.Error(), phrase) || strings.Contains(err.Error(), "\n") {
			d.Errorf("got the error %v, want one line with %q", err, phrase)
		}
	}
	d.expect(state, before...)
}

func (d desk) exec(statement string) {
	d.Helper()
	_, err := d.w.DB().ExecContext(d.Context(), statement)
	d.check(err)
}

// rows returns the sorted rows of a query, each as its values that are not NULL with spaces between.
func (d desk) rows(query string) (out []string) {
	d.Helper()
	rows, err := d.w.DB().QueryContext(d.Context(), "SELECT concat_ws(' ', *COLUMNS(*)) FROM ("+query+")")
	d.check(err)
	for rows.Next() {
		var row string
		d.check(rows.Scan(&row))
		out = append(out, row)
	}
	d.check(rows.Err())
	slices.Sort(out)
	return out
}

func (d desk) expect(query string, want ...string) {
	d.Helper()
	if got := d.rows(query); !slices.Equal(got, want) {
		d.Errorf("%s\n got %q\nwant %q", query, got, want)
	}
}

func (d desk) expectFacts(table string, want ...string) {
	d.Helper()
	d.expect("SELECT * EXCLUDE (file_id) FROM "+table, want...)
}

func (d desk) expectWarnings(result etl.LoadResult, phrases ...string) {
	d.Helper()
	if !slices.EqualFunc(result.Warnings, phrases, strings.Contains) {
		d.Errorf("got the warnings %q, want %q", result.Warnings, phrases)
	}
}

// forgetExposures empties the table and the ledger, which is quicker than a new warehouse.
func (d desk) forgetExposures() {
	d.Helper()
	d.exec("DELETE FROM loads; DELETE FROM loaded_files; DELETE FROM exposures")
}

const exposuresHeader = "date,lender,borrower,amount\n"
