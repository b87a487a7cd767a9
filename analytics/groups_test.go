package analytics

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"sismo/analytics/internal/engine"
	"sismo/analytics/internal/lab"
)

const (
	affiliations = "affiliations (institution, parent, relation, valid_from, valid_to)"
	capitals     = "balance_sheets (date, institution, tier1_capital, default_probability, credit_line)"
)

// groupFacts are synthetic facts of 12 banks on four days, with sheets on the first and the third.
var groupFacts = []string{
	"CREATE TABLE memory.random AS " + lab.RandomExposures(4),
	"INSERT INTO exposures (date, lender, borrower, amount, kind) SELECT *, if(hash(amount) % 3 = 0, 'fx', 'repo') FROM memory.random",
	"INSERT INTO loans (date, lender, borrower, amount, rate) SELECT *, 5 + hash(amount) % 9 / 4 FROM memory.random",
	`INSERT INTO payments (date, sender, receiver, amount, time)
		SELECT date, lender, borrower, amount * 100, TIME '08:00' + INTERVAL (hash(amount) % 30000) SECOND FROM memory.random`,
	`INSERT INTO balance_sheets SELECT DATE '2008-09-01' + d::INT, 'B' || i, 1e5 + 2e4 * i + d, 2e5 + 2e4 * i, 9e6 + 1e5 * i * i, 2e6 + d, 4e5, 1e6, 1e6,
		0.01, 0.02, 1e5 + i, 1e6 * i, NULL FROM range(12) a(i), range(0, 4, 2) b(d)`,
	`INSERT INTO institutions (institution, is_foreign, cls_from)
		SELECT 'B' || i, i % 3 = 0, if(i % 2 = 0, DATE '2008-01-01', NULL) FROM range(12) a(i)`,
}

