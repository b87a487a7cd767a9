package loans

import (
	"fmt"
	"strings"
	"testing"

	"sismo/analytics/internal/analysis/groups"
	"sismo/analytics/internal/analysis/networks"
	"sismo/analytics/internal/analysis/pageranks"
	"sismo/analytics/internal/engine"
	"sismo/analytics/internal/facts"
	"sismo/analytics/internal/lab"
)

var newLab = lab.For(facts.Catalogue([]*engine.Analysis{networks.Analysis.With(groups.Analysis, pageranks.Analysis), Analysis}))

func TestMain(m *testing.M) { lab.Main(m) }

const payments = "payments (date, sender, receiver, amount)"

// worked has a reference rate of 3.6%, at which a million earns 100 a night. 26 September 2008 is a Friday.
var worked = []string{
	"INSERT INTO reference_rates (date, rate) SELECT DATE '2008-09-22' + i::INT, 3.6 FROM range(14) r(i)",
	lab.Insert(payments,
		"'2008-09-26', 'A', 'B', 1000000", "'2008-09-29', 'B', 'A', 1000300",
		"'2008-09-26', 'A', 'B', 3000000", "'2008-09-29', 'B', 'A', 3001000",
		"'2008-09-29', 'A', 'C', 2000000", "'2008-09-30', 'C', 'A', 2000194.44",
		"'2008-09-30', 'B', 'C', 5000000", "'2008-10-01', 'C', 'B', 5000500",
		"'2008-10-01', 'A', 'B', 7000000"),
}

// told runs a plain compute, and checks that it says each of some things about the loans or their network.
func told(l lab.Lab, want ...string) {
	l.Helper()
	result, err := l.Run(engine.Options{})
	l.Must(err)
	for _, part := range want {
		if said := fmt.Sprint(result.Skipped, result.Notes); !strings.Contains(said, part) {
			l.Errorf("%q is not in %s", part, said)
		}
	}
}

func TestWorkedLoansAndTheNextDay(t *testing.T) {
	l := newLab(t, worked...)
	told(l, "loans are not yet known on 2008-10-01: they show only once they are repaid, in the payments of 2008-10-02")
	l.Expect("SELECT date, lender, borrower, amount, rate, repaid_on, spread, loans FROM inferred_loans ORDER BY ALL",
		"2008-09-26 A B 4000000 3.9 2008-09-29 30 2", "2008-09-29 A C 2000000 3.5 2008-09-30 -10 1", "2008-09-30 B C 5000000 3.6 2008-10-01 0 1")
	l.Expect("SELECT amount, rate, false_share, false_share_low FROM inferred_loan_days ORDER BY date",
		"4000000 3.9 NULL NULL", "2000000 3.5 0 NULL", "5000000 3.6 0 0")
	l.Expect("SELECT institution, spread FROM inferred_loan_borrowers ORDER BY date", "B 30", "C -10", "C 0")
	l.Expect("SELECT count(*) FROM networks WHERE network = 'inferred_loans'", "0")

	l.Exec(lab.Insert(payments, "'2008-10-02', 'B', 'A', 12.34"))
	if n := l.Compute("loans")[""]; n != 1 {
		t.Errorf("a new day made %d dates stale", n)
	}
	l.Expect("SELECT loans, amount, rate, spread, false_share FROM inferred_loan_days WHERE date = '2008-10-01'", "0 0 NULL NULL NULL")
	l.Exec("UPDATE payments SET amount = 7000700 WHERE date = '2008-10-02'")
	l.Compute("loans")
	l.Expect("SELECT amount FROM inferred_loans WHERE date = '2008-10-01'", "7000000")
}

func TestMissingRatesAndDaysAreNamed(t *testing.T) {
	l := newLab(t, worked...)
	l.Compute("loans")
	l.Exec("DELETE FROM reference_rates WHERE date = '2008-09-26'", "INSERT INTO reference_rates (date, rate) VALUES ('2008-09-29', 4)")
	told(l, "the reference rate is missing on 2008-09-26", "the reference rate is in doubt on 2008-09-29")
	l.Expect("SELECT date FROM inferred_loan_days", "2008-09-30")

	// Four nights at 3.6%, once the Friday is known to be a holiday.
	l.Exec(lab.Insert(payments, "'2008-10-02', 'A', 'B', 1000000", "'2008-10-06', 'B', 'A', 1000400"))
	told(l, "repayments cannot be sought on 2008-10-02: the next business day, 2008-10-03, has no payments")
	l.Set("holidays", "2008-10-03")
	l.Compute("loans")
	l.Expect("SELECT rate, repaid_on FROM inferred_loans WHERE date = '2008-10-02'", "3.6 2008-10-06")
}

