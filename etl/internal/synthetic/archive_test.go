package synthetic

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
)

func TestBytesDependOnSeedButNotOnCoresOrTo(t *testing.T) {
	o := between("2008-08-25", "2008-09-17")
	first := contents(t, write(t, o).dir)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	if !maps.Equal(first, contents(t, write(t, o).dir)) {
		t.Error("one core wrote other bytes")
	}
	longer := contents(t, write(t, between("2008-08-25", "2008-11-05")).dir)
	for name, text := range first {
		if !strings.HasPrefix(longer[name], text) {
			t.Errorf("%s changed with To", name)
		}
	}
	o.Seed++
	const name = "payments/2008/synthetic-payments-2008-09.csv"
	if contents(t, write(t, o).dir)[name] == first[name] {
		t.Error("another seed wrote the same payments")
	}
}

func TestEveryTableHasRowsAtAnyDateAndSize(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	for _, c := range []struct {
		date                          string
		banks, participants, payments int
	}{{"1900-01-02", 5, 5, 50}, {"1969-12-30", 40, 43, 2000}, {"2013-06-05", 400, 0, 2000}, {"2099-12-31", 6, 300, 50}} {
		o := between(c.date, c.date)
		o.Banks, o.Participants, o.PaymentsPerDay = c.banks, c.participants, c.payments
		a := write(t, o)
		members := map[string]bool{"": true}
		for _, r := range a.byDate(t, "institutions", nil)[""] {
			members[r["institution"]] = true
		}
		for table, column := range map[string]string{"exposures": "amount", "payments": "amount", "loans": "amount", "balance_sheets": "credit_line"} {
			rows := a.byDate(t, table, nil)[c.date]
			if len(rows) == 0 {
				t.Errorf("%v: no %s", c, table)
			}
			for _, r := range rows {
				from, to := r["lender"]+r["sender"]+r["institution"], r["borrower"]+r["receiver"]
				if amount := r.number(t, column); amount < 0.01 || amount > 1e13 || from == to || !members[from] || !members[to] {
					t.Fatalf("%v: bad row in %s: %v", c, table, r)
				}
			}
		}
	}
}

func speiSize(from, to string) Options {
	o := between(from, to)
	o.Participants, o.PaymentsPerDay = 98, 895_000
	return o
}

func TestSizeOfSPEI(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	text := contents(t, write(t, speiSize("2013-06-05", "2013-06-05")).dir)["payments/2013/synthetic-payments-2013-06-05.csv"]
	_, body, _ := strings.Cut(text, "\n")
	arcs, times, senders, count := map[link]bool{}, map[string]bool{}, map[string]bool{}, 0.0
	var f []string
	for line := range strings.Lines(body) {
		f = slices.AppendSeq(f[:0], strings.SplitSeq(line, ","))
		times[f[2]], arcs[link{f[3], f[4]}] = true, true
		count++
	}
	for arc := range arcs {
		senders[arc.from] = true
	}
	within(t, "payments", count, 0.9*895_000, 1.1*895_000)
	within(t, "senders", float64(len(senders)), 95, 98)
	within(t, "arcs", float64(len(arcs)), 2200, 2800)
	within(t, "cycles", float64(len(times)), 2000, 5000)
}

func TestWritingAgainReplacesOnlyItsOwnFiles(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "a [1] *")
	if _, err := Write(t.Context(), dir, between("2009-10-29", "2009-11-03"), nil); err != nil {
		t.Fatal(err)
	}
	const own = "payments/2009/mine.csv"
	if err := os.WriteFile(filepath.Join(dir, own), []byte("kept"), 0o644); err != nil {
		t.Fatal(err)
	}
	o, steps := between("2007-01-02", "2007-01-03"), ""
	if _, err := Write(t.Context(), dir, o, func(done, total int) { steps += fmt.Sprintf("%d/%d ", done, total) }); err != nil {
		t.Fatal(err)
	}
	want := contents(t, write(t, o).dir)
	want[own] = "kept"
	if !maps.Equal(contents(t, dir), want) {
		t.Error("the folder is not the new archive plus the user's file")
	}
	if steps != "1/7 2/7 3/7 4/7 5/7 6/7 7/7 " {
		t.Errorf("progress was %q", steps)
	}
}

func TestWriteFailures(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if _, err := Write(ctx, t.TempDir(), Defaults(), func(int, int) { cancel() }); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: got %v", err)
	}
	file := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(file, nil, 0o644); err != nil {
		t.Fatal(err)
	}
	if _, err := Write(t.Context(), file, Defaults(), nil); err == nil || !strings.Contains(err.Error(), "choose a folder") {
		t.Errorf("a file for a folder: got %v", err)
	}
}

func TestErrorsNameTheFlag(t *testing.T) {
	sized := func(banks, participants, payments int) Options {
		o := Defaults()
		o.Banks, o.Participants, o.PaymentsPerDay = banks, participants, payments
		return o
	}
	for want, o := range map[string]Options{
		"--from 0001-01-01 is out":     {},
		"--to 2100-01-01 is out":       between("2005-01-03", "2100-01-01"),
		"--to 2005-01-02 is before":    between("2005-01-03", "2005-01-02"),
		"no business day":              between("2005-01-08", "2005-01-09"),
		"--banks 4":                    sized(4, 43, 2000),
		"--participants 43 is below":   sized(400, 43, 2000),
		"--participants 2001 is too":   sized(40, 2001, 2000),
		"--payments-per-day -1 is out": sized(40, 43, -1),
	} {
		if _, err := Write(t.Context(), t.TempDir(), o, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func BenchmarkWrite(b *testing.B) {
	for name, o := range map[string]Options{"default": Defaults(), "spei-4-days": speiSize("2013-06-03", "2013-06-06")} {
		b.Run(name, func(b *testing.B) {
			dir := b.TempDir()
			for b.Loop() {
				if _, err := Write(b.Context(), dir, o, nil); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