func TestAffiliationsGiveTheResultsOfRecodedFacts(t *testing.T) {
	if testing.Short() {
		t.Skip("runs every analysis twice")
	}
	grouped := newLab(t, append(slices.Clone(groupFacts), lab.Insert(affiliations,
		"'B1', 'B0', 'alias', NULL, NULL",
		"'B2', 'B3', 'merger', '2008-09-03', NULL",
		"'B3', 'B4', 'subsidiary', NULL, NULL",
		"'B5', 'B4', 'subsidiary', NULL, '2008-09-02'",
		"'B7', 'H''s', 'subsidiary', '2008-09-03', NULL",
		"'B11', 'H''s', 'subsidiary', '2008-09-03', NULL"))...)

	const head = `CASE WHEN @ = 'B1' THEN 'B0' WHEN @ = 'B3' OR @ = 'B2' AND date >= '2008-09-03' OR @ = 'B5' AND date <= '2008-09-02' THEN 'B4'
		WHEN @ IN ('B7', 'B11') AND date >= '2008-09-03' THEN 'H''s' ELSE @ END`
	recoded := newLab(t, groupFacts...)
	for table, columns := range map[string][]string{"exposures": {"lender", "borrower"}, "loans": {"lender", "borrower"}, "payments": {"sender", "receiver"}} {
		for _, column := range columns {
			recoded.Exec("UPDATE " + table + strings.ReplaceAll(" SET @ = "+head, "@", column))
		}
		recoded.Exec("DELETE FROM " + table + " WHERE " + strings.Join(columns, " = "))
	}
	recoded.Exec(`INSERT INTO balance_sheets SELECT date, 'H''s', sum(COLUMNS('capital|assets|liabilities')), NULL, NULL,
			sum(loss_given_default), sum(credit_line), NULL FROM balance_sheets WHERE institution IN ('B7', 'B11') AND date = '2008-09-03' GROUP BY date`,
		"DELETE FROM balance_sheets WHERE institution <> "+strings.ReplaceAll(head, "@", "institution"),
		"DELETE FROM institutions WHERE institution IN ('B1', 'B3')",
		"UPDATE institutions SET active_to = '2008-09-02' WHERE institution IN ('B2', 'B7', 'B11')",
		"UPDATE institutions SET active_from = '2008-09-03' WHERE institution = 'B5'",
		lab.Insert("institutions (institution, is_foreign, active_from)", "'H''s', false, '2008-09-03'"))

	for _, l := range []lab.Lab{grouped, recoded} {
		l.Set("consolidate", "true", "networks.own.table", "exposures", "networks.own.filter", "lender = 'B4'",
			"losses.copulas", "none", "reconstruction.draws", "20", "tails.replicates", "1", "liquidity.failure_times", "09:00,12:00",
			"networks.exposures_all_fx.enabled", "false", "networks.exposures_no_fx.enabled", "false",
			"networks.payments_large.enabled", "false", "networks.payments_small.enabled", "false")
		l.Compute()
	}
	tables, err := grouped.W.Dictionary(t.Context())
	grouped.Must(err)
	apart := []string{"affiliations", "exposures", "payments", "loans", "balance_sheets", "institutions", "computations",
		"group_members", "group_sheets", "intragroup_business",
		"outage_watch"} // in which a merged bank has the history of both
	filled := 0
	for _, table := range tables {
		if query := "FROM " + table.Name + " ORDER BY ALL"; !slices.Contains(apart, table.Name) {
			want := recoded.Rows(query)
			if got := grouped.Rows(query); !slices.Equal(got, want) {
				t.Errorf("%s differs: %d rows against %d", table.Name, len(got), len(want))
			}
			filled += min(1, len(want))
		}
	}
	if filled < 60 {
		t.Errorf("only %d tables have rows to compare", filled)
	}
	recode := func(column string) string { return strings.ReplaceAll(head, "@", column) }
	grouped.Expect("SELECT date, institution, records, amount FROM intragroup_business WHERE fact_table = 'exposures' ORDER BY ALL",
		grouped.Rows(fmt.Sprintf("SELECT date, %s AS head, count(*), sum(amount) FROM exposures WHERE lender <> borrower AND head = %s GROUP BY ALL ORDER BY ALL",
			recode("lender"), recode("borrower")))...)
	grouped.Expect("SELECT date, institution, parent FROM group_members WHERE date = '2008-09-03' ORDER BY ALL",
		"2008-09-03 B1 B0", "2008-09-03 B11 H's", "2008-09-03 B2 B4", "2008-09-03 B3 B4", "2008-09-03 B7 H's")

	day := time.Date(2008, 9, 3, 0, 0, 0, 0, time.UTC)
	var answers [2]string
	for i, l := range []lab.Lab{grouped, recoded} {
		failed, err := StressDefault(t.Context(), l.W, DefaultStress{Date: day, Fail: []string{"B4"}})
		l.Must(err)
		stopped, err := StressPayments(t.Context(), l.W, PaymentStress{Date: day, Failures: []PaymentFailure{{Participant: "B4", At: "09:00"}}, Capped: true})
		l.Must(err)
		for _, told := range [][]string{failed.Assumptions, stopped.Assumptions} {
			text := fmt.Sprint(told)
			if (strings.Contains(text, "B2 as B4") && strings.Contains(text, "is left out") && strings.Contains(text, "summed for H's")) != (i == 0) {
				t.Errorf("the assumptions are %s", text)
			}
		}
		failed.Assumptions, stopped.Assumptions = nil, nil
		answers[i] = regexp.MustCompile(`0x[0-9a-f]+`).ReplaceAllString(fmt.Sprintf("%+v %+v", *failed, *stopped), "")
	}
	if answers[0] != answers[1] {
		t.Errorf("the stress questions give\n%s\nagainst\n%s", answers[0], answers[1])
	}
	grouped.Expect("SELECT count(*) FROM (FROM memory.random EXCEPT ALL SELECT date, lender, borrower, amount FROM exposures)", "0")
}

