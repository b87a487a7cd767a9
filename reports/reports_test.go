package reports

import (
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestEmptyWarehouseNamesTheRemedyAndWritesNothing(t *testing.T) {
	for _, tables := range []string{"SELECT 1", resultTables} {
		out := filepath.Join(t.TempDir(), "site")
		_, err := Build(t.Context(), warehouse(t, tables), Options{Out: out})
		if err == nil {
			t.Fatal("an empty warehouse made a report")
		}
		contains(t, err.Error(), "no data", "sismo load")
		if _, err := os.Stat(out); err == nil {
			t.Error("the folder was made")
		}
	}
}

func TestLoadedDataWithoutResultsSayWhatToRun(t *testing.T) {
	w := warehouse(t, "INSERT INTO exposures (date, lender, borrower, amount) "+
		"VALUES ('2020-01-03', 'A', 'B', 1), ('2020-01-03', 'B', 'A', 1), ('2020-01-10', 'A', 'B', 1)")
	files := contents(t, build(t, w))
	contains(t, files["index.html"], "sismo compute networks", "sismo load payments FILE", "No reporting unit is set")
	contains(t, files["data/index.coverage-inputs.csv"], "exposures,3,2,2020-01-03,2020-01-10,7\npayments,0,0,,,\n")
	lacks(t, files["index.html"], "Synthetic")
}

func TestEventWords(t *testing.T) {
	cases := map[string]struct{ rows, want, unwanted string }{
		"quarterly": {"('2008-06-30', 80), ('2008-09-30', 100), ('2008-12-31', 75)",
			"Volume fell 25.0% in the quarter after the event, from 100 on 30 Sep 2008 to 75.0 on 31 Dec 2008. " +
				"In the quarter of the event, volume rose 25.0%, from 80.0 on 30 Jun 2008.", "averaging"},
		"monthly": {"('2008-08-31', 1), ('2008-09-30', 200), ('2008-10-31', 200)", "Volume was unchanged in the month after", "quarter after"},
		"missing_quarter": {"('2008-03-31', 1), ('2008-06-30', 80), ('2008-09-30', 100), ('2009-03-31', 75)",
			"In the quarter of the event, volume rose 25.0%", "quarter after"},
		"weekly_no_date_on_the_event": {"('2008-09-05', 10), ('2008-09-12', 30), ('2008-09-19', 20), ('2008-09-26', 40)",
			"Volume was 50.0% higher after the event, averaging 30.0 against 20.0 before it. The comparison covers 5 Sep 2008 to 26 Sep 2008.", "week after"},
		"from_zero":    {"('2008-09-12', 0), ('2008-09-15', 5)", "The number of links averaged 5.0", "Volume was"},
		"after_events": {"('2009-09-12', 1), ('2009-09-15', 5)", "400.0% since 12 Sep 2009", "after the event"},
		"one_date":     {"('2008-09-15', 5)", "One date: 15 Sep 2008.", "Before and after"},
	}
	statements := []string{resultTables}
	for name, c := range cases {
		statements = append(statements, volumes(name, c.rows))
	}
	files := contents(t, build(t, warehouse(t, statements...)))
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			page := files["network-"+name+".html"]
			contains(t, page, c.want, "This measure is undefined on every date")
			lacks(t, page, c.unwanted)
		})
	}
}

func TestDailySite(t *testing.T) {
	skipIfShort(t)
	w := warehouse(t, resultTables, daily("payments", "payments", "amount"), daily("tally", "payments", "count"),
		setting("synthetic", "true"), setting("unit", "MXN thousands"), "INSERT INTO events (date, name) VALUES ('2008-10-01', 'A rescue')")
	day := time.Date(2010, 12, 31, 0, 0, 0, 0, time.UTC)
	stale := Stale{Analysis: "networks", Scope: "tally", Dates: 2, First: day.AddDate(0, 0, -1), Last: day}
	files := contents(t, build(t, w, stale))

	contains(t, files["network-payments.html"], "25.0% lower after the event, averaging 3.00 tn against 4.00 tn", "part of the change: A rescue, 1 Oct 2008")
	// The 30 days to 16 September 2008 hold 20 business days at 4e9 and 2 at 3e9.
	contains(t, files["data/network-payments.size-volume.csv"], "2008-09-16,3000000000,3909090909.09\n")
	contains(t, files["network-tally.html"], "averaging 3.00 bn against 4.00 bn", "Sum over all links, transactions")
	for _, page := range []string{"index.html", "network-tally.html"} {
		contains(t, files[page], "Out of date", "for 2 dates, from 30 Dec 2010 to 31 Dec 2010")
	}
	lacks(t, files["network-payments.html"], "Out of date")
	for name, content := range files {
		if strings.HasSuffix(name, ".html") {
			contains(t, content, "Synthetic data")
			if len(content) > 1_000_000 {
				t.Errorf("%s has %d bytes", name, len(content))
			}
		}
	}
	if !maps.Equal(files, contents(t, build(t, w, stale))) {
		t.Error("the same warehouse gave other bytes")
	}
}

func TestUnfinishedPeriodIsNamed(t *testing.T) {
	w := warehouse(t, resultTables, volumes("monthly", "('2020-01-31', 9), ('2020-02-29', 1)"),
		"INSERT INTO exposures (date, lender, borrower, amount) VALUES ('2020-02-04', 'A', 'B', 1)")
	contains(t, contents(t, build(t, w))["network-monthly.html"], "The data end on 4 Feb 2020")
}

func TestStructureTableHoldsMeans(t *testing.T) {
	files := contents(t, build(t, warehouse(t, resultTables, volumes("exposures", "('2020-01-01', 1e6), ('2020-01-02', 4e6)"),
		volumes("=1+1", "('2020-01-01', 7)"))))
	contains(t, files["index.html"], `<th scope="row">Volume</th><td class="n">7.00</td><td class="n">2.50 mn</td>`)
	contains(t, files["data/index.structure-exposures.csv"], "\n'=1+1,3,", "\nexposures,3,,,,,5,,2500000,2\n")
}

func TestFailedQueryLeavesTheOldSite(t *testing.T) {
	rows := volumes("exposures", "('2020-01-01', 1)")
	out := build(t, warehouse(t, resultTables, rows))
	before := contents(t, out)
	_, err := Build(t.Context(), warehouse(t, resultTables, rows, setting("synthetic", "true"), "ALTER TABLE network_measures DROP assortativity"),
		Options{Out: out})
	if err == nil || !maps.Equal(before, contents(t, out)) {
		t.Errorf("the error is %v, and the site must be as it was", err)
	}
}

func TestPagesAreTheSameAtAnyThreadCount(t *testing.T) {
	skipIfShort(t)
	w := warehouse(t, resultTables, daily("payments", "payments", "amount"), daily("exposures", "exposures", "amount"),
		"INSERT INTO exposures (date, lender, borrower, amount) VALUES ('2009-12-31', 'A', 'B', 1)")
	var sites []map[string]string
	for _, threads := range []string{"1", "5"} {
		_, err := w.DB().ExecContext(t.Context(), "SET threads = "+threads)
		must(t, err)
		out := t.TempDir()
		_, err = Build(t.Context(), w, Options{Out: out, Period: "2009"})
		must(t, err)
		sites = append(sites, contents(t, out))
	}
	if len(sites[0]) < 30 || !maps.Equal(sites[0], sites[1]) {
		t.Errorf("the sites of %d and %d files differ", len(sites[0]), len(sites[1]))
	}
}
