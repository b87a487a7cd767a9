package analytics

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"strings"
	"testing"
	"time"

	"sismo/analytics/internal/analysis/contagion"
	"sismo/analytics/internal/analysis/groups"
	"sismo/analytics/internal/analysis/networks"
	"sismo/analytics/internal/engine"
	"sismo/analytics/internal/facts"
	"sismo/analytics/internal/lab"
)

var (
	newLab = lab.For(catalogue)
	// newFactsLab is for tests of how facts are read, and has only the stages whose results show that.
	newFactsLab = lab.For(facts.Catalogue([]*engine.Analysis{networks.Analysis.With(groups.Analysis), contagion.Analysis}))
)

func TestMain(m *testing.M) { lab.Main(m) }

func TestOnlyAffectedDatesAreComputed(t *testing.T) {
	lab.SkipIfShort(t)
	l := newLab(t, "INSERT INTO "+lab.Claims+" "+lab.RandomExposures(20))
	l.Set("preferences.window", "3")
	for _, step := range []struct {
		name   string
		change func()
		want   int
	}{
		{"first run", func() {}, 20},
		{"no change", func() {}, 0},
		{"a column that no result uses", func() { l.Exec("UPDATE exposures SET currency = 'USD'") }, 0},
		{"the same setting in other words", func() { l.Set("centrality.damping", "0.850") }, 0},
		{"a corrected date and the three windows that hold it", func() { l.Exec("UPDATE exposures SET amount = amount + 1 WHERE date = '2008-09-05'") }, 4},
		{"a new last date", func() { l.Exec(lab.Insert(lab.Claims, "'2008-09-21', 'B1', 'B2', 1")) }, 1},
		{"a member from the 20th", func() { l.Exec(lab.Insert("institutions (institution, active_from)", "'new', '2008-09-20'")) }, 2},
		{"a deleted date's three windows", func() { l.Exec("DELETE FROM exposures WHERE date = '2008-09-10'") }, 3},
		{"a setting", func() { l.Set("centrality.damping", "0.8") }, 20},
		{"lost records", func() { l.Exec("DELETE FROM computations") }, 20},
		{"an emptied result", func() { l.Exec("DELETE FROM network_measures") }, 20},
		{"one result deleted", func() { l.Exec("DELETE FROM links WHERE date = '2008-09-03' AND source = 'B1'") }, 1},
		{"records with no count of rows", func() { l.Exec("UPDATE computations SET row_count = NULL") }, 0},
		{"a result deleted since", func() { l.Exec("DELETE FROM node_measures WHERE date = '2008-09-04' AND institution = 'B1'") }, 1},
		{"a dropped table", func() { l.Exec("DROP TABLE node_measures") }, 20},
	} {
		step.change()
		if got := l.Compute("networks")["exposures"]; got != step.want {
			t.Errorf("%s: %d dates computed, want %d", step.name, got, step.want)
		}
	}

	// Step by step has led to what one run gives.
	fresh := newLab(t, "INSERT INTO "+lab.Claims+" "+lab.RandomExposures(20), "UPDATE exposures SET amount = amount + 1 WHERE date = '2008-09-05'",
		lab.Insert(lab.Claims, "'2008-09-21', 'B1', 'B2', 1"), "DELETE FROM exposures WHERE date = '2008-09-10'",
		lab.Insert("institutions (institution, active_from)", "'new', '2008-09-20'"))
	fresh.Set("preferences.window", "3", "centrality.damping", "0.8")
	fresh.Compute("networks")
	l.ExpectSameResults(fresh)
}

func TestResultsIgnoreWorkersAndRowOrder(t *testing.T) {
	lab.SkipIfShort(t)
	one := newLab(t, "INSERT INTO "+lab.Claims+" "+lab.RandomExposures(12)+" ORDER BY ALL")
	many := newLab(t, "INSERT INTO "+lab.Claims+" "+lab.RandomExposures(12)+" ORDER BY hash(amount)")
	_, err := one.Run(engine.Options{Workers: 1})
	_, err2 := many.Run(engine.Options{Workers: 5})
	one.Must(errors.Join(err, err2))
	one.ExpectSameResults(many)
}