func TestAffiliationsMakeOnlyTheirDatesStale(t *testing.T) {
	lab.SkipIfShort(t)
	l := newLab(t, "INSERT INTO "+lab.Claims+" "+lab.RandomExposures(8),
		"INSERT INTO "+capitals+" SELECT '2008-09-01', 'B' || i, 1e5, NULL, NULL FROM range(12) a(i)",
		"INSERT INTO institutions (institution) SELECT 'B' || i FROM range(12) a(i)")
	l.Set("preferences.window", "1", "contagion.dates", "none")
	o := engine.Options{Analyses: []string{"networks", "contagion"}}
	_, err := l.Run(o)
	l.Must(err)
	const records = "SELECT analysis, stage, scope, date, inputs FROM computations ORDER BY ALL"
	before := l.Rows(records)
	drawsOnOthers := "'preferences'" // the stages whose result on one date rests on other dates
	for _, a := range catalogue.Analyses {
		for _, stage := range a.Stages {
			if stage.Whole || stage.Cumulative {
				drawsOnOthers += ", '" + stage.Name + "'"
			}
		}
	}
	for _, step := range []struct{ name, change, consolidate, want string }{
		{"a subsidiary that does not count", lab.Insert(affiliations, "'B1', 'B2', 'subsidiary', '2008-09-03', '2008-09-04'"), "false", ""},
		{"one that does, and has its own sheet again the day after", "SELECT 1", "true", "2008-09-03 2008-09-04 2008-09-05"},
		{"a merger", lab.Insert(affiliations, "'B3', 'B4', 'merger', '2008-09-07', NULL"), "true", "2008-09-07 2008-09-08"},
		{"an alias that no fact has", lab.Insert(affiliations, "'old', 'B5', 'alias', NULL, NULL"), "true", ""},
		{"none", "DELETE FROM affiliations", "true", "2008-09-03 2008-09-04 2008-09-07 2008-09-08"},
	} {
		l.Exec("CREATE OR REPLACE TABLE memory.earlier AS FROM computations", step.change)
		l.Set("consolidate", step.consolidate)
		_, err := l.Run(o)
		l.Must(err)
		got := l.Rows("SELECT DISTINCT date FROM (FROM computations EXCEPT FROM memory.earlier) WHERE stage NOT IN (" + drawsOnOthers + ") ORDER BY 1")
		if strings.Join(got, " ") != step.want {
			t.Errorf("%s: computed %v, want %s", step.name, got, step.want)
		}
	}
	l.Expect(records, before...)
	l.Expect("SELECT (SELECT count(*) FROM group_members) + (SELECT count(*) FROM group_sheets) + (SELECT count(*) FROM intragroup_business)", "0")
}

func TestSheetsOfGroups(t *testing.T) {
	lab.SkipIfShort(t)
	l := newFactsLab(t, lab.Insert("payments (date, sender, receiver, amount)", "'2008-02-20', 'X', 'Y', 1"))
	l.Set("consolidate", "true", "networks.payments.enabled", "false")
	for _, c := range []struct {
		name          string
		links, sheets []string
		closed        string
		want          []string
	}{
		{"an absorbed bank's last sheet is added until its successor reports", []string{"'A', 'B', 'merger', '2008-02-15', NULL"},
			[]string{"'2008-01-31', 'A', 1, 0.1, 10", "'2008-01-31', 'B', 2, 0.2, 20", "'2008-03-31', 'B', 4, 0.3, 40"}, "'A', '2008-02-14'",
			[]string{"2008-02-15 B true 0 3 NULL 30", "2008-03-31 B false 0 4 0.3 40"}},
		{"a new code takes over the sheet of the old", []string{"'A', 'B', 'merger', '2008-02-15', NULL"},
			[]string{"'2008-01-31', 'A', 1, 0.1, 10"}, "", []string{"2008-02-15 B true 0 1 0.1 10"}},
		{"aliases are one series, never a sum", []string{"'A', 'B', 'alias', NULL, NULL"},
			[]string{"'2008-01-31', 'A', 1, 0.1, 10", "'2008-02-29', 'A', 9, 0.9, 90", "'2008-02-29', 'B', 2, 0.2, 20"}, "",
			[]string{"2008-01-31 B false 0 1 0.1 10", "2008-02-29 B false 0 2 0.2 20"}},
		{"a subgroup's own sheet covers its members",
			[]string{"'A', 'B', 'subsidiary', NULL, NULL", "'B', 'H', 'subsidiary', NULL, NULL", "'C', 'H', 'subsidiary', NULL, NULL"},
			[]string{"'2008-01-31', 'A', 1, 0.1, 10", "'2008-01-31', 'B', 2, 0.2, 20", "'2008-01-31', 'C', 4, 0.3, NULL"}, "",
			[]string{"2008-01-31 H true 0 6 NULL NULL"}},
		{"a closed subsidiary leaves the sum", []string{"'A', 'H', 'subsidiary', NULL, NULL", "'B', 'H', 'subsidiary', NULL, NULL"},
			[]string{"'2008-01-31', 'A', 1, 0.1, 10", "'2008-01-31', 'B', 2, 0.2, 20"}, "'A', '2008-02-14'",
			[]string{"2008-01-31 H true 0 3 NULL 30", "2008-02-15 H true 0 2 0.2 20"}},
		{"a broker adds only its credit line, and a member with no sheet is counted",
			[]string{"'A', 'H', 'subsidiary', NULL, NULL", "'broker', 'H', 'subsidiary', NULL, NULL", "'C', 'H', 'subsidiary', NULL, NULL"},
			[]string{"'2008-01-31', 'A', 1, 0.1, 10", "'2008-01-31', 'broker', NULL, NULL, 5"}, "", []string{"2008-01-31 H true 1 1 0.1 15"}},
		{"a sold subsidiary has its sheet again", []string{"'A', 'B', 'subsidiary', NULL, '2008-02-14'"},
			[]string{"'2008-01-31', 'A', 1, 0.1, 10", "'2008-01-31', 'B', 2, 0.2, 20"}, "",
			[]string{"2008-01-31 B false 0 2 0.2 20", "2008-02-15 A false 0 1 0.1 10"}},
		{"a code used again does not", []string{"'A', 'B', 'merger', '2008-02-15', '2008-12-31'"},
			[]string{"'2008-01-31', 'A', 1, 0.1, 10", "'2008-02-15', 'B', 2, 0.2, 20"}, "", []string{"2008-02-15 B false 0 2 0.2 20"}},
	} {
		l.Exec("DELETE FROM affiliations; DELETE FROM balance_sheets; DELETE FROM institutions",
			lab.Insert(affiliations, c.links...), lab.Insert(capitals, c.sheets...))
		if c.closed != "" {
			l.Exec(lab.Insert("institutions (institution, active_to)", c.closed))
		}
		result, err := l.Run(engine.Options{Analyses: []string{"networks"}})
		l.Must(err)
		got := l.Rows(`SELECT date, institution, is_summed, unreported_members, tier1_capital::INT, default_probability, credit_line::INT
			FROM group_sheets ORDER BY ALL`)
		noted := strings.Contains(fmt.Sprint(result.Notes), "are summed")
		if !slices.Equal(got, c.want) || noted != strings.Contains(fmt.Sprint(c.want), "true") {
			t.Errorf("%s: got %q and the notes %q, want %q", c.name, got, result.Notes, c.want)
		}
	}
}

