package reports

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"testing"

	"sismo/analytics"
	"sismo/etl"
	"sismo/schema"
)

// copies returns a maker of warehouses, which are copies of one that is prepared once a run. Each has
// one thread, since on a few rows a second would only wait for the first.
func copies(prepare func(*testing.T, *schema.Warehouse)) func(*testing.T) *schema.Warehouse {
	var once sync.Once
	var content []byte
	return func(t *testing.T) *schema.Warehouse {
		t.Helper()
		path := filepath.Join(t.TempDir(), "sismo.duckdb")
		once.Do(func() {
			w := open(t, path, schema.Options{Create: true, Threads: 1})
			prepare(t, w)
			must(t, w.Close())
			var err error
			content, err = os.ReadFile(path)
			must(t, err)
		})
		must(t, os.WriteFile(path, content, 0o600))
		w := open(t, path, schema.Options{Threads: 1})
		execSQL(t, w, "PRAGMA disable_checkpoint_on_shutdown")
		return w
	}
}

var (
	withoutResults = copies(func(*testing.T, *schema.Warehouse) {})
	withAllTables  = copies(func(t *testing.T, w *schema.Warehouse) { must(t, analytics.Prepare(t.Context(), w)) })
)

// open opens a warehouse for the length of a test.
func open(t *testing.T, path string, o schema.Options) *schema.Warehouse {
	t.Helper()
	w, err := schema.Open(t.Context(), path, o)
	must(t, err)
	t.Cleanup(func() { must(t, w.Close()) })
	return w
}

// release writes out and closes a warehouse, so that it can be opened again, and returns its path.
func release(t *testing.T, w *schema.Warehouse) string {
	t.Helper()
	execSQL(t, w, "CHECKPOINT")
	must(t, w.Close())
	return w.Path()
}

func execSQL(t *testing.T, w *schema.Warehouse, statements ...string) {
	t.Helper()
	for _, statement := range statements {
		_, err := w.DB().ExecContext(t.Context(), statement)
		must(t, err)
	}
}

// warehouse runs some SQL in a new warehouse that has no result tables.
func warehouse(t *testing.T, statements ...string) *schema.Warehouse {
	t.Helper()
	w := withoutResults(t)
	execSQL(t, w, statements...)
	set(t, w, nil) // reads the settings that the statements stored
	return w
}

// archive gives the text of a CSV file for each fact table.
type archive map[string]string

// computed loads an archive into a new warehouse, and runs some analyses or, for none, all.
func computed(t *testing.T, files archive, settings schema.Settings, analyses ...string) *schema.Warehouse {
	t.Helper()
	skipIfShort(t)
	w := withAllTables(t)
	set(t, w, settings)
	load(t, w, files)
	compute(t, w, analyses...)
	return w
}

func set(t *testing.T, w *schema.Warehouse, settings schema.Settings) {
	t.Helper()
	must(t, w.Configure(t.Context(), nil, settings))
}

func load(t *testing.T, w *schema.Warehouse, files archive) {
	t.Helper()
	for _, table := range slices.Sorted(maps.Keys(files)) {
		dir := folder(t, map[string]string{"rows.csv": files[table]})
		_, err := etl.Load(t.Context(), w, etl.Source{Table: table, Paths: []string{filepath.Join(dir, "rows.csv")}}, etl.LoadOptions{})
		must(t, err)
	}
}

func compute(t *testing.T, w *schema.Warehouse, analyses ...string) {
	t.Helper()
	_, err := analytics.Compute(t.Context(), w, analytics.Options{Analyses: analyses})
	must(t, err)
}
