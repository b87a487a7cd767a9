package networks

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

func TestBISMatchesNetworkX(t *testing.T) {
	lab.SkipIfShort(t)
	l := newLab(t, "INSERT INTO "+lab.Claims+" FROM "+lab.CSV(lab.Shared(t, "data/bis/claims-2005-2012.csv")))
	l.Compute("networks")
	for table, key := range map[string]string{"network_measures": "date", "node_measures": "date, institution"} {
		reference := "memory." + table
		l.Exec("CREATE TABLE " + reference + " AS FROM " + lab.CSV(lab.Shared(t, "reference/bis/"+table+".csv")))
		rows := l.Rows("SELECT count(*) FROM " + reference)[0]
		for _, column := range l.Rows("SELECT column_name FROM (DESCRIBE FROM " + reference + ") WHERE column_name NOT IN ('date', 'institution')") {
			l.Expect(fmt.Sprintf(`SELECT count(*) FROM %s r JOIN %s m USING (%s)
				WHERE r.%s IS NULL AND m.%[4]s IS NULL OR abs(m.%[4]s - r.%[4]s) <= 1e-9 + 1e-6 * abs(r.%[4]s)`, reference, table, key, column), rows)
		}
	}
}

func TestArcsAndNodes(t *testing.T) {
	l := newLab(t,
		lab.Insert(lab.Claims, "'2008-09-15', 'A', 'B', 5", "'2008-09-15', 'A', 'B', -2", "'2008-09-15', 'C', 'C', 9", "'2008-09-15', 'D', 'A', -1",
			"'2008-09-15', 'B', 'A', 0.1", "'2008-09-15', 'B', 'A', 0.2", "'2008-09-15', 'B', 'A', -0.3", "'2008-09-16', 'A', 'A', 1"),
		lab.Insert("payments (date, sender, receiver, amount)", "'2008-09-15', 'A', 'B', 1"),
		lab.Insert("institutions (institution, kind, active_from, active_to)", "'idle', 'Bank', NULL, '2008-09-15'",
			"'late', 'bank', '2008-09-16', NULL", "'broker', 'broker', NULL, NULL"))
	l.Compute("networks")
	l.Expect("SELECT * EXCLUDE network FROM links WHERE network = 'exposures'", "2008-09-15 A B 3 2")
	l.Expect("SELECT network, date, string_agg(institution, ',' ORDER BY institution) FROM node_measures GROUP BY ALL ORDER BY ALL",
		"exposures 2008-09-15 A,B,C,D,idle", "exposures 2008-09-16 A,late", "payments 2008-09-15 A,B,broker,idle")
	l.Expect("SELECT arcs, volume, density, reciprocity, mean_distance FROM network_measures WHERE network = 'exposures' ORDER BY date",
		"1 3 0.05 0 1", "0 0 0 NULL NULL")
}

func TestDefaultNetworks(t *testing.T) {
	l := newLab(t,
		lab.Insert("exposures (date, lender, borrower, amount, kind)", "'2008-06-01', 'A', 'B', 1, 'fx'", "'2008-06-02', 'A', 'B', 1, 'FX'",
			"'2008-06-02', 'A', 'C', 10, 'fx'", "'2008-06-02', 'A', 'B', 100, NULL"),
		lab.Insert("institutions (institution, cls_from)", "'A', '2008-01-01'", "'B', '2008-06-02'"),
		lab.Insert("payments (date, sender, receiver, amount, transactions)", "'2008-06-02', 'A', 'B', 10000000, NULL",
			"'2008-06-02', 'A', 'B', 9999999.999, NULL", "'2008-06-02', 'B', 'A', 20000000, 3"),
		lab.Insert("loans (date, lender, borrower, amount)", "'2008-02-01', 'A', 'B', 1", "'2008-02-29', 'A', 'B', 2", "'2008-03-01', 'A', 'B', 4"))
	l.Compute("networks")
	l.ExpectWithin(1e-15, "SELECT network, date, volume FROM network_measures ORDER BY ALL",
		"exposures 2008-06-01 1", "exposures 2008-06-02 110", "exposures_all_fx 2008-06-01 1", "exposures_all_fx 2008-06-02 111",
		"exposures_no_fx 2008-06-01 0", "exposures_no_fx 2008-06-02 100", "loans 2008-02-29 3", "loans 2008-03-31 4",
		"payments 2008-06-02 39999999.999", "payments_large 2008-06-02 10000000", "payments_small 2008-06-02 29999999.999")
}

