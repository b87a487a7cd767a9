package tails

import (
	"fmt"
	"os"
	"regexp"
	"testing"

	"sismo/analytics/internal/lab"
)

// fitsLab holds synthetic exposures and loans among 45 banks, and their sizes, in a money unit.
func fitsLab(t *testing.T, unit float64) lab.Lab {
	l := newLab(t,
		fmt.Sprintf(`INSERT INTO exposures (date, lender, borrower, amount)
			SELECT DATE '2008-09-29', 'B' || i, 'B' || j, %g * exp((hash(hash(i, j, 1)) %% 9973) / 3000) / (1 + hash(hash(i, j, 2)) %% 997)
			FROM range(45) a(i), range(45) b(j) WHERE i <> j AND hash(hash(i, j)) %% (i + j + 4) < 10`, unit),
		"INSERT INTO loans (date, lender, borrower, amount) SELECT date, lender, borrower, amount FROM exposures",
		fmt.Sprintf(`INSERT INTO balance_sheets (date, institution, total_assets)
			SELECT DATE '2008-06-30', 'B' || i, CASE WHEN i > 0 THEN %g * pow(44 / i, 1 / 1.5) END FROM range(45) a(i)`, unit))
	l.Compute("networks", "tails")
	return l
}

func TestFitsAgainstSQL(t *testing.T) {
	lab.SkipIfShort(t)
	l := fitsLab(t, 1)
	l.Expect("SELECT quantity, location, scale, sample_size FROM distribution_fits WHERE network = 'exposures' AND distribution = 'lognormal' "+
		"AND quantity <> 'amount' ORDER BY 1",
		l.Rows(`SELECT name, avg(ln(value)), stddev_pop(ln(value)), count(*) FROM (UNPIVOT (
			SELECT degree, in_degree, out_degree, in_degree + out_degree AS total_degree, strength, in_strength, out_strength
			FROM node_measures WHERE network = 'exposures') ON COLUMNS(*)) WHERE value > 0 GROUP BY 1 ORDER BY 1`)...)
	l.Expect("SELECT hill_index FROM pagerank_tails WHERE network = 'exposures' AND role = 'lender'",
		l.Rows(`SELECT 5 / (sum(ln(p)) - 6 * ln(min(p))) FROM (SELECT pagerank_out AS p FROM node_measures WHERE network = 'exposures'
			ORDER BY 1 DESC LIMIT 6)`)...)
	l.Expect("SELECT network, quantity, xmin, alpha, p_value FROM tail_indices SEMI JOIN tail_fits USING (quantity) WHERE side = 'right' ORDER BY ALL",
		l.Rows("SELECT network, quantity, xmin, alpha, p_value FROM tail_fits ORDER BY ALL")...)
	l.Expect("SELECT DISTINCT round(sum(empirical), 9) FROM distribution_bins GROUP BY network, quantity", "1")
	l.Expect("SELECT count(*) FROM distribution_fits WHERE aic IS NULL", "0")
	l.ExpectWithin(0.1, "SELECT pareto_index FROM size_tails", "1.5")
	l.Expect("SELECT sample_size, missing FROM size_tails", "44 1")

	page, err := os.ReadFile(lab.Path("docs/methods/distributions.md"))
	l.Must(err)
	queries := regexp.MustCompile("(?s)```sql\n(.*?)```").FindAllSubmatch(page, -1)
	if len(queries) != 7 {
		t.Errorf("found %d queries, want 7", len(queries))
	}
	for _, query := range queries {
		if len(l.Rows(string(query[1]))) == 0 {
			t.Errorf("no rows from %s", query[1])
		}
	}

	other := fitsLab(t, 1.7e9)
	for _, query := range []string{
		"SELECT quantity, distribution, shape, right_index, left_index, ad_statistic, ad_p_value, aic - min(aic) OVER (PARTITION BY network, " +
			"quantity) FROM distribution_fits ORDER BY network, 1, 2",
		"SELECT quantity, side, tail_size, alpha, ks, p_value FROM tail_indices ORDER BY network, 1, 2",
		"SELECT pareto_index FROM size_tails UNION ALL SELECT hill_index FROM pagerank_tails ORDER BY 1",
	} {
		other.ExpectWithin(1e-4, query, l.Rows(query)...)
	}

	l.Exec("INSERT INTO institutions (institution, active_to) VALUES ('B1', '2008-01-01'), ('new', NULL)")
	l.Compute("tails")
	l.Expect("SELECT sample_size, missing FROM size_tails", "43 2")
}

func TestFitsPeriodEnds(t *testing.T) {
	lab.SkipIfShort(t)
	l := newLab(t)
	add := func(dates ...string) {
		for _, d := range dates {
			l.Exec(lab.Insert("exposures (date, lender, borrower, amount)", "'"+d+"', 'A', 'B', 1"))
		}
		l.Compute("tails")
	}
	const query = "SELECT DISTINCT date FROM distribution_fits ORDER BY 1"
	add("2007-12-28", "2008-01-30", "2008-03-03", "2008-03-28", "2008-04-01")
	l.Expect(query, "2007-12-28", "2008-03-28", "2008-04-01")
	add("2008-04-02")
	l.Expect(query, "2007-12-28", "2008-03-28", "2008-04-02")
	for every, want := range map[string]string{"year": "2", "month": "4", "all": "6"} {
		l.Set(fitsDates.Key, every)
		add()
		l.Expect("SELECT count(*) FROM ("+query+")", want)
	}
	for table, value := range map[string]string{"distribution_fits": "aic", "tail_indices": "alpha", "pagerank_tails": "hill_index"} {
		l.Expect("SELECT count("+value+"), bool_and(note IS NOT NULL) FROM "+table, "0 true")
	}
}
