package liquidity

import (
	"slices"
	"strings"
	"testing"

	"sismo/analytics/internal/analysis/networks"
	"sismo/analytics/internal/engine"
	"sismo/analytics/internal/facts"
	"sismo/analytics/internal/lab"
)

var (
	catalogue = facts.Catalogue([]*engine.Analysis{networks.Analysis, Analysis})
	newLab    = lab.For(catalogue)
)

func TestMain(m *testing.M) { lab.Main(m) }

const (
	columns = "payments (date, time, sender, receiver, amount)"
	fixture = "INSERT INTO payments BY NAME FROM read_csv('testdata/payments-day/payments.csv', all_varchar = true)"
)

// The expected amounts come from a literal replay of every scenario.
func TestLiquidityMatchesTheReferenceDay(t *testing.T) {
	l := newLab(t, fixture)
	l.Compute("liquidity")
	for table, keys := range map[string]string{"normal_liquidity": "date, institution",
		"extraordinary_liquidity": "date, failure_time, failed, institution"} {
		query := "SELECT " + keys + ", amount::DECIMAL(18,3) FROM "
		want := l.Rows(query + lab.CSV("testdata/payments-day/"+table+".csv", "all_varchar = true") + " ORDER BY ALL")
		if got := l.Rows(query + table + " ORDER BY ALL"); len(want) == 0 || !slices.Equal(got, want) {
			t.Errorf("%s\n got: %q\nwant: %q", table, got, want)
		}
	}
	l.Expect(`SELECT count(*), count(*) FILTER (s.amount <> coalesce(e.amount, 0) OR affected <> coalesce(n, 0))
		FROM systemic_impact s LEFT JOIN (SELECT failure_time, failed, sum(amount) AS amount, count(*) AS n FROM extraordinary_liquidity GROUP BY ALL) e
		USING (failure_time, failed)`, l.Rows("SELECT 9 * count(*), 0 FROM normal_liquidity")...)
	l.Compute("networks")
	l.Expect("SELECT institution, sinkrank, out_degree, in_degree, out_strength, in_strength FROM liquidity_participants ORDER BY 1",
		l.Rows("SELECT institution, sinkrank, out_degree, in_degree, out_strength, in_strength FROM node_measures WHERE network = "+
			"'payments' ORDER BY 1")...)
}

// A pays B 100 on the evening before. B passes 60 to C at 09:00, and at 11:00
// B's 50 to C nets against C's 20 to B. So B is 10 in credit at worst.
func TestLiquidityOfADayThatOpensTheEveningBefore(t *testing.T) {
	l := newLab(t, lab.Insert(columns, "'2013-01-02', '09:00', 'B', 'C', 60", "'2013-01-02', '11:00', 'B', 'C', 50",
		"'2013-01-02', '11:00', 'C', 'B', 20", "'2013-01-02', '19:00', 'A', 'B', 100", "'2013-01-02', '12:00', 'D', 'D', 7"),
		lab.Insert("balance_sheets (date, institution, credit_line)", "'2012-12-31', 'A', 400", "'2012-12-31', 'B', 10", "'2013-01-03', 'C', 5"))
	l.Set("day_start", "18:00", "liquidity.failure_times", "11:00, 18:30")
	l.Compute("liquidity")
	l.Expect("SELECT * EXCLUDE date FROM liquidity_days", "4 4 3 230 100 0.5652173913 2.3 0.75 0.5652173913 03:31:18 9.521666667 100 100 100")
	// The mean is (100·1 + 60·15 + 70·17)/230 hours after 18:00.
	l.Expect("SELECT decile, time, hours_elapsed FROM settlement_deciles WHERE decile IN (4, 5, 6, 7) ORDER BY 1",
		"4 19:00:00 1", "5 09:00:00 15", "6 09:00:00 15", "7 11:00:00 17")
	l.Expect("SELECT * EXCLUDE date FROM normal_liquidity ORDER BY 1", "A 100 100 0 0", "B 0 110 120 1", "C 0 20 110 1", "D 0 0 0 NULL")
	l.Expect("SELECT * EXCLUDE date FROM extraordinary_liquidity ORDER BY ALL",
		"11:00:00 C B 10 0.0909090909 true false", "18:30:00 A B 90 0.8181818182 true true",
		"18:30:00 B C 20 1 true NULL", "18:30:00 C B 10 0.0909090909 true false")
	l.Expect("SELECT failed, amount, share, affected FROM systemic_impact WHERE failure_time = '18:30' ORDER BY 1",
		"A 90 0.3913043478 1", "B 20 0.08695652174 1", "C 10 0.04347826087 1", "D 0 0 0")
	l.Expect("SELECT * EXCLUDE date FROM intraday_liquidity WHERE institution < 'D' ORDER BY 1",
		"A 100 19:00:00 0 NULL 100 0 1 0 400 0.25 0.5652173913", "B 0 NULL 100 19:00:00 110 120 2 2 10 0 -0.4782608696",
		"C 0 NULL 90 11:00:00 20 110 1 2 NULL NULL -0.08695652174")
	l.Expect("SELECT hour, hours_elapsed, sent, cumulative_share FROM payment_throughput WHERE institution = 'B' AND hour IN (18, 9, 10, 11) ORDER BY 2",
		"18 1 0 0", "9 16 60 0.5454545455", "10 17 0 0.5454545455", "11 18 50 1")
	l.Expect("SELECT institution, in_core, counterparties FROM liquidity_participants ORDER BY 1", "A false 0", "B true 2", "C false 1", "D false 0")

	// From midnight, A's payment comes last, and B must fund its own.
	l.Set("day_start", "00:00")
	l.Compute("liquidity")
	l.Expect("SELECT amount FROM normal_liquidity WHERE institution = 'B'", "90")
}

