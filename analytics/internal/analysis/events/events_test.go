package events

import (
	"fmt"
	"testing"

	"sismo/analytics/internal/analysis/contagion"
	"sismo/analytics/internal/analysis/liquidity"
	"sismo/analytics/internal/analysis/losses"
	"sismo/analytics/internal/analysis/networks"
	"sismo/analytics/internal/engine"
	"sismo/analytics/internal/facts"
	"sismo/analytics/internal/lab"
)

var newLab = lab.For(facts.Catalogue([]*engine.Analysis{
	networks.Analysis.With(OfNetworks), contagion.Analysis.With(OfContagion), losses.Analysis.With(OfLosses), liquidity.Analysis.With(OfLiquidity),
}))

func TestMain(m *testing.M) { lab.Main(m) }

const spans = "SELECT network, first_date, last_date, dates_before, dates_after, std_error IS NULL FROM event_comparisons WHERE measure = 'volume' "

// quarters is a query for quarter ends from March 2005, numbered i from 0, with a synthetic ripple e between 0 and 1.
func quarters(n int) string {
	return fmt.Sprintf("(SELECT i, last_day(DATE '2005-03-01' + to_months(3 * i::INT)) AS date, i * i * 7 %% 11 / 11 AS e FROM range(%d) r(i))", n)
}

// shared/METHODS.md gives the rank.
func TestBISVolumeAtLehmanIsTheSecondLargestMoveOf58(t *testing.T) {
	lab.SkipIfShort(t)
	l := newLab(t, "INSERT INTO "+lab.Claims+` SELECT last_day(make_date(q[:4]::INT, 3 * q[7]::INT, 1)), L_REP_CTY, L_CP_COUNTRY, amount::DOUBLE
		FROM (UNPIVOT `+lab.CSV(lab.Shared(t, "data/bis/claims-by-quarter-2005-2019.csv"), "all_varchar = true")+` ON COLUMNS('^20') INTO NAME q VALUE amount)
		WHERE CBS_BASIS = 'U'`)
	l.Compute("networks")
	l.Expect("SELECT p_value * 58, history_dates, adjusted_p_value > p_value FROM event_comparisons WHERE measure = 'volume'", "2 58 true")
}

func TestATrendIsNoFinding(t *testing.T) {
	lab.SkipIfShort(t)
	l := newLab(t, "INSERT INTO payments (date, sender, receiver, amount) FROM "+lab.CSV(lab.Shared(t, "cases/findings/trend-only.csv")))
	l.Compute("networks")
	l.Expect("SELECT round(difference / mean_before, 3), p_value > 0.3, adjusted_p_value > 0.3 FROM event_comparisons "+
		"WHERE network = 'payments' AND measure = 'volume'", "0.062 true true")
}

// Claims, default probabilities and payments all double in the quarter of the Lehman failure, which is the fifteenth.
func TestEveryAnalysisRanksAPlantedBreakFirst(t *testing.T) {
	lab.SkipIfShort(t)
	const size = "(100 + e) * if(i >= 14, 2, 1)"
	l := newLab(t, "INSERT INTO "+lab.Claims+" SELECT date, 'A', 'B', "+size+" FROM "+quarters(32),
		"INSERT INTO balance_sheets (date, institution, tier1_capital, default_probability, loss_given_default) SELECT date, bank, 1000, "+size+
			" / 10000, 50 FROM "+quarters(32)+", (VALUES ('A'), ('B')) banks(bank)",
		"INSERT INTO payments (date, time, sender, receiver, amount) SELECT date, '09:00', 'A', 'B', "+size+" FROM "+quarters(32),
		lab.Insert("events (date, name)", "'2006-05-05', 'Placebo'"))
	l.Set("losses.copulas", "none") // no event is judged on them
	l.Compute()
	const moved = " AND measure IN ('volume', 'mean_impact', 'expected_loss', 'normal_liquidity') AND network <> 'payments' ORDER BY analysis"
	l.Expect("SELECT analysis, network, p_value * 30, history_dates FROM event_comparisons WHERE name <> 'Placebo'"+moved,
		"contagion contagion 1 30", "liquidity liquidity 1 30", "losses losses 1 30", "networks exposures 1 30")
	l.Expect("SELECT bool_and(adjusted_p_value > 0.05) FROM event_comparisons WHERE name = 'Placebo'", "true")
	l.Expect("SELECT DISTINCT change_date FROM largest_changes WHERE place = 1 AND date = '2012-12-31'", "2008-09-30")

	// An analysis replaces only its own rows of the tables that all share.
	before := l.Rows("FROM event_tests ORDER BY ALL")
	_, err := l.Run(engine.Options{Analyses: []string{"losses"}, Force: true})
	l.Must(err)
	l.Expect("FROM event_tests ORDER BY ALL", before...)
}

func TestEachMonthsTestsAreThoseOfAWarehouseThatEndsThere(t *testing.T) {
	lab.SkipIfShort(t)
	fill := func(n int) lab.Lab {
		l := newLab(t, "INSERT INTO "+lab.Claims+" SELECT date, 'A', 'B', if(i = 20, 0, 1 + e + i) FROM "+quarters(n))
		l.Compute("networks")
		return l
	}
	short, long := fill(18), fill(30)
	for _, table := range []string{"event_tests", "largest_changes"} {
		long.Expect("FROM "+table+" WHERE date <= '2009-06-30' ORDER BY ALL", short.Rows("FROM "+table+" ORDER BY ALL")...)
	}
	short.Expect("SELECT history_dates, note LIKE 'short history%' FROM event_comparisons WHERE measure = 'volume'", "16 true")

	// A new date computes only itself, and leaves what a fresh warehouse would hold.
	short.Exec("INSERT INTO " + lab.Claims + " SELECT date, 'A', 'B', 1 + e + i FROM " + quarters(19) + " WHERE i = 18")
	if computed := short.Compute("networks")["exposures"]; computed != 1 {
		t.Errorf("%d dates computed", computed)
	}
	short.ExpectSameResults(fill(19))
}