func TestRangeAndStatus(t *testing.T) {
	l := newLab(t, "INSERT INTO "+lab.Claims+" "+lab.RandomExposures(10))
	l.Set("preferences.window", "1")
	day := func(d int) time.Time { return time.Date(2008, 9, d, 0, 0, 0, 0, time.UTC) }
	_, err := l.Run(engine.Options{Analyses: []string{"networks"}, To: day(6)})
	l.Must(err)
	l.Exec("DELETE FROM exposures WHERE date = '2008-09-02' AND lender = 'B1'")
	states, _, err := Status(t.Context(), l.W)
	l.Must(err)
	if want := (Freshness{Analysis: "networks", Scope: "exposures", Current: 4, Missing: 4, Outdated: 2, First: day(2),
		Last: day(10)}); states[0] != want {
		t.Errorf("got %+v, want %+v", states[0], want)
	}
}

func TestResultsGoWithTheirInputs(t *testing.T) {
	lab.SkipIfShort(t)
	l := newLab(t, "INSERT INTO "+lab.Claims+" "+lab.RandomExposures(3))
	l.Compute()
	l.Exec("DELETE FROM exposures")
	l.Compute()
	for name, rows := range l.Results() {
		if len(rows) > 0 {
			t.Errorf("%s keeps %d rows", name, len(rows))
		}
	}
	if _, err := l.Run(engine.Options{}); err == nil || !strings.Contains(err.Error(), "sismo load") {
		t.Errorf("an empty warehouse gave %v", err)
	}
}

func TestCancelledRunIsFinishedByTheNext(t *testing.T) {
	lab.SkipIfShort(t)
	l, whole := newLab(t, "INSERT INTO "+lab.Claims+" "+lab.RandomExposures(12)), newLab(t, "INSERT INTO "+lab.Claims+" "+lab.RandomExposures(12))
	l.Threads(2)
	ctx, cancel := context.WithCancel(t.Context())
	_, err := Compute(ctx, l.W, Options{Progress: func(_ string, done, total int) {
		if done > 1 && done < total {
			cancel()
		}
	}})
	if cancel(); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	l.Compute()
	whole.Compute()
	l.ExpectSameResults(whole)
}

func TestEveryColumnIsDescribedAndFinite(t *testing.T) {
	lab.SkipIfShort(t)
	l := newLab(t, "INSERT INTO "+lab.Claims+" "+lab.RandomExposures(2),
		lab.Insert(lab.Claims, "'2008-10-01', 'A', 'A', 1", "'2008-10-02', 'A', 'B', 1"))
	l.Compute()
	tables, err := l.W.Dictionary(t.Context())
	l.Must(err)
	for _, table := range tables {
		for _, c := range table.Columns {
			if table.Description == "" || c.Description == "" {
				t.Errorf("%s.%s lacks a comment", table.Name, c.Name)
			}
		}
	}
	for rows := range maps.Values(l.Results()) {
		for _, row := range rows {
			if strings.Contains(row+" ", " nan ") || strings.Contains(row+" ", "inf ") {
				t.Errorf("not finite: %s", row)
			}
		}
	}
}

// Only loads may write beside a memo, so a change by SQL shows which dates are not scanned again.
func TestARunScansOnlyWhatWasLoadedSinceTheLast(t *testing.T) {
	lab.SkipIfShort(t)
	payment := func(day, file int) string {
		return fmt.Sprintf("INSERT INTO payments (date, sender, receiver, amount, file_id) VALUES ('2008-09-0%d', 'A', 'B', 5, nullif(%d, 0));", day, file)
	}
	l := newFactsLab(t, payment(1, 0)+payment(2, 0)+payment(3, 0))
	const unseen = "UPDATE payments SET amount = amount + 1 WHERE date = '2008-09-01';"
	for _, step := range []struct {
		name, between, within, total string
	}{
		{"the first run", "", "", "15"},
		{"a load of an old date and a new one", "", unseen + payment(3, 1) + payment(4, 1), "25"},
		{"another writer", "UPDATE payments SET file_id = NULL", "", "26"},
		{"a load that drops rows", "", unseen + "DELETE FROM payments WHERE date = '2008-09-04'", "22"},
		{"a filter on other tables", "INSERT INTO settings VALUES ('networks.payments.filter', 'sender NOT IN (SELECT name FROM events)', 'flag')", "", "22"},
		{"and any change under it", "", unseen, "23"},
	} {
		if step.between != "" {
			l.Exec(step.between)
		}
		runWithMemo(&l, step.within, engine.Options{Analyses: []string{"networks"}, Networks: []string{"payments"}})
		if got := l.Rows("SELECT sum(amount)::INT FROM links")[0]; got != step.total {
			t.Errorf("%s: the links sum to %s, want %s", step.name, got, step.total)
		}
	}
}