func TestLiquidityNetsNumberedCyclesAtTheirLastTime(t *testing.T) {
	l := newLab(t, lab.Insert("payments (date, time, cycle, sender, receiver, amount, transactions)",
		"'2013-01-02', '09:59', 1, 'A', 'B', 30, 4", "'2013-01-02', '10:01', 1, 'A', 'B', -25, NULL"))
	l.Set("liquidity.failure_times", "10:00")
	l.Compute("liquidity")
	l.Expect("SELECT payments, cycles, value, normal_liquidity FROM liquidity_days", "5 1 55 5")
	// A's four transfers cost 1/6 each and B's one costs nothing: 4·1·(1/6) over 5·(4/6).
	l.Expect("SELECT gini, mean_time FROM liquidity_days", "0.2 10:01:00")
	l.Expect("SELECT failed, institution, amount FROM extraordinary_liquidity ORDER BY 1", "A B 25", "B A 25")
}

func TestLiquidityLeavesOutWholeDaysThatLackTimes(t *testing.T) {
	l := newLab(t, lab.Insert(columns, "'2013-01-02', '09:00', 'A', 'B', 1", "'2013-01-03', '09:00', 'A', 'B', 1"))
	l.Compute("liquidity")
	l.Exec(lab.Insert(columns, "'2013-01-03', NULL, 'B', 'A', 1"))
	result, err := l.Run(engine.Options{Analyses: []string{"liquidity"}})
	l.Must(err)
	if !slices.ContainsFunc(result.Skipped, func(s engine.Skip) bool {
		return strings.Contains(s.Reason, "1 of 2 days") && strings.Contains(s.Reason, "2013-01-03 (1 of its 2 rows)")
	}) {
		t.Errorf("skipped: %v", result.Skipped)
	}
	l.Expect("SELECT DISTINCT date FROM normal_liquidity", "2013-01-02")

	l.Exec("UPDATE payments SET time = NULL")
	l.Compute("networks")
	l.Expect("SELECT count(*) FROM network_measures WHERE network = 'payments'", "2")
	l = newLab(t, lab.Insert(columns, "'2013-01-03', NULL, 'B', 'A', 1"))
	if _, err := l.Run(engine.Options{Analyses: []string{"liquidity"}}); err == nil || !strings.Contains(err.Error(), "--map time=") {
		t.Errorf("with no times at all: %v", err)
	}
}

func TestLiquidityRefusesWhatItCannotHold(t *testing.T) {
	l := newLab(t, lab.Insert(columns, "'2013-01-02', '09:00', 'A', 'B', 6e14", "'2013-01-02', '10:00', 'A', 'B', 6e14"))
	if _, err := l.Run(engine.Options{Analyses: []string{"liquidity"}}); err == nil || !strings.Contains(err.Error(), "2013-01-02: the amounts sum") {
		t.Errorf("overflow: %v", err)
	}
	for _, times := range []string{",", "25:00", "10:00,noon"} {
		if _, err := l.Catalogue.CheckSetting("liquidity.failure_times", times); err == nil {
			t.Errorf("failure times %q were accepted", times)
		}
	}
}

// randomDays is a query for synthetic payments on twelve days, whose participants differ.
const randomDays = `SELECT DATE '2013-01-01' + d::INT AS date, TIME '00:00' + INTERVAL (hash(hash(d, k, 1)) % 24) HOUR AS time,
	'P' || d + hash(hash(d, k, 2)) % 5 AS sender, 'P' || d + hash(hash(d, k, 3)) % 5 AS receiver, hash(hash(d, k)) % 9999 / 100 AS amount
		FROM range(12) a(d), range(60) b(k)`