func TestConfiguredNetwork(t *testing.T) {
	l := newLab(t, lab.Insert("payments (date, sender, receiver, amount, kind, transactions)", "'2008-07-01', 'A', 'B', 5, 'tax', 3",
		"'2008-09-30', 'A', 'B', 7, 'tax', NULL", "'2008-09-30', 'B', 'C', 1, NULL, NULL"))
	l.Set("networks.it's.table", "payments", "networks.it's.filter", "kind LIKE 't%' -- taxes", "networks.it's.period", "quarter",
		"networks.it's.weight", "count", "networks.payments.enabled", "false")
	l.Compute("networks")
	l.Expect("SELECT network, date, nodes, volume FROM network_measures", "it's 2008-09-30 3 4")
	l.Expect("SELECT amount, transactions FROM links", "12 4")

	l.Set("networks.it's.filter", "colour = 1")
	if _, err := l.Run(engine.Options{}); err == nil || !strings.Contains(err.Error(), "networks.it's.filter") {
		t.Errorf("a bad filter gave %v", err)
	}
}

func TestPreferenceIndicesLeaveOutTheDateItself(t *testing.T) {
	l := newLab(t, lab.Insert(lab.Claims, "'2008-09-01', 'A', 'B', 1000", "'2008-09-02', 'A', 'B', 1", "'2008-09-02', 'A', 'C', 2",
		"'2008-09-08', 'A', 'C', 1", "'2008-09-08', 'D', 'C', 9", "'2008-09-09', 'A', 'B', 1000"))
	l.Set("preferences.window", "2")
	l.Compute("networks")
	l.Expect("SELECT source, target, lending_preference, borrowing_preference FROM preference_indices WHERE date = '2008-09-09' ORDER BY ALL",
		"A B 0.25 1", "A C 0.75 0.25", "D C 1 0.75")
	l.Expect("SELECT DISTINCT date, window_dates FROM preference_indices ORDER BY 1", "2008-09-02 1", "2008-09-08 2", "2008-09-09 2")
}

func TestTooManyNodesAreRefused(t *testing.T) {
	l := newLab(t, "INSERT INTO "+lab.Claims+" SELECT '2008-09-15', 'account ' || i, 'bank', 1 FROM range(20000) r(i)")
	if _, err := l.Run(engine.Options{}); err == nil || !strings.Contains(err.Error(), "20001 nodes") {
		t.Errorf("got %v", err)
	}
}

func TestIndicesFollowFromTheirStoredLoadings(t *testing.T) {
	l := newLab(t, "INSERT INTO "+lab.Claims+" SELECT '2008-09-15', 'B' || i % 7, 'B' || i * i % 11, 1 + i FROM range(30) r(i)",
		lab.Insert(lab.Claims, "'2008-09-16', 'A', 'B', 1", "'2008-09-16', 'B', 'C', 1", "'2008-09-17', 'A', 'B', 1"))
	l.Compute("networks")
	l.Expect(`WITH cells AS (UNPIVOT (SELECT date, institution, COLUMNS('^(pc|.*(degree|strength)|close|between|eec|pagerank|hub|authority)')::DOUBLE
			FROM node_measures WHERE date = '2008-09-15') ON COLUMNS(* EXCLUDE (date, institution)) INTO NAME measure VALUE x),
		standard AS (SELECT *, (x - avg(x) OVER w) / stddev(x) OVER w AS z FROM cells WINDOW w AS (PARTITION BY measure)),
		scores AS (SELECT index_name, institution, sum(loading * z) AS score, avg(explained_variance) * count(*) AS variance
			FROM principal_components JOIN standard USING (date, measure) GROUP BY ALL)
		SELECT index_name, max(abs(score - x)) < 1e-9, abs(variance(x) - avg(variance)) < 1e-9
		FROM scores s JOIN cells c ON c.measure = s.index_name AND c.institution = s.institution GROUP BY ALL ORDER BY ALL`,
		"pc3 true true", "pc3_borrower true true", "pc3_lender true true", "pc6 true true", "pc6_borrower true true", "pc6_lender true true")
	l.Expect("SELECT institution FROM node_measures WHERE date > '2008-09-15' AND is_core", "B")
	l.Expect("SELECT count(*) FROM principal_components WHERE date = '2008-09-17'", "0")
}

func TestReversalCancelsInItsOwnSizeClass(t *testing.T) {
	l := newLab(t, lab.Insert("payments (date, sender, receiver, amount)",
		"'2008-09-15', 'A', 'B', 20000000", "'2008-09-15', 'A', 'B', -20000000", "'2008-09-15', 'A', 'B', 5000000"))
	l.Compute("networks")
	l.Expect("SELECT network, volume FROM network_measures ORDER BY 1", "payments 5000000", "payments_large 0", "payments_small 5000000")
}
