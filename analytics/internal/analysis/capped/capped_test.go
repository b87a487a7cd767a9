package capped

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	uncapped "sismo/analytics/internal/analysis/liquidity"
	"sismo/analytics/internal/engine"
	"sismo/analytics/internal/facts"
	"sismo/analytics/internal/lab"
)

var newLab = lab.For(facts.Catalogue([]*engine.Analysis{uncapped.Analysis.With(Analysis)}))

func TestMain(m *testing.M) { lab.Main(m) }

func TestStressPaymentsMatchesReference(t *testing.T) {
	lab.SkipIfShort(t)
	file := func(name string) string {
		return lab.CSV(lab.Shared(t, "reference/payments-day/"+name+".csv"), "all_varchar = true")
	}
	l := newLab(t, "INSERT INTO payments BY NAME FROM "+file("payments"))
	normal := l.Rows("SELECT institution, amount::DECIMAL(18, 2) FROM " + file("normal_liquidity"))
	var got []string
	for _, failed := range l.Rows("SELECT DISTINCT sender FROM payments") {
		for _, at := range l.Rows("SELECT DISTINCT failure_time FROM " + file("extraordinary_liquidity")) {
			r, err := StressPayments(t.Context(), l.Session(), PaymentStress{Failures: []PaymentFailure{{failed, at}}})
			l.Must(err)
			for _, p := range r.Participants {
				if row := fmt.Sprint(p.Institution, " ", p.Normal); !slices.Contains(normal, row) {
					t.Errorf("normal liquidity %s is not among %q", row, normal)
				}
				if p.Extraordinary > 0 {
					got = append(got, fmt.Sprintf("%s %s %s %s", at, failed, p.Institution, p.Extraordinary))
				}
			}
		}
	}
	slices.Sort(got)
	want := l.Rows("SELECT failure_time, failed, institution, amount::DECIMAL(18, 2) FROM " + file("extraordinary_liquidity") + " ORDER BY ALL")
	if len(want) == 0 || !slices.Equal(got, want) {
		t.Errorf("got %q\nwant %q", got, want)
	}
}

// The chain A → B → C → D: with no credit to speak of, each waits for the one before.
func TestCappedStage(t *testing.T) {
	l := newLab(t, `INSERT INTO payments (date, time, sender, receiver, amount)
		SELECT date, t, s, r, a FROM (VALUES ('2024-02-28'), ('2024-02-29'), ('2024-03-04')) days(date),
		(VALUES ('09:00', 'A', 'B', 100), ('10:00', 'B', 'C', 80), ('11:00', 'C', 'D', 60)) chain(t, s, r, a)`,
		lab.Insert("balance_sheets (date, institution, credit_line)", "'2024-01-31', 'A', 0", "'2024-01-31', 'B', 30", "'2024-03-01', 'C', 10"))
	expectSkip := func(words string) {
		t.Helper()
		result, err := l.Run(engine.Options{Analyses: []string{"liquidity"}})
		l.Must(err)
		if !slices.ContainsFunc(result.Skipped, func(s engine.Skip) bool { return strings.Contains(s.Reason, words) }) {
			t.Errorf("no skip says %q: %v", words, result.Skipped)
		}
	}
	const dates = "SELECT DISTINCT date FROM capped_failures ORDER BY date"

	expectSkip("credit_line is missing or negative (on 2024-02-29 for C)")
	l.Expect("SELECT date, failure_time, failed, withheld, delayed, unsettled, unsettled_share, mean_delay, hit_first_hand, hit_second_hand "+
		"FROM capped_failures WHERE failed < 'C' ORDER BY ALL",
		"2024-03-04 06:00:00 A 100 0 140 0.58333333333 NULL 1 1", "2024-03-04 06:00:00 B 80 0 60 0.25 NULL 1 0")
	l.Expect("SELECT failed, institution, hit, unsettled, missed_from_failed, missed_from_others FROM capped_effects ORDER BY ALL",
		"A B first-hand 80 100 0", "A C second-hand 60 0 80", "B C first-hand 60 80 0")

	l.Exec("UPDATE balance_sheets SET credit_line = 80 WHERE institution = 'B'")
	l.Compute("liquidity")
	l.Expect("SELECT unsettled, peak_credit FROM capped_failures WHERE failed = 'A'", "0 80")

	l.Set(cappedCreditLine.Key, "0", cappedFailureTime.Key, "09:30")
	l.Compute("liquidity")
	l.Expect("SELECT date, failure_time, withheld FROM capped_failures WHERE failed = 'A' ORDER BY date", "2024-02-29 09:30:00 0",
		"2024-03-04 09:30:00 0")

	l.Set(cappedDates.Key, "all")
	l.Compute("liquidity")
	l.Expect(dates, "2024-02-28", "2024-02-29", "2024-03-04")

	l.Set(cappedMaxPayments.Key, "2")
	expectSkip("raise the setting " + cappedMaxPayments.Key)
	l.Expect(dates)
}