// The exposures of January still stand in March, by when A has merged into B and S has left C.
func TestStandingExposuresFollowTheGroupsOfTheDate(t *testing.T) {
	lab.SkipIfShort(t)
	l := newLab(t, lab.Insert(lab.Claims, "'2008-01-31', 'A', 'C', 3", "'2008-01-31', 'B', 'C', 4", "'2008-01-31', 'A', 'B', 50", "'2008-01-31', 'S', 'C', 9"),
		lab.Insert(affiliations, "'A', 'B', 'merger', '2008-02-15', NULL", "'S', 'C', 'subsidiary', NULL, '2008-02-20'"),
		`INSERT INTO balance_sheets (date, institution, tier1_capital, default_probability, loss_given_default)
			SELECT d::DATE, code, 6, 0.1, 10 FROM unnest(['2008-01-31', '2008-03-31']) a(d), unnest(['A', 'B', 'C', 'S']) b(code)
			WHERE code <> 'A' OR d = '2008-01-31'`)
	l.Set("consolidate", "true")
	l.Set("losses.copulas", "none")
	l.Compute("contagion", "losses")
	l.Expect("SELECT date, institution, failures FROM contagion_effects WHERE model = 'threshold' ORDER BY ALL",
		"2008-01-31 A 0", "2008-01-31 B 1", "2008-01-31 C 0", "2008-03-31 B 0", "2008-03-31 C 2", "2008-03-31 S 0")
	// Each pair's peak is the claim that stands, so stressing exposures changes nothing.
	l.Expect("SELECT count(*), count(DISTINCT round(mean, 9)) FROM loss_statistics WHERE date = '2008-03-31'", "2 1")

	// Without B's own sheet of March there is only a sum, which has no probability. Loading it is the remedy.
	l.Exec("CREATE TABLE memory.own AS FROM balance_sheets WHERE institution = 'B' AND date = '2008-03-31'",
		"DELETE FROM balance_sheets WHERE institution = 'B' AND date = '2008-03-31'")
	result, err := l.Run(engine.Options{Analyses: []string{"losses"}})
	l.Must(err)
	if !strings.Contains(fmt.Sprint(result.Skipped), "never summed, so load a sheet for the group B") {
		t.Errorf("skipped %v", result.Skipped)
	}
	l.Expect("SELECT DISTINCT date FROM loss_statistics", "2008-01-31")
	l.Exec("INSERT INTO balance_sheets FROM memory.own")
	l.Compute("losses")
	l.Expect("SELECT DISTINCT date FROM loss_statistics ORDER BY 1", "2008-01-31", "2008-03-31")

	between := time.Date(2008, 2, 16, 0, 0, 0, 0, time.UTC)
	_, err = StressDefault(t.Context(), l.W, DefaultStress{Date: between, Fail: []string{"A"}})
	if err == nil || !strings.Contains(err.Error(), `counts as "B"`) {
		t.Errorf("failing a bank that has merged gave %v", err)
	}
	r, err := StressDefault(t.Context(), l.W, DefaultStress{Date: between, Fail: []string{"C"}})
	l.Must(err)
	if text := fmt.Sprintf("%+v", r); !strings.Contains(text, "summed for B") || !strings.Contains(text, "2 rows worth 59") || len(r.Banks) != 2 {
		t.Errorf("got %s", text)
	}
}

