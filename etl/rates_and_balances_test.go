package etl_test

import (
	"fmt"
	"testing"

	"sismo/etl"
	"sismo/schema"
)

func TestReferenceRatesLoadAreCorrectedAndUndone(t *testing.T) {
	d := newDesk(t)
	d.expectWarnings(d.load(d.file("reference_rates", "rates.csv", "Fecha;Tasa\n2015-09-14;-0,125\n2015-09-15;7,125%\n2015-09-16;0\n")))
	loaded := []string{"2015-09-14 -0.125", "2015-09-15 7.125", "2015-09-16 0.0"}
	d.expectFacts("reference_rates", loaded...)

	d.refuse(d.file("reference_rates", "twice.csv", "date,rate\n2015-09-17,1\n2015-09-17,2\n"), "same date")
	fix := d.file("reference_rates", "fix.csv", "date,rate (bp)\n2015-09-15,-50\n")
	fix.Scale = 1000
	d.refuse(fix, "holds no amounts")
	fix.Scale = 0
	d.refuse(fix, "2015-09-15", "--replace")
	fix.Replace = true
	d.load(fix)
	d.expectFacts("reference_rates", loaded[0], "2015-09-15 -0.5", loaded[2])
	_, err := etl.Undo(d.Context(), d.w, 0)
	d.check(err)
	d.expectFacts("reference_rates", loaded...)
}

func TestOpeningBalancesLoadAreCorrectedAndUndone(t *testing.T) {
	d := newDesk(t)
	d.expectWarnings(d.load(d.file("opening_balances", "open.csv",
		"Fecha,Banco,Saldo inicial\n2015-09-14,002,123456789012345.67\n2015-09-14,B,-5\n2015-09-15,B,0\n")), "negative")
	loaded := []string{"2015-09-14 002 123456789012345.670", "2015-09-14 B -5.000", "2015-09-15 B 0.000"}
	d.expectFacts("opening_balances", loaded...)

	d.refuse(d.file("opening_balances", "twice.csv", "date,bank,balance\n2015-09-16,A,1\n2015-09-16,A,2\n"), "same date and institution")
	d.refuse(d.file("opening_balances", "empty.csv", "date,bank,balance\n2015-09-16,A,\n"), "empty")
	fix := d.file("opening_balances", "fix.csv", "date,bank,balance\n2015-09-14,B,1.5\n")
	fix.Matrix = "lenders"
	d.refuse(fix, "--matrix")
	fix.Matrix, fix.Scale = "", 1000
	d.refuse(fix, "--replace")
	fix.Replace = true
	d.load(fix)
	d.expectFacts("opening_balances", "2015-09-14 B 1500.000", loaded[2]) // a date is replaced whole
	_, err := etl.Undo(d.Context(), d.w, 0)
	d.check(err)
	d.expectFacts("opening_balances", loaded...)

	d.load(d.file("opening_balances", "wide.csv", "bank,2015-09-17,2015-09-18\nA,1,2\nB,3,4\n"))
	d.expect("SELECT sum(amount) FROM opening_balances WHERE date = '2015-09-18'", "6.000")

	d.expectWarnings(d.load(d.file("opening_balances", "equal.csv", "date,bank,balance\n2015-09-21,A,7\n2015-09-21,A,7\n")), "1 repeated row", "load their sum")
}

func TestHolidaysOfARateSeriesAreLeftOut(t *testing.T) {
	d := newDesk(t)
	series := "observation_date,rate\n2024-01-12,5.33\n2024-01-15,\n2024-01-16,N/E\n2024-01-17,.\n2024-01-18,0\n"
	d.expectWarnings(d.load(d.file("reference_rates", "series.csv", series)), "left out 3 rows with no rate")
	d.expectFacts("reference_rates", "2024-01-12 5.33", "2024-01-18 0.0")
	d.refuse(d.file("reference_rates", "typo.csv", "date,rate\n2024-02-01,5.3x\n2024-02-02,5\n"), "not a number")
	d.refuse(d.file("reference_rates", "undated.csv", "date,rate\n2024-02-01,5\nsoon,\n2024-02-02,5\n"), "soon")
	d.refuse(d.file("reference_rates", "blank.csv", "date,rate\n2024-02-01,\n"), "no rows")
}

func TestRowsWithOneKeyGetARemedyThatFits(t *testing.T) {
	d := newDesk(t)
	d.refuse(d.file("reference_rates", "two.csv", "date,series,rate\n2024-03-14,EFFR,5.33\n2024-03-14,SOFR,5.31\n"), "--where HEADER=VALUE")
	d.refuse(d.file("opening_balances", "two.csv", "date,bank,account,balance\n2024-03-14,A,1,100\n2024-03-14,A,2,50\n"), "their sum")
}

func TestATimestampThatMayMeanAnotherDateIsWarnedOf(t *testing.T) {
	d := newDesk(t)
	for i, c := range []struct {
		table, stamp, zone, date string
		warnings                 []string
	}{
		{"reference_rates", "2024-01-03 00:00:00Z", "America/Mexico_City", "2024-01-03", []string{"time_zone would give another day"}},
		{"reference_rates", "2024-01-05 00:00:01Z", "America/Mexico_City", "2024-01-04", nil},
		{"reference_rates", "2024-01-08 00:00:00Z", "Europe/Madrid", "2024-01-08", nil},
		{"opening_balances", "2024-01-09 18:00:00", "Europe/Madrid", "2024-01-09", []string{"open the next business day"}},
		{"opening_balances", "2024-01-10 07:00:00", "Europe/Madrid", "2024-01-10", nil},
	} {
		content := "date,value\n" + c.stamp + ",1\n"
		if c.table == "opening_balances" {
			content = "date,bank,value\n" + c.stamp + ",A,1\n"
		}
		result, err := d.loadUnder(schema.Settings{"time_zone": c.zone, "day_start": "18:00"}, d.file(c.table, fmt.Sprint("case", i, ".csv"), content))
		d.check(err)
		d.expectWarnings(result, c.warnings...)
		d.expect("SELECT max(date) FROM "+c.table, c.date)
	}
}