func TestRememberedSendersFollowThePayments(t *testing.T) {
	const payments = "payments (date, time, sender, receiver, amount)"
	l := newLab(t, lab.Insert(payments, "'2024-02-29', '09:00', 'A', 'B', 1"))
	for _, step := range []struct{ change, want string }{
		{"SELECT 1", "[A]"}, {"SELECT 1", "[A]"}, {lab.Insert(payments, "'2024-02-29', '09:00', 'C', 'B', 1"), "[A C]"},
	} {
		l.Exec(step.change)
		l.Reopen()
		s := l.Session()
		dates, err := candidates(t.Context(), s, cappedDates, "")
		l.Must(err)
		senders, err := sendersOn(t.Context(), s, dates)
		l.Must(err)
		if got := fmt.Sprint(senders[dates[0].Day]); got != step.want {
			t.Errorf("after %s the senders are %s, want %s", step.change, got, step.want)
		}
		s.Close()
		l.Must(l.W.SaveMemo(t.Context()))
	}
}

// A pays B 60 and then 40, and gets 80 back at noon: its lower bound is 20 and its normal liquidity 100.
func TestLiquidityCurve(t *testing.T) {
	l := newLab(t, lab.Insert("payments (date, time, sender, receiver, amount)",
		"'2024-02-29', '23:00', 'A', 'B', 60", "'2024-02-29', '10:00', 'A', 'B', 40", "'2024-02-29', '12:00', 'B', 'A', 80"))
	l.Set("day_start", "18:00")
	l.Compute("liquidity")
	l.Expect("FROM liquidity_curve")
	l.Set(curveDates.Key, "all")
	l.Compute("liquidity")
	// Below 60 both wait, for 13 hours and for 2; from there only the second. The day's value is 180.
	l.Expect("SELECT alpha, liquidity, delayed, mean_delay * 180 / 60 FROM liquidity_curve WHERE alpha IN (0, 0.4, 0.5, 0.9, 1) ORDER BY 1",
		"0 20 100 860", "0.4 52 100 860", "0.5 60 40 80", "0.9 92 40 80", "1 100 0 0")

	l.Exec("UPDATE payments SET transactions = 3 WHERE amount = 60", lab.Insert("payments (date, sender, receiver, amount)", "'2024-03-01', 'A', 'B', 1"))
	result, err := l.Run(engine.Options{Analyses: []string{"liquidity"}})
	if l.Must(err); !strings.Contains(fmt.Sprint(result.Notes), "sums of several payments on 1 of 1 dates") {
		t.Errorf("no note tells of the sums: %v", result.Notes)
	}
	l.Expect("SELECT DISTINCT day(date), summed_share * 180 FROM liquidity_curve", "29 60") // and none on the day without times
}

