package lab

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"testing"

	"sismo/analytics/internal/engine"
	"sismo/schema"
)

// stock hands out the warehouses of one catalogue. Opening one costs more than
// most tests, so a test that has changed only rows empties its own and leaves it for the next.
type stock struct {
	catalogue *engine.Catalogue
	// empty is the file of a warehouse in which the catalogue's tables are declared.
	empty []byte
	// shape is what inventory gives for that warehouse.
	shape  string
	spares []*schema.Warehouse
}

var (
	folder string
	stocks []*stock
)

// Main is the TestMain of a package that makes labs.
func Main(m *testing.M) {
	var err error
	if folder, err = os.MkdirTemp("", "sismo"); err != nil {
		panic(err)
	}
	m.Run()
	for _, s := range stocks {
		for _, w := range s.spares {
			err = errors.Join(err, w.Close())
		}
	}
	if err := errors.Join(err, os.RemoveAll(folder)); err != nil {
		panic(err)
	}
}

// For returns a maker of labs, which runs some statements in each. Its tests must run one at a time, under [Main].
func For(c *engine.Catalogue) func(t testing.TB, statements ...string) Lab {
	s := &stock{catalogue: c}
	stocks = append(stocks, s)
	return func(t testing.TB, statements ...string) Lab {
		t.Helper()
		l := Lab{TB: t, Catalogue: c}
		_, isTest := t.(*testing.T) // a benchmark times a new file, on all cores
		if last := len(s.spares) - 1; isTest && last >= 0 {
			l.W, s.spares = s.spares[last], s.spares[:last]
		} else if isTest {
			l.W = s.open(l, 1)
		} else {
			l.W = s.open(l, 0)
		}
		t.Cleanup(func() {
			if !isTest || t.Failed() || !s.takeBack(l) {
				l.Must(l.W.Close())
			}
		})
		l.Exec(statements...)
		return l
	}
}

// open opens a copy of the empty warehouse, which the first call makes.
func (s *stock) open(l Lab, threads int) *schema.Warehouse {
	if folder == "" {
		l.Fatal("the package needs a TestMain that calls lab.Main")
	}
	dir, err := os.MkdirTemp(folder, "")
	l.Must(err)
	path := filepath.Join(dir, "test.duckdb")
	if s.empty == nil {
		w, err := schema.Open(l.Context(), path, schema.Options{Create: true, Threads: 1})
		l.Must(err)
		l.Must(errors.Join(s.catalogue.Prepare(l.Context(), w), w.Close()))
		s.empty, err = os.ReadFile(path)
		l.Must(err)
	}
	l.Must(os.WriteFile(path, s.empty, 0o600))
	l.W, err = schema.Open(l.Context(), path, schema.Options{Threads: threads})
	l.Must(err)
	// Nobody reads the file again, so it need not be brought up to date on closing.
	l.Exec("PRAGMA disable_checkpoint_on_shutdown", "CREATE TABLE memory.built_in_events AS FROM events")
	if s.shape == "" {
		s.shape, _ = l.inventory()
	}
	return l.W
}

// takeBack empties a lab's warehouse and keeps it, unless the test has closed it or changed its tables.
// It runs after the test's context has ended.
func (s *stock) takeBack(l Lab) bool {
	if l.W.DB() == nil {
		return false
	}
	shape, deletes := l.inventory()
	if shape != s.shape {
		return false
	}
	l.Threads(1)
	l.Exec("BEGIN; " + deletes + "; INSERT INTO events FROM memory.built_in_events; COMMIT")
	l.Must(l.W.Configure(context.Background(), nil, nil))
	s.spares = append(s.spares, l.W)
	return true
}

// inventory returns the definitions of the warehouse's tables, and the statements that empty those that have had rows.
func (l Lab) inventory() (shape, deletes string) {
	l.Must(l.W.DB().QueryRow(`SELECT string_agg(sql, '' ORDER BY sql), string_agg('DELETE FROM ' || table_name, '; ')
		FILTER (estimated_size > 0 AND database_name = current_database() AND NOT starts_with(table_name, 'schema_')) FROM duckdb_tables()`).Scan(&shape, &deletes))
	return shape, deletes
}

// Reopen closes the warehouse and opens it again with a memo, as the command run does.
func (l *Lab) Reopen() {
	l.Helper()
	l.Must(l.W.Close())
	w, err := schema.Open(l.Context(), l.W.Path(), schema.Options{Memo: true, Threads: 1})
	l.Must(err)
	l.Cleanup(func() { l.Must(w.Close()) })
	l.W = w
}
