package reports

import (
	"encoding/csv"
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"

	"sismo/reports/internal/locale"
	"sismo/schema"
	"sismo/templates"
)

func TestPaymentsPageNamesItsInput(t *testing.T) {
	skipIfShort(t)
	const payment = "INSERT INTO payments (date, time, sender, receiver, amount) VALUES ('2020-01-03', "
	for want, rows := range map[string]string{
		"sismo load payments FILE” on a file": "INSERT INTO exposures (date, lender, borrower, amount) VALUES ('2020-01-03', 'A', 'B', 1)",
		"have no time of day":                 payment + "NULL, 'A', 'B', 1)",
		"Timed payments are loaded":           payment + "'10:00', 'A', 'B', 1)",
	} {
		page := contents(t, build(t, warehouse(t, rows)))["payments.html"]
		contains(t, page, want)
		lacks(t, page, "<figure")
	}
}

// A pays B 100 on the evening before, B passes it to C with 20 of its own, and C
// pays A 60. So A borrows 100 and B 20, and without A's payment B needs 100 more.
func TestPaymentsPageOfOneWorkedDay(t *testing.T) {
	w := computed(t, archive{
		"payments":     "date,time,sender,receiver,amount\n2020-01-03,20:30,A,B,100\n2020-01-03,09:10,B,C,120\n2020-01-03,11:00,C,A,60\n",
		"institutions": "institution,name\nA," + markup + "\nB,Twin\nC,Twin\n",
	}, schema.Settings{"day_start": "18:00", "liquidity.failure_times": "10:00,19:00", "liquidity.curve_dates": "all"}, "liquidity")
	files := reported(t, w, Options{})
	contains(t, files["payments.html"], "3 participants made 3 payments worth 280", "needed 120 of liquidity", "the other 57.1%",
		"onerror=alert(1)&gt; stopped paying at 19:00", "a further 100 in all, or 35.7%", "Twin (B)", "Twin (C)", "credit_line")
	lacks(t, files["payments.html"], markup)
	contains(t, files["data/payments.intraday-hours.csv"], "share\n20:00,0.357142857143\n21:00,0\n", "\n09:00,0.428571428571\n10:00,0\n11:00,0.214285714286\n")
	contains(t, files["data/payments.timing-by_time.csv"], "-5,A,0.357142857143\n10,A,0\n")
	// At the close A is 40 short and B 20. With only that, all waits until 11:00: 100 for 870 minutes and 120 for 110.
	contains(t, files["data/payments.efficiency-day.csv"], "\nefficiency,2.33333333333,", "\nlower_bound,60,", "\ncover_1,40,")
	contains(t, files["data/payments.efficiency-deciles.csv"], "2020-01-03,11,9.16666666667,-3.5,5.03")
	contains(t, files["data/payments.efficiency-providers.csv"], "\nA,0.833333333333,0.357142857143,0.47619047619,0,1\n")
	contains(t, files["data/payments.delay-curve_mean_delay.csv"], "mean_delay\n60,357.857142857\n", "\n120,0\n")
	contains(t, files["payments.html"], "sismo load opening_balances FILE")

	load(t, w, archive{"opening_balances": "date,institution,amount\n2020-01-03,A,80\n2020-01-03,B,0\n2020-01-03,C,7\n"})
	set(t, w, schema.Settings{"capped.opening_funds": "opening_balances", "capped.default_credit_line": "20"})
	compute(t, w, "liquidity")
	out := build(t, w)
	files = contents(t, out)
	contains(t, files["payments.html"], "the balance with which its account opened")
	contains(t, files["data/payments.balances-held.csv"], "2020-01-03,87,120,40\n")
	contains(t, files["data/payments.balances-tightest.csv"], "\nA,80,20,100,1,20,0,0\nB,0,20,20,1,20,0,0\n")
	browser(t).CheckSite(out)
}