func TestCappedReplayStartsFromOpeningBalances(t *testing.T) {
	lab.SkipIfShort(t)
	const balances = "opening_balances (date, institution, amount)"
	l := newLab(t, lab.Insert("payments (date, time, sender, receiver, amount)",
		"'2024-02-29', '09:00', 'A', 'B', 100", "'2024-02-29', '10:00', 'B', 'C', 80", "'2024-02-29', '11:00', 'S', 'C', 10"),
		lab.Insert(balances, "'2024-02-29', 'A', 100", "'2024-02-28', 'B', 500", "'2024-02-29', 'S', 10"))
	l.Set(cappedCreditLine.Key, "5")
	q := PaymentStress{Failures: []PaymentFailure{{"A", "06:00"}}, Capped: true, CreditLines: []string{"5"}}
	result, err := l.Run(engine.Options{Analyses: []string{"liquidity"}})
	l.Must(err)
	r, err := StressPayments(t.Context(), l.Session(), q)
	if l.Must(err); !strings.Contains(fmt.Sprint(result.Notes), "opening_balances is loaded") || !strings.Contains(fmt.Sprint(r.Assumptions), "are not used") {
		t.Errorf("balances go unused in silence: %v, %v", result.Notes, r.Assumptions)
	}
	l.Set(cappedOpeningFunds.Key, openingBalances)
	q.Funds = []string{openingBalances}
	refused := func(problem, code string) {
		t.Helper()
		if _, err := StressPayments(t.Context(), l.Session(), q); err == nil || !strings.Contains(err.Error(), problem+" on 2024-02-29 for "+code+";") {
			t.Errorf("got the error %v, want %q for %s", err, problem, code)
		}
		result, err := l.Run(engine.Options{Analyses: []string{"liquidity"}})
		l.Must(err)
		if !strings.Contains(fmt.Sprint(result.Skipped), problem+" (on 2024-02-29 for "+code+")") {
			t.Errorf("no skip says %q for %s: %v", problem, code, result.Skipped)
		}
		l.Expect("FROM capped_failures")
	}
	leaves := func(unsettled Money) {
		t.Helper()
		r, err := StressPayments(t.Context(), l.Session(), q)
		if l.Must(err); r.Unsettled.Value != unsettled*1000 {
			t.Errorf("%s is unsettled, want %d", r.Unsettled.Value, unsettled)
		}
		l.Compute("liquidity")
		l.Expect("SELECT unsettled, opening_rule FROM capped_failures WHERE failed = 'A'", fmt.Sprint(int(unsettled), " opening_balances"))
	}
	refused("the opening balance is missing", "B") // yesterday's does not count
	l.Exec(lab.Insert(balances, "'2024-02-29', 'B', -6"))
	refused("opening overdraft is missing", "B")
	l.Exec("UPDATE opening_balances SET amount = 74.999 WHERE institution = 'B'")
	leaves(80)
	l.Exec("UPDATE opening_balances SET amount = 75 WHERE institution = 'B'")
	leaves(0)
	l.Exec("UPDATE opening_balances SET amount = -2 WHERE institution = 'S'")
	l.Compute("liquidity")
	l.Expect("SELECT * EXCLUDE date FROM capped_baselines ORDER BY 1", "A 100 5 100 0 0 0", "B 75 5 0 0 0 0", "C NULL 5 0 0 0 0", "S -2 5 10 2 0 10")
	l.Exec("UPDATE opening_balances SET amount = 10 WHERE institution = 'S'")

	// Merged, B and S hold 85 for payments of 90. An alias that repeats a balance adds nothing.
	l.Exec(lab.Insert("affiliations (institution, parent, relation, valid_from)", "'S', 'B', 'merger', '2024-01-01'", "'OLD', 'B', 'alias', NULL"))
	leaves(0)
	l.Exec("UPDATE opening_balances SET amount = 74 WHERE institution = 'B'", lab.Insert(balances, "'2024-02-29', 'OLD', 74"))
	leaves(10)
	l.Exec("DELETE FROM opening_balances WHERE institution = 'S'")
	refused("the opening balance is missing", "S")
	l.Exec(lab.Insert("payments (date, time, sender, receiver, amount)", "'2024-01-31', '09:00', 'A', 'C', 1")) // several dates are read another way
	refused("the opening balance is missing", "S")
}
