package schema

import (
	"bytes"
	"database/sql"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

const sharedWarehouse = `
	INSERT INTO payments (date, sender, receiver, amount, id) VALUES ('2008-09-15', 'A', 'B', 5, 'a secret folio');
	INSERT INTO loads VALUES (1, '2008-09-16', 'payments', 1, 1);
	INSERT INTO replaced_rows (load_id, payments) SELECT 1, payments FROM payments;
	CREATE TABLE results AS SELECT DATE '2008-01-01' + i::INT AS date, i::DOUBLE AS x FROM range(100) r(i);
	CREATE SCHEMA "our ""own""";
	CREATE TYPE mood AS ENUM ('calm', 'tense');
	CREATE TABLE "our ""own""".banks (code VARCHAR PRIMARY KEY, "a b" INT, twice INT AS (2 * "a b"), m mood DEFAULT 'calm');
	CREATE TABLE "our ""own""".a_notes (code VARCHAR REFERENCES "our ""own""".banks (code));
	INSERT INTO "our ""own""".banks VALUES ('A', 21, 'tense'); INSERT INTO "our ""own""".a_notes VALUES ('A');
	CREATE MACRO half(x) AS x / 2;
	CREATE MACRO sent(who) AS TABLE FROM payments WHERE sender = who;
	CREATE VIEW halves AS SELECT half(x) AS h FROM results;
	COMMENT ON VIEW halves IS 'Ours'; COMMENT ON COLUMN halves.h IS 'Half of x';
	CREATE VIEW turnover AS SELECT sum(amount) AS total FROM payments;
	CREATE TABLE gone (x INT); CREATE VIEW broken AS FROM gone; DROP TABLE gone`

func TestPublish(t *testing.T) {
	skipIfShort(t)
	w := create(t, "w.duckdb")
	path := filepath.Join(t.TempDir(), "it's a copy.duckdb")
	change := func(statements string) {
		t.Helper()
		_, err := w.DB().Exec(statements)
		must(t, err)
	}
	publish := func(payments bool) *Warehouse {
		t.Helper()
		if changed, err := w.Publish(t.Context(), path, payments); err != nil || !changed {
			t.Fatalf("changed is %v: %v", changed, err)
		}
		c, err := Open(t.Context(), path, Options{ReadOnly: true, Threads: 1})
		must(t, err)
		return c
	}
	same := func(c *Warehouse, queries ...string) {
		t.Helper()
		for _, query := range queries {
			query = "SELECT list(t ORDER BY t)::VARCHAR FROM (" + query + ") t"
			if got, want := scalar(t, c, query), scalar(t, w, query); got != want {
				t.Errorf("%s: the copy gives %s, the warehouse %s", query, got, want)
			}
		}
		must(t, c.Close())
	}
	const banks = `"our ""own""".banks`

	change(sharedWarehouse)
	c := publish(false)
	for _, query := range []string{"SELECT count(*) FROM payments", "SELECT count(*) FROM payments WHERE date = '2008-09-15'",
		"FROM turnover", "FROM sent('A')", "SELECT count(payments) FROM replaced_rows"} {
		if _, err := c.DB().Exec(query); !LacksPayments(err) {
			t.Errorf("%s gave %v", query, err)
		}
	}
	same(c, "FROM halves", "FROM "+banks, "SELECT count(*) FROM rejected_rows")
	if content, _ := os.ReadFile(path); bytes.Contains(content, []byte("secret folio")) {
		t.Error("a payment is in the copy's bytes")
	}
	if info, _ := os.Stat(path); info.Mode()&0o222 != 0 {
		t.Errorf("the copy's mode is %v", info.Mode())
	}
	if changed, err := w.Publish(t.Context(), path, false); err != nil || changed {
		t.Errorf("with nothing new, changed is %v: %v", changed, err)
	}

	// A few dates change. Only a patch keeps the first row where it was.
	change(`UPDATE results SET x = 1 - x WHERE x IN (0, 1); DELETE FROM results WHERE x = 50; UPDATE events SET name = 'L';
		INSERT INTO results VALUES (NULL, 7), ('2009-01-01', 8); INSERT INTO loaded_codes VALUES ('A')`)
	c = publish(false)
	if first := scalar(t, c, "SELECT x FROM results LIMIT 1"); first != "2" {
		t.Errorf("the copy was not patched: it starts with %s", first)
	}
	same(c, "FROM results", "FROM events", "FROM loaded_codes")

	// The foreign key stops a patch.
	change("INSERT INTO " + banks + " VALUES ('B', 1, 'calm')")
	same(publish(false), "FROM "+banks)

	change("CREATE OR REPLACE MACRO half(x) AS x / 3")
	same(publish(false), "FROM halves")

	// What another client does to the copy does not last.
	must(t, os.Chmod(path, 0o600))
	if _, err := Open(t.Context(), path, Options{}); err == nil || !strings.Contains(err.Error(), "is a published copy") {
		t.Errorf("opening the copy for writing gave %v", err)
	}
	client, err := sql.Open("duckdb", path)
	must(t, err)
	_, err = client.Exec("PRAGMA disable_checkpoint_on_shutdown; DELETE FROM results")
	must(t, err)
	must(t, client.Close())
	same(publish(false), "FROM results")

	c = publish(true)
	want, err := w.Dictionary(t.Context())
	must(t, err)
	got, err := c.Dictionary(t.Context())
	must(t, err)
	got = slices.DeleteFunc(got, func(t Table) bool { return strings.HasPrefix(t.Name, "sismo_copy") })
	if !reflect.DeepEqual(got, want) {
		t.Errorf("the copy's dictionary is\n%v, want\n%v", got, want)
	}
	same(c, "FROM turnover", "FROM sent('A')", "FROM replaced_rows")

	dir := filepath.Dir(w.Path())
	text, link, other := filepath.Join(dir, "notes.csv"), filepath.Join(dir, "link"), create(t, "other.duckdb")
	must(t, os.WriteFile(text, []byte("a,b\n1,2\n"), 0o600))
	must(t, os.Link(w.Path(), link))
	if _, err := other.Publish(t.Context(), path, false); err == nil || !strings.Contains(err.Error(), "the copy of another warehouse") {
		t.Errorf("another warehouse's copy gave %v", err)
	}
	must(t, other.Close())
	for target, want := range map[string]string{
		w.Path(): "is the warehouse", link: "is the warehouse", w.Path() + ".wal": "is the warehouse",
		text: "not a copy", dir: "not a copy", other.Path(): "not a copy", filepath.Join(dir, "no", "such"): "make that folder",
	} {
		if _, err := w.Publish(t.Context(), target, false); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("publishing to %s gave %v", target, err)
		}
	}
	if left, _ := os.ReadDir(filepath.Dir(path)); len(left) != 1 {
		t.Errorf("beside the copy lie %v", left)
	}
}
