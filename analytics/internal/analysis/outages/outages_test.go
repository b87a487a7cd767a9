package outages

import (
	"fmt"
	"strings"
	"testing"

	"sismo/analytics/internal/engine"
	"sismo/analytics/internal/facts"
	"sismo/analytics/internal/lab"
)

var newLab = lab.For(facts.Catalogue([]*engine.Analysis{Analysis}))

func TestMain(m *testing.M) { lab.Main(m) }

// log is the days first to last of January 2024. In each minute from 22:30 to 01:29, A pays B 10 in a row that sums
// three payments; B pays C 1; and C pays A 5, which is written as a negative amount. Q pays once a day.
func log(first, last int) string {
	return fmt.Sprintf(`INSERT INTO payments BY NAME
		SELECT DATE '2023-12-31' + d::INT AS date, TIME '22:30:20' + INTERVAL (m) MINUTE AS time, p.*
		FROM range(%d, %d) a(d), range(180) b(m),
			(VALUES ('A', 'B', 10, 3), ('B', 'C', 1, NULL), ('A', 'C', -5, NULL), ('Q', 'A', 1, NULL)) p(sender, receiver, amount, transactions)
		WHERE sender <> 'Q' OR m = d`, first, last+1)
}

// halt takes out what A sends from 23:45 to 00:15. A payment to itself is no sign of life.
func halt(day int) string {
	return fmt.Sprintf("UPDATE payments SET receiver = 'A' WHERE date = '2024-01-%02d' AND amount = 10 AND (time >= '23:45' OR time < '00:15')", day)
}

func overnight(t *testing.T, statements ...string) lab.Lab {
	l := newLab(t, statements...)
	l.Set("day_start", "18:00", "outages.history_days", "22")
	return l
}

const found = "SELECT date, institution, start_time, end_time, minutes, payments_missed, value_missed FROM possible_outages ORDER BY ALL"

func TestOutagesAcrossMidnight(t *testing.T) {
	l := overnight(t, log(1, 25), halt(22), halt(24), "DELETE FROM payments WHERE date = '2024-01-25' AND hour(time) = 23",
		"UPDATE payments SET time = NULL WHERE date = '2024-01-01'")
	result, err := l.Run(engine.Options{})
	l.Must(err)
	l.Expect(found, "2024-01-22 A 23:45:00 00:15:00 30 90 300", "2024-01-24 A 23:45:00 00:15:00 30 90 300",
		"2024-01-25 NULL 23:00:00 00:00:00 60 295.5 945") // 300 and 960, less the 15 minutes that A missed on 2 of the 20 days
	l.Expect("SELECT * EXCLUDE (date) FROM outage_receivers WHERE date >= '2024-01-24' AND receiver = 'B' ORDER BY date",
		"A 23:45:00 B 90 300 1", "NULL 23:00:00 B 175.5 585 1")
	l.Expect("SELECT replay FROM possible_outages ORDER BY date LIMIT 1", "sismo stress payments --date 2024-01-12 --fail A --at 23:45 --recover 00:15")
	l.Expect("SELECT active_minutes, bit_position('1'::BIT, unhex(minutes)::BIT) FROM payment_minutes WHERE date = '2024-01-22' AND institution = 'A'",
		"150 271")
	told := fmt.Sprint(result.Notes, result.Skipped)
	for _, want := range []string{"20 days, from 2024-01-02 to 2024-01-21, are not judged", "too coarsely, on 2024-01-25: Q (of 4", "lack a time"} {
		if !strings.Contains(told, want) {
			t.Errorf("%s lacks %q", told, want)
		}
	}
}

func TestAnyOrderOfWorkGivesTheSameAndOnlyStaleDaysAreDone(t *testing.T) {
	lab.SkipIfShort(t)
	whole, pieces := overnight(t, log(1, 30), halt(24)), overnight(t, log(15, 29), halt(24))
	whole.Compute()
	pieces.Compute()
	pieces.Exec(log(1, 14))
	// The history of these days is not yet in payment_minutes.
	_, err := pieces.Run(engine.Options{From: engine.Day(19745).Time(), Workers: 3})
	pieces.Must(err)
	pieces.Expect(found, whole.Rows(found)...)
	pieces.Compute()
	for _, c := range []struct {
		change string
		want   int
	}{{log(30, 30), 1}, {"UPDATE payments SET amount = -amount WHERE date = '2024-01-03' AND sender = 'Q'", 23}} {
		if pieces.Exec(c.change); pieces.Compute()[""] != c.want {
			t.Errorf("%s should make %d days stale", c.change, c.want)
		}
		if c.want == 1 {
			pieces.ExpectSameResults(whole)
		}
	}
}

func TestMergersAndLeavers(t *testing.T) {
	lab.SkipIfShort(t)
	l := overnight(t, log(1, 24), "DELETE FROM payments WHERE date >= '2024-01-23' AND amount < 0",
		"DELETE FROM payments WHERE date = '2024-01-24' AND amount = 10 AND hour(time) = 23",
		"INSERT INTO payments BY NAME SELECT * REPLACE ('D' AS sender, 'Q' AS receiver) FROM payments WHERE sender = 'B'")
	l.Compute()
	l.Expect("SELECT date, institution, kind FROM short_days", "2024-01-23 C absent")
	// Once C is known to have merged into A, it is not missed, and A has the history of both. What C paid A is within the bank.
	l.Exec("INSERT INTO affiliations (institution, parent, relation, valid_from) VALUES ('C', 'A', 'merger', '2024-01-23')")
	l.Compute()
	l.Expect("FROM short_days")
	l.Expect(found, "2024-01-24 A 23:00:00 00:00:00 60 180 600")
	l.Expect("SELECT replay LIKE '% --fail A --fail C --at %' FROM possible_outages", "true")
	// A group that has lost a member starts afresh.
	l.Exec("UPDATE affiliations SET valid_from = '2023-01-01', valid_to = '2024-01-23'")
	l.Compute()
	l.Expect("SELECT status FROM outage_watch WHERE date = '2024-01-24' AND institution = 'A'", "short_history")
}