func TestLiquidityDependsOnNeitherOrderNorBatches(t *testing.T) {
	lab.SkipIfShort(t)
	sorted := newLab(t, "INSERT INTO payments BY NAME "+randomDays+" ORDER BY date, time")
	shuffled := newLab(t, "INSERT INTO payments BY NAME "+randomDays+" ORDER BY amount")
	for l, workers := range map[lab.Lab]int{sorted: 6, shuffled: 1} {
		_, err := l.Run(engine.Options{Analyses: []string{"liquidity"}, Workers: workers})
		l.Must(err)
	}
	sorted.Expect("SELECT count(*), max(participants) FROM liquidity_days", "12 5")
	sorted.ExpectSameResults(shuffled)
}

func TestLiquidityGoesStaleWithItsInputs(t *testing.T) {
	lab.SkipIfShort(t)
	l := newLab(t, "INSERT INTO payments BY NAME "+randomDays)
	expect := func(after string, want int) {
		t.Helper()
		if got := l.Compute("liquidity")[""]; got != want {
			t.Errorf("after %s, %d dates were computed, want %d", after, got, want)
		}
	}
	l.Set("liquidity.failure_times", "09:00,12:00")
	expect("loading", 12)
	l.Set("liquidity.failure_times", "12:00:00, 9:00, 09:00")
	expect("respelling the times", 0)
	l.Exec(lab.Insert("balance_sheets (date, institution, credit_line)", "'2013-01-10', 'P11', 5"))
	expect("a credit line", 3)
	l.Exec("UPDATE payments SET time = '23:30' WHERE date = '2013-01-04' AND time < '03:00'")
	expect("a correction", 1)
	l.Set("day_start", "18:00")
	expect("another opening", 12)
}

// The expected values are those of the Bank of Canada's package CPMIstats; the bounds are from the data's notes.
func TestIndicatorsMatchCPMIstats(t *testing.T) {
	file := func(name string) string {
		return lab.CSV(lab.Shared(t, "data/cpmi/"+name+".csv"), "all_varchar = true")
	}
	l := newLab(t, `INSERT INTO `+columns+` SELECT date, time, "from", "to", value FROM `+file("payments"))
	l.Compute("liquidity")
	l.Expect(`SELECT unnest([efficiency::VARCHAR, gini::VARCHAR, imbalance::VARCHAR, mean_time::VARCHAR]
		|| (SELECT list(time::VARCHAR ORDER BY decile) FROM settlement_deciles)) FROM liquidity_days`, l.Rows("SELECT value FROM "+file("expected_system"))...)
	l.Expect("SELECT institution, provision_less_usage FROM intraday_liquidity ORDER BY 1",
		l.Rows("SELECT participant, provision_minus_usage FROM "+file("expected_participants")+" ORDER BY 1")...)
	l.ExpectWithin(0, "SELECT lower_bound, cover_1, cover_2 FROM liquidity_days", "3494360522.91 1850142291.10 2566168423.87")
}

func TestIndicatorsAreNullWhereUndefined(t *testing.T) {
	l := newLab(t, lab.Insert(columns, "'2013-01-02', '09:00', 'A', 'A', 5", "'2013-01-03', '09:00', 'A', 'B', 5", "'2013-01-03', '09:00', 'B', 'A', 5"))
	l.Compute("liquidity")
	l.Expect("SELECT efficiency, gini, imbalance, mean_time, mean_hours_elapsed, cover_2 FROM liquidity_days ORDER BY date",
		"NULL NULL NULL NULL NULL 0", "NULL NULL NULL 09:00:00 9 0")
	l.Expect("SELECT (SELECT count(*) FROM settlement_deciles), count(provision_less_usage) FROM intraday_liquidity", "9 0")
}

// Merged, A and S send 40 in three transfers and need 30; B sends 10 in one and needs nothing.
func TestIndicatorsCountAGroupAsOne(t *testing.T) {
	l := newLab(t, lab.Insert(columns, "'2013-01-02', '08:00', 'A', 'S', 500", "'2013-01-02', '09:00', 'S', 'B', 20", "'2013-01-02', '10:00', 'B', 'A', 10",
		"'2013-01-02', '11:00', 'A', 'B', 5", "'2013-01-02', '11:00', 'S', 'B', 15"),
		lab.Insert("affiliations (institution, parent, relation, valid_from)", "'S', 'A', 'merger', '2013-01-01'"))
	l.Compute("liquidity")
	l.Expect("SELECT efficiency * 30, gini, imbalance, mean_time, lower_bound, cover_2 FROM liquidity_days", "50 0.25 0.2 10:00:00 30 30")
}