func TestRefusalsFailOnlyWhenLoansAreAskedFor(t *testing.T) {
	lab.SkipIfShort(t)
	const many = "INSERT INTO payments (date, time, sender, receiver, amount) SELECT date, '10:00', 'A', 'B', 100.37 + i FROM payments, range(8) r(i);"
	l := newLab(t)
	for _, c := range []struct{ change, unit, cause, remedy string }{
		{"UPDATE payments SET amount = round(amount)", "", "amounts have lost their cents", "with their cents"},
		{"UPDATE payments SET amount = amount / 1e6", "", "no payment reaches 1000000", "with their cents"},
		{"UPDATE payments SET amount = amount + 0.004", "", "amounts look like thousands or millions", "with their cents"},
		{"UPDATE payments SET transactions = 2 WHERE sender = 'A' AND amount > 1e6 OR sender = 'C'", "", "rows are sums of payments", "load the single payments"},
		{`DELETE FROM payments; INSERT INTO payments (date, sender, receiver, amount)
			SELECT DATE '2008-09-29' + d::INT, i, j, 1e6 + i * j * 0.37 FROM range(2) a(d), range(8) b(i), range(8) c(j) WHERE i <> j`,
			"", "rows look like daily totals", "load the single payments"},
		{"DELETE FROM reference_rates", "", "no reference rates are loaded", "sismo load reference_rates"},
		{"DELETE FROM payments WHERE date > '2008-09-26'", "", "two business days in a row", "sismo load payments"},
		{"SELECT 1", "MXN millions", `amounts in "MXN millions" have lost their cents`, "with their cents"},
	} {
		l.Exec("DELETE FROM payments; DELETE FROM reference_rates", worked[0], worked[1], many, c.change)
		l.Set("unit", c.unit, "loans.network", "true")
		told(l, c.cause)
		l.Expect("SELECT count(*) FROM inferred_loan_days", "0")
		if _, err := l.Run(engine.Options{Analyses: []string{"loans"}}); !strings.Contains(fmt.Sprint(err), c.cause) || !strings.Contains(fmt.Sprint(err), c.remedy) {
			t.Errorf("%s: got %v", c.change, err)
		}
	}
}

func TestASuccessorRepays(t *testing.T) {
	l := newLab(t, worked[0], lab.Insert(payments, "'2008-09-29', 'A', 'B', 1000000", "'2008-09-30', 'C', 'A', 1000100"))
	told(l, "none is found")
	l.Exec(lab.Insert("affiliations (institution, parent, relation, valid_from)", "'B', 'C', 'merger', '2008-09-30'"))
	l.Compute("loans")
	l.Expect("SELECT lender, borrower, amount FROM inferred_loans", "A C 1000000")
}

func TestTheNetworkNeedsNoResultsAndStandsApart(t *testing.T) {
	lab.SkipIfShort(t)
	l := newLab(t, worked...)
	l.Exec(lab.Insert("loans (date, lender, borrower, amount, rate)", "'2008-09-26', 'A', 'B', 9, 1"))
	l.Set("loans.network", "true")
	l.Compute("networks")
	l.Expect("SELECT count(*) FROM inferred_loans", "0")
	// The loan of 30 September is not known until October.
	const links = "SELECT network, date, source, target, amount, transactions FROM links WHERE network LIKE '%loans' ORDER BY ALL"
	l.Expect(links, "inferred_loans 2008-09-30 A B 4000000 2", "inferred_loans 2008-09-30 A C 2000000 1", "inferred_loans 2008-10-31 B C 5000000 1",
		"loans 2008-09-30 A B 9 1")
	// The masses are 1/3, 2/3 and 2/3 + 0.4, by the paper's footnote 27.
	l.Expect("SELECT borrowing_rate, trust * 31 FROM pageranks "+
		"WHERE network = 'inferred_loans' AND date = '2008-09-30' AND role = 'borrower' ORDER BY institution",
		"NULL 5", "3.9 10", "3.5 16")

	// A narrower band leaves one loan in September and, with a higher minimum, none.
	l.Set("loans.band", "5")
	l.Compute("networks")
	l.Expect(links, "inferred_loans 2008-09-30 A B 1000000 1", "inferred_loans 2008-10-31 B C 5000000 1", "loans 2008-09-30 A B 9 1")
	l.Set("loans.minimum", "2000000")
	l.Exec("DELETE FROM reference_rates WHERE date = '2008-09-29'")
	result, err := l.Run(engine.Options{Analyses: []string{"networks"}})
	if l.Must(err); !strings.Contains(fmt.Sprint(result.Skipped), "inferred_loans the reference rate is missing on 2008-09-29") {
		t.Errorf("skipped %v", result.Skipped)
	}
	l.Expect(links, "inferred_loans 2008-10-31 B C 5000000 1", "loans 2008-09-30 A B 9 1")

	l.Set("loans.network", "false")
	l.Compute("networks")
	l.Expect(links, "loans 2008-09-30 A B 9 1")
	l.Set("loans.network", "true", "networks.inferred_loans.table", "loans")
	if _, err := l.Run(engine.Options{}); !strings.Contains(fmt.Sprint(err), "holds all the inferred loans and nothing else") {
		t.Errorf("got %v", err)
	}
}

func TestRatesThatMayBeFractionsAreNamed(t *testing.T) {
	// A loan at 0.36% for three nights, within the band of that rate as a fraction too.
	l := newLab(t, lab.Insert("reference_rates (date, rate)", "'2008-09-26', 0.0036", "'2008-10-01', 0.05"),
		lab.Insert(payments, "'2008-09-26', 'A', 'B', 1000000", "'2008-09-29', 'B', 'A', 1000030"))
	told(l, "holds fractions")
	l.Exec("UPDATE reference_rates SET rate = rate * 100")
	if result, err := l.Run(engine.Options{}); err != nil || strings.Contains(fmt.Sprint(result.Notes), "fractions") {
		t.Errorf("rates in per cent are doubted: %v, %v", result.Notes, err)
	}
}