// The expected values come from the payments themselves where they can, and else from the result tables.
func TestPaymentsPageAgreesWithSQL(t *testing.T) {
	files, w := demoPages(t)
	page := files["payments.html"]
	lacks(t, page, "Nothing to show")
	l, err := locale.Load(templates.Files, "en", w.Settings()["unit"])
	must(t, err)
	const last, recent = " date = DATE '2008-10-31'", " date > DATE '2008-10-31' - 90"
	for _, c := range []struct {
		before string
		format locale.Format
		sql    string
	}{
		{"payments worth ", locale.Amount, "SELECT sum(amount) FROM payments WHERE sender <> receiver AND" + last},
		{"They needed ", locale.Amount, "SELECT sum(amount) FROM normal_liquidity WHERE" + last},
		{"funded the other ", locale.Percent, "SELECT 1 - sum(amount) / sum(sent) FROM normal_liquidity WHERE" + last},
		{"a further ", locale.Amount, "SELECT sum(amount) AS a FROM extraordinary_liquidity WHERE" + last + " GROUP BY failed, failure_time ORDER BY a DESC"},
		{"Mean since 4 Aug 2008: ", locale.Amount, "SELECT sum(amount) / count(DISTINCT date) FROM payments WHERE sender <> receiver AND" + recent},
		{"would have left ", locale.Amount, "SELECT max(unsettled) FROM capped_failures WHERE" + last},
	} {
		contains(t, page, c.before+strings.ReplaceAll(l.Number(scalar(t, w, c.sql), c.format), "\u00a0", " "))
	}
	var name string
	must(t, w.DB().QueryRowContext(t.Context(),
		"SELECT arg_max(name, amount) FROM systemic_impact JOIN institutions ON failed = institution WHERE"+last).Scan(&name))
	contains(t, page, "Had "+name+" stopped")
	const daily = "SELECT date, arg_max(failed, amount) AS failed FROM systemic_impact WHERE" + recent + " GROUP BY date"
	contains(t, page, fmt.Sprintf("was the worst on %g of the 65 dates",
		scalar(t, w, "WITH daily AS ("+daily+") SELECT count(*) FROM daily WHERE failed = (SELECT failed FROM daily WHERE"+last+")")))
	contains(t, page, fmt.Sprintf("whole dates, %g of the full model", scalar(t, w,
		"SELECT count(*) FROM pooled_impact_coefficients WHERE model = 'full' AND term <> 'constant' AND lower_by_date * upper_by_date > 0")))
	contains(t, files["data/payments.index-coefficients.csv"],
		"coefficient,std_error_by_date,lower_by_date,upper_by_date,p_value_by_date,correction,correction_p_value_by_date\n")

	// Each query gives a download's last column, from the row's other cells.
	for file, sql := range map[string]string{
		"intraday-hours": "SELECT coalesce(sum(amount) FILTER (hour(time) = hour($1::TIME)), 0) / sum(amount) FROM payments WHERE sender <> receiver AND" + recent,
		"harm-harmful":   "SELECT avg(a) FROM (SELECT max(amount) AS a FROM systemic_impact WHERE failed = $1 AND" + recent + " GROUP BY date)",
		"vulnerability-tail_all": `SELECT (SELECT count(*) FROM extraordinary_liquidity JOIN members USING (institution) WHERE share > $1::DOUBLE) / count(*)
			FROM systemic_impact JOIN normal_liquidity USING (date) JOIN members USING (institution) WHERE failed <> institution`,
		"timing-by_time": "SELECT avg(share) FROM systemic_impact WHERE epoch(failure_time) = $1::DOUBLE * 3600 AND failed = $2",
		"harm-worst_share": "SELECT max(amount) / (SELECT sum(amount) FROM payments WHERE sender <> receiver AND date = $1::DATE) " +
			"FROM systemic_impact WHERE date = $1::DATE",
	} {
		if strings.Contains(sql, "members") {
			sql = "WITH members AS (SELECT DISTINCT institution FROM pooled_liquidity_distribution WHERE tier || '_' || kind = $2) " + sql
		}
		downloadAgrees(t, w, files, "payments."+file, sql)
	}
}

// downloadAgrees checks a download's last column against a query that takes the row's other cells.
func downloadAgrees(t *testing.T, w *schema.Warehouse, files map[string]string, file, sql string) {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(files["data/"+file+".csv"])).ReadAll()
	if err != nil || len(rows) < 3 {
		t.Fatalf("%s has %d rows: %v", file, len(rows), err)
	}
	for _, row := range rows[1:] {
		var keys []any
		for _, key := range row[:len(row)-1] {
			keys = append(keys, key)
		}
		got, err := strconv.ParseFloat(row[len(row)-1], 64)
		must(t, err)
		if want := scalar(t, w, sql, keys...); math.Abs(got-want) > 1e-9*math.Abs(want) {
			t.Errorf("%s has the row %v, but SQL gives %v", file, row, want)
		}
	}
}

func scalar(t *testing.T, w *schema.Warehouse, sql string, args ...any) (v float64) {
	t.Helper()
	must(t, w.DB().QueryRowContext(t.Context(), "SELECT v::DOUBLE FROM ("+sql+" LIMIT 1) t(v)", args...).Scan(&v))
	return v
}