func TestAnUnfinishedPeriodIsNoChange(t *testing.T) {
	l := newLab(t, "INSERT INTO loans (date, lender, borrower, amount) SELECT DATE '2007-01-20' + i::INT, 'A', 'B', 1 FROM range(715) r(i)")
	l.Compute("networks")
	// The loans run from 20 January 2007 to 3 January 2009, so 23 months are whole.
	l.Expect("SELECT history_dates FROM event_comparisons WHERE measure = 'volume'", "21")
	l.Expect("SELECT max(greatest(before / after, after / before)) FROM largest_changes", fmt.Sprint(31.0/28))
}

func TestEventComparisonsEqualLiteralSQL(t *testing.T) {
	l := newLab(t, "INSERT INTO exposures (date, lender, borrower, amount) FROM ("+lab.RandomExposures(40)+") WHERE isodow(date) < 6",
		"UPDATE events SET date = '2008-09-20'", lab.Insert("events (date, name)", "'1995-01-01', 'Long ago'")) // a Saturday
	l.Set("events.window_days", "14")
	l.Compute("networks")
	l.Expect(spans+"AND network = 'exposures'", "exposures 2008-09-08 2008-10-03 10 10 false")
	// Ten dates a side take one cosine.
	for measure, series := range map[string]string{
		"volume":       "SELECT date, sum(amount) AS x FROM exposures WHERE lender <> borrower GROUP BY date",
		"mean_hhi_out": "SELECT date, avg(hhi_out) AS x FROM node_measures WHERE network = 'exposures' GROUP BY date",
	} {
		want := l.Rows(`WITH series AS (SELECT *, date >= '2008-09-20' AS late, row_number() OVER (PARTITION BY late ORDER BY date) AS t
			FROM (` + series + `) WHERE date BETWEEN '2008-09-06' AND '2008-10-03'),
			sides AS (SELECT late, avg(x) AS m, 2 * sum(x * cos(pi() * (t - 0.5) / 10)) ^ 2 / 100 AS v FROM series GROUP BY late)
			SELECT a.m AS x, b.m AS y, b.m - a.m, sqrt(a.v + b.v), (a.v + b.v) ^ 2 / (a.v ^ 2 + b.v ^ 2) FROM sides a, sides b WHERE b.late > a.late`)
		l.Expect("SELECT mean_before, mean_after, difference, std_error, degrees_of_freedom FROM event_comparisons WHERE network = 'exposures' "+
			"AND measure = '"+measure+"'", want...)
	}
}

func TestEventComparisonsFollowTheirInputsOnly(t *testing.T) {
	lab.SkipIfShort(t)
	l := newLab(t, "INSERT INTO exposures (date, lender, borrower, amount) "+lab.RandomExposures(22))
	l.Set("events.window_days", "6")
	record := func() string {
		l.Compute("networks")
		return l.Rows("SELECT date, inputs FROM computations WHERE stage = 'events' AND scope = 'exposures'")[0]
	}
	for _, c := range []struct {
		change string
		stale  bool
	}{
		{lab.Insert("events (date, name)", "'1995-01-01', 'Long ago'"), false},
		{lab.Insert("exposures (date, lender, borrower, amount)", "'2008-09-23', 'B1', 'B2', 1"), true},
		{lab.Insert("exposures (date, lender, borrower, amount)", "'2008-09-10', 'B1', 'B2', 1"), true},
		{"UPDATE events SET name = 'Renamed'", true},
		{"UPDATE events SET date = '2008-09-03'", true},
	} {
		before := record()
		l.Exec(c.change)
		if stale := record() != before; stale != c.stale {
			t.Errorf("after %s, stale is %v", c.change, stale)
		}
	}
	l.Expect(spans+"AND network = 'exposures'", "exposures 2008-09-01 2008-09-08 2 6 true")
	l.Exec("DELETE FROM events")
	l.Compute("networks")
	l.Expect("SELECT count(*) FROM event_comparisons", "0")
}

func TestEventWindowsOfSlowData(t *testing.T) {
	// Quarter ends from March 2005, without March 2009.
	l := newLab(t, `INSERT INTO exposures (date, lender, borrower, amount)
		SELECT last_day(DATE '2005-03-01' + to_months(3 * i::INT)), 'A', 'B', 1 + i FROM range(32) r(i) WHERE i <> 16`)
	l.Set("networks.summed.table", "exposures", "networks.summed.period", "quarter")
	l.Compute("networks")
	l.Expect(spans+"AND network IN ('exposures', 'summed') ORDER BY network",
		"exposures 2006-09-30 2010-06-30 8 7 false", "summed 2006-09-30 2010-09-30 8 7 false")
}

func TestEventWindowsIgnoreALaterFrequency(t *testing.T) {
	l := newLab(t, "INSERT INTO "+lab.Claims+" SELECT last_day(DATE '2007-09-01' + INTERVAL (i) MONTH), 'A', 'B', 1 + i FROM range(24) r(i)",
		"INSERT INTO "+lab.Claims+" SELECT DATE '2013-01-01' + i::INT, 'A', 'B', 1 FROM range(60) r(i)")
	l.Compute("networks")
	l.Expect("SELECT dates_before, dates_after FROM event_comparisons WHERE measure = 'volume'", "8 8")
}
