package schema

import (
	"bytes"
	"database/sql"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// skipIfShort leaves a test that takes some tenths of a second out of the check after an edit.
func skipIfShort(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
}

func create(t *testing.T, name string) *Warehouse {
	t.Helper()
	w, err := Open(t.Context(), filepath.Join(t.TempDir(), name), Options{Create: true, Threads: 1})
	must(t, err)
	t.Cleanup(func() { must(t, w.Close()) })
	return w
}

func reopen(t *testing.T, w *Warehouse, o Options) *Warehouse {
	t.Helper()
	must(t, w.Close())
	w, err := Open(t.Context(), w.Path(), o)
	must(t, err)
	t.Cleanup(func() { must(t, w.Close()) })
	return w
}

func scalar(t *testing.T, w *Warehouse, query string) (value string) {
	t.Helper()
	must(t, w.DB().QueryRow(query).Scan(&value))
	return value
}

func TestNewWarehouseHoldsLehmanUnderAnyName(t *testing.T) {
	w := reopen(t, create(t, "it's 100% a?b#c.csv"), Options{ReadOnly: true})
	if got := scalar(t, w, "SELECT date::VARCHAR FROM events WHERE name LIKE 'Lehman%'"); got != "2008-09-15" {
		t.Errorf("Lehman is on %s", got)
	}
	if _, err := w.DB().Exec("DELETE FROM events"); err == nil {
		t.Error("a read-only warehouse took a write")
	}
}

func TestRefusedFilesAreUntouched(t *testing.T) {
	skipIfShort(t)
	database := func(setup string) string {
		path := filepath.Join(t.TempDir(), "other.duckdb")
		db, err := sql.Open("duckdb", path)
		must(t, err)
		_, err = db.Exec(setup)
		must(t, errors.Join(err, db.Close()))
		return path
	}
	text := filepath.Join(t.TempDir(), "notes.csv")
	must(t, os.WriteFile(text, []byte("date,lender,borrower,amount\n"), 0o600))
	newer := create(t, "newer.duckdb")
	_, err := newer.DB().Exec("INSERT INTO schema_migrations VALUES (999, 'future')")
	must(t, errors.Join(err, newer.Close()))

	const withLog = "CREATE TABLE t AS SELECT 1 AS i; PRAGMA disable_checkpoint_on_shutdown"
	link := filepath.Join(t.TempDir(), "link.duckdb")
	must(t, os.Symlink(database(withLog), link))

	for path, want := range map[string]string{
		text:                                  "not a Sismo warehouse",
		database("CREATE TABLE t (i INT)"):    "not a Sismo warehouse",
		database("CREATE VIEW v AS SELECT 1"): "not a Sismo warehouse",
		database("CREATE TABLE schema_migrations AS SELECT 1 AS version, 'users' AS name"): "not a Sismo warehouse",
		database(withLog): "not a Sismo warehouse",
		link:              "not a Sismo warehouse",
		newer.Path():      "newer Sismo",
	} {
		before, err := os.ReadFile(path)
		must(t, err)
		if _, err := Open(t.Context(), path, Options{Create: true}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", path, err, want)
		}
		if after, _ := os.ReadFile(path); !bytes.Equal(before, after) {
			t.Errorf("%s was changed", path)
		}
	}
}

func TestMissingWarehouseIsNotCreated(t *testing.T) {
	dir := t.TempDir()
	_, err := Open(t.Context(), filepath.Join(dir, "x.duckdb"), Options{})
	if entries, _ := os.ReadDir(dir); !errors.Is(err, ErrMissing) || len(entries) > 0 {
		t.Errorf("got %v and %d files", err, len(entries))
	}
}

func TestDiscardRemovesOnlyANewFile(t *testing.T) {
	skipIfShort(t)
	fresh, kept := create(t, "a.duckdb"), reopen(t, create(t, "b.duckdb"), Options{Create: true})
	must(t, errors.Join(fresh.Discard(), kept.Discard()))
	if _, err := os.Stat(fresh.Path()); err == nil {
		t.Error("the new file is still there")
	}
	_, err := os.Stat(kept.Path())
	must(t, err)
}

func TestSecondOpenInOneProcessIsRefused(t *testing.T) {
	_, err := Open(t.Context(), create(t, "a.duckdb").Path(), Options{})
	if locked := new(LockedError); !errors.As(err, &locked) {
		t.Errorf("got %v", err)
	}
}

func TestFailedMigrationChangesNothing(t *testing.T) {
	w := create(t, "a.duckdb")
	broken := append(migrations(), migration{"broken", "DELETE FROM events; SELECT no_such_column"})
	if w.migrate(t.Context(), Version(), broken) == nil {
		t.Fatal("the migration passed")
	}
	if got := scalar(t, w, "SELECT count(*) FROM events"); got != "1" {
		t.Errorf("%s events are left", got)
	}
}

func TestSettingsFollowConfigAndFlags(t *testing.T) {
	skipIfShort(t)
	w := create(t, "a.duckdb")
	for i, step := range []struct{ config, flags, want Settings }{
		{Settings{"a": "1", "b": "2"}, Settings{"c": "3"}, Settings{"a": "1", "b": "2", "c": "3"}},
		{nil, nil, Settings{"a": "1", "b": "2", "c": "3"}},
		{Settings{"a": "1"}, Settings{"a": "9"}, Settings{"a": "9", "c": "3"}},
		{Settings{"a": "1"}, Settings{"c": ""}, Settings{"a": "1"}},
	} {
		must(t, w.Configure(t.Context(), step.config, step.flags))
		if w = reopen(t, w, Options{Threads: 1}); !maps.Equal(w.Settings(), step.want) {
			t.Errorf("step %d: got %v, want %v", i, w.Settings(), step.want)
		}
	}
}

func TestDeclareAddsColumnsAndKeepsRows(t *testing.T) {
	w := create(t, "a.duckdb")
	var grown []string
	declare := func(tables ...Table) {
		must(t, w.Declare(t.Context(), tables, func(_ *Tx, table string) error {
			grown = append(grown, table)
			return nil
		}))
	}
	table := Table{Name: "r", Description: "It's a result.", Columns: []Column{{"a", "INTEGER", "First."}}}
	view := Table{Name: "v", Description: "A view.", Query: "SELECT a FROM r", Columns: table.Columns}
	declare(table, view)
	declare(table, view)
	_, err := w.DB().Exec("INSERT INTO r VALUES (7)")
	must(t, err)
	table.Columns = append(table.Columns, Column{"b", "DOUBLE", "Second."})
	declare(table, view)
	w = reopen(t, w, Options{ReadOnly: true})
	if got := scalar(t, w, "SELECT a FROM v WHERE (SELECT b FROM r) IS NULL"); got != "7" || len(grown) != 2 {
		t.Errorf("got row %s; grown: %v", got, grown)
	}
	tables, err := w.Dictionary(t.Context())
	must(t, err)
	for _, table := range tables {
		for _, c := range table.Columns {
			if table.Description == "" || c.Description == "" {
				t.Errorf("%s.%s lacks a comment", table.Name, c.Name)
			}
		}
	}
}

func TestAMemoSetAsideLeavesTheRunsOwn(t *testing.T) {
	path := filepath.Join(t.TempDir(), "test.duckdb")
	for i, step := range []struct {
		aside, intact bool
		recalls       int
	}{{false, false, 0}, {true, true, 1}, {true, true, 2}, {false, false, 1}, {true, true, 4}} {
		w, err := Open(t.Context(), path, Options{Create: true, Memo: true, Threads: 1})
		must(t, err)
		if step.aside {
			w.Memo().SetAside()
		}
		var got int
		if w.Memo().Recall("step", &got); got != step.recalls || w.Memo().Intact() != step.intact {
			t.Errorf("step %d recalls step %d, intact: %t", i+1, got, w.Memo().Intact())
		}
		w.Memo().Remember("step", i+1)
		_, err = w.DB().Exec("CREATE OR REPLACE TABLE written AS SELECT 1")
		must(t, errors.Join(err, w.SaveMemo(t.Context()), w.Close()))
	}
}

func TestAMemoIsIntactUntilAnyClientWrites(t *testing.T) {
	path := filepath.Join(t.TempDir(), "test.duckdb")
	w, err := Open(t.Context(), path, Options{Create: true, Memo: true, Threads: 1})
	must(t, err)
	must(t, errors.Join(w.SaveMemo(t.Context()), w.Close()))
	info, err := os.Stat(path)
	must(t, err)
	for _, step := range []struct {
		statement string
		holds     bool
	}{
		{"FROM events", true},
		{"PRAGMA disable_checkpoint_on_shutdown; UPDATE events SET name = upper(name)", false},
		{"CHECKPOINT", false},
	} {
		client, err := sql.Open("duckdb", path)
		must(t, err)
		_, err = client.Exec(step.statement)
		must(t, errors.Join(err, client.Close(), os.Chtimes(path, info.ModTime(), info.ModTime())))
		if ReadMemo(path).Intact() != step.holds {
			t.Errorf("after %s the memo should be intact: %t", step.statement, step.holds)
		}
	}
}