// runWithMemo opens the warehouse again as a run does, writes in the place of its loads, and computes.
func runWithMemo(l *lab.Lab, loads string, o engine.Options) engine.Result {
	l.Reopen()
	l.Exec(loads + ";SELECT 1")
	result, err := l.Run(o)
	l.Must(errors.Join(err, l.W.SaveMemo(l.Context())))
	return result
}

// B merges into A on the 2nd. As above, a change by SQL beside the memo shows what is not scanned again.
func TestARunWithAffiliationsScansOnlyWhatWasLoaded(t *testing.T) {
	lab.SkipIfShort(t)
	const claims = "exposures (date, lender, borrower, amount, kind, file_id)"
	l := newFactsLab(t, lab.Insert(claims, "'2008-09-01', 'B', 'A', 1, 'fx', NULL", "'2008-09-02', 'B', 'A', 2, 'fx', NULL",
		"'2008-09-02', 'C', 'B', 4, 'fx', NULL"),
		lab.Insert("affiliations (institution, parent, relation, valid_from)", "'B', 'A', 'merger', '2008-09-02'"),
		lab.Insert("balance_sheets (date, institution, tier1_capital)", "'2008-09-01', 'A', 9", "'2008-09-01', 'B', 9", "'2008-09-01', 'C', 9"))
	l.Set("networks.exposures.by", "kind", "contagion.dates", "none",
		"networks.exposures_all_fx.enabled", "false", "networks.exposures_no_fx.enabled", "false")
	for _, step := range []struct{ name, between, within, want, lacking string }{
		{"the first run", "", "", "5 2 1 fx", ""},
		{"a load", "", "UPDATE exposures SET amount = 3 * amount, kind = 'repo', lender = replace(lender, 'C', 'X') WHERE date = '2008-09-02';" +
			lab.Insert(claims, "'2008-09-03', 'A', 'B', 10, 'fx', 1", "'2008-09-03', 'A', 'Y', 20, 'fx', 1"),
			"25 12 2 fx", "on 2008-09-03: balance_sheets lacks tier1_capital for Y"},
		{"another writer", "UPDATE exposures SET file_id = NULL", "", "33 16 2 fx,repo", "clearing on 2 dates"},
		{"a load of affiliations", "", "UPDATE affiliations SET valid_from = '2008-09-01'", "32 17 3 fx,repo", "clearing on 2 dates"},
		{"a load of the register", "", lab.Insert("institutions (institution, cls_from)", "'A', '2008-01-01'", "'Y', '2008-01-01'"),
			"12 17 3 repo", "on 2008-09-02: balance_sheets lacks tier1_capital for X"},
	} {
		l.Exec(step.between + ";SELECT 1")
		result := runWithMemo(&l, step.within, engine.Options{Analyses: []string{"networks", "contagion"}})
		l.Expect(`SELECT (SELECT sum(amount) FROM links WHERE network = 'exposures'), (SELECT sum(amount) FROM intragroup_business),
			(SELECT count(*) FROM group_members),
			(SELECT string_agg(network[11:], ',' ORDER BY network) FROM networks WHERE filter LIKE '%coalesce(kind, %')`, step.want)
		if !strings.Contains(fmt.Sprint(result.Skipped), step.lacking) {
			t.Errorf("%s: %q is not among %v", step.name, step.lacking, result.Skipped)
		}
	}
}
