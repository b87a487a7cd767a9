package schema

import (
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"testing"
)

// Each earlier format is made by its own migrations, given a row, and opened.
func TestEveryFormatMigratesWithItsRows(t *testing.T) {
	skipIfShort(t)
	for version := 1; version <= Version(); version++ {
		old := &Warehouse{path: filepath.Join(t.TempDir(), "old.duckdb"), release: func() {}}
		must(t, old.attach(t.Context(), false, Options{Threads: 1}))
		must(t, old.migrate(t.Context(), 0, migrations()[:version]))
		_, err := old.db.Exec("INSERT INTO payments (date, sender, receiver, amount) VALUES ('2008-09-15', '00012', 'NA', 1234.567)")
		must(t, err)
		w := reopen(t, old, Options{ReadOnly: true, Threads: 1})
		got, err := w.formatVersion(t.Context())
		must(t, err)
		if row := scalar(t, w, "SELECT concat_ws(' ', date, sender, receiver, amount) FROM payments"); got != Version() || row != "2008-09-15 00012 NA 1234.567" {
			t.Errorf("format %d opened as format %d with the row %q", version, got, row)
		}
	}
}

// Warehouses in use were made by these texts, so a change needs a new migration.
func TestReleasedMigrationsAreNeverEdited(t *testing.T) {
	for i, want := range []string{"b28429c2a99f0cfb", "08b8982902adb3f7"} {
		m := migrations()[i]
		if got := fmt.Sprintf("%.8x", sha256.Sum256([]byte(m.sql))); got != want {
			t.Errorf("migration %s has been edited", m.name)
		}
	}
}