func TestRegisterFollowsAffiliations(t *testing.T) {
	l := newFactsLab(t, "INSERT INTO "+lab.Claims+" SELECT DATE '2008-09-01' + d::INT, 'X', 'Y', 1 FROM range(4) a(d)",
		lab.Insert("institutions (institution, kind, active_from, active_to)", "'old', NULL, NULL, '2008-09-01'", "'new', NULL, '2008-09-02', NULL",
			"'A', NULL, NULL, NULL", "'B', NULL, NULL, '2008-09-03'", "'H', 'holding', NULL, NULL", "'S', NULL, '2008-09-02', NULL"),
		lab.Insert(affiliations, "'old', 'new', 'alias', NULL, NULL", "'A', 'B', 'merger', '2008-09-02', NULL", "'S', 'H', 'subsidiary', NULL, '2008-09-03'"))
	l.Set("consolidate", "true")
	l.Compute("networks")
	l.Expect("SELECT string_agg(institution, ',' ORDER BY institution) FROM node_measures WHERE institution NOT IN ('X', 'Y') GROUP BY date ORDER BY date",
		"A,B,new", "B,H,new", "B,H,new", "S,new")
}

func TestUnsoundAffiliationsStopAComputation(t *testing.T) {
	l := newLab(t, lab.Insert(lab.Claims, "'2008-01-31', 'A', 'B', 1"),
		lab.Insert(capitals, "'2008-01-31', 'A', 1, NULL, NULL", "'2008-01-31', 'B', 2, NULL, NULL"))
	for want, rows := range map[string][]string{
		"circle":         {"'A', 'B', 'alias', NULL, NULL", "'B', 'C', 'merger', '2008-01-01', NULL", "'C', 'B', 'subsidiary', NULL, NULL"},
		"two parents":    {"'A', 'B', 'subsidiary', NULL, NULL", "'A', 'C', 'subsidiary', '2009-01-01', NULL"},
		"different rows": {"'A', 'C', 'alias', NULL, NULL", "'B', 'C', 'alias', NULL, NULL"},
	} {
		l.Exec("DELETE FROM affiliations", lab.Insert(affiliations, rows...))
		if _, err := l.Run(engine.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestNotesOnGroups(t *testing.T) {
	lab.SkipIfShort(t)
	l := newLab(t, lab.Insert(lab.Claims, "'2008-03-31', 'A', 'B', 5", "'2008-06-30', 'A', 'B', 7", "'2008-06-30', 'B', 'C', 1"),
		lab.Insert(capitals, "'2008-03-31', 'A', 1, NULL, NULL", "'2008-03-31', 'B', 2, NULL, NULL", "'2008-06-30', 'B', 4, NULL, NULL"),
		lab.Insert(affiliations, "'A', 'B', 'merger', '2008-05-15', NULL", "'c', 'B', 'merger', '2030-01-01', NULL"))
	notes := func(analysis string) string {
		result, err := l.Run(engine.Options{Analyses: []string{analysis}})
		l.Must(err)
		return fmt.Sprint(result.Notes)
	}
	// The sum of the two sheets holds on no date of the data.
	if got := notes("contagion"); !strings.Contains(got, "left out of exposures: 1 row worth 7") || strings.Contains(got, "summed") {
		t.Errorf("got %s", got)
	}
	if got := notes("networks"); !strings.Contains(got, "affiliations names c, which") {
		t.Errorf("got %s", got)
	}
	l.Exec(lab.Insert("institutions (institution)", "'c'"))
	if got := notes("networks"); strings.Contains(got, "affiliations names") {
		t.Errorf("after following the remedy, got %s", got)
	}
}
