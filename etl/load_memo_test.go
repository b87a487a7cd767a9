package etl_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"sismo/etl"
	"sismo/schema"
)

// A run takes the last one's counts of rows on trust only while nothing can have changed them.
func TestNightlyLoadsNoticeLostRows(t *testing.T) {
	skipIfShort(t)
	t.Chdir(t.TempDir())
	folder := etl.Source{Table: "payments", Paths: []string{"in"}}
	night := func(work func(d desk)) {
		t.Helper()
		d := desk{TB: t}
		var err error
		d.w, err = schema.Open(t.Context(), "test.duckdb", schema.Options{Create: true, Memo: true, Threads: 1})
		d.check(err)
		work(d)
		d.check(errors.Join(d.w.SaveMemo(t.Context()), d.w.Close()))
	}
	deliver := func(d desk, day int) etl.LoadResult {
		d.file("", fmt.Sprintf("in/%d.csv", day), paymentsCSV(day, 3))
		return d.load(folder)
	}
	night(func(d desk) { deliver(d, 0); deliver(d, 1) })
	night(func(d desk) {
		if r := deliver(d, 2); r.Unchanged != 2 || r.Files != 1 {
			t.Errorf("with the counts of the last run: %+v", r)
		}
		d.exec("DELETE FROM payments WHERE id = 'P000000001'")
		d.expectWarnings(d.load(folder), "0.csv had lost 1 row")
	})
	night(func(d desk) {
		d.load(folder)
		other := d.file("payments", "other.csv", strings.ReplaceAll(paymentsCSV(1, 3), "BANK", "CAJA"))
		other.Replace = true
		d.load(other)
	})
	night(func(d desk) { d.expectWarnings(d.load(folder), "1.csv lacks 3 rows") })
}
