package reports

import (
	"testing"

	"sismo/schema"
)

// Twelve loans of 1 to 12 million are made each weekday at the reference rate of 3.6%, and the payments have no times.
// The lenders change daily, so that none looks renewed.
func TestInferredLoansInAReportAndItsEditions(t *testing.T) {
	skipIfShort(t)
	w := withAllTables(t)
	set(t, w, schema.Settings{"loans.network": "true"})
	load(t, w, archive{"reference_rates": "date,rate\n2008-10-03,3.6\n"})
	execSQL(t, w, `INSERT INTO reference_rates (date, rate) SELECT DATE '2008-09-22' + d::INT, 3.6 FROM range(11) r(d);
		INSERT INTO payments (date, sender, receiver, amount)
		WITH made AS (SELECT DATE '2008-09-22' + d::INT AS date, 'L' || (d + i) % 5 AS lender, 'B' || i % 3 AS borrower, i * 1000000 AS x,
			if(isodow(date) = 5, 3, 1) AS nights FROM range(11) a(d), range(1, 13) b(i) WHERE isodow(date) < 6)
		SELECT date, lender, borrower, x FROM made
		UNION ALL SELECT date + nights, borrower, lender, x + x // 10000 * nights FROM made
		UNION ALL SELECT DISTINCT date, 'L1', 'L2', 12.34 FROM made`)
	compute(t, w)
	edition := reported(t, w, Options{Period: "2008-09", Language: "es"})
	contains(t, edition["payments.html"], "Préstamos a un día, inferidos", "(días: 6; coincidencias: 72)")
	contains(t, edition["data/payments.loans-volume.csv"], "2008-09-29,78000000\n")
	lacks(t, edition["data/payments.loans-volume.csv"], "2008-09-30")
	contains(t, edition["data/network-inferred_loans.size-volume.csv"], "2008-09-30,468000000\n")

	files := reported(t, w, Options{})
	contains(t, files["payments.html"], "(days: 9; matches: 108)", "those made on 3 Oct 2008 are not known", "false matches at 0.0%")
	contains(t, files["data/payments.loans-borrowers.csv"], "B0,270000000,36,9,0,0,0\n")
	contains(t, files["network-inferred_loans.html"], "Nobody reported them", "The data end on 3 Oct 2008")
	contains(t, files["importance.html"], "Inferred loans")
	lacks(t, files["importance.html"], "needs loans with a rate")
}
