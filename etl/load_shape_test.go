package etl_test

import (
	"strings"
	"testing"

	"sismo/etl"
	"sismo/schema"
)

func TestLoadReadsAMatrix(t *testing.T) {
	d := newDesk(t)
	src := d.file("exposures", "m_2008Q3.csv", "Claims\n;A;B;C;Total\nA;1;12.500;-;12.501\nB;0,5;;0;0,5\nC;0;0;0;0\nTotal;1,5;12.500;0;12.501,5\n")
	d.refuse(src, "--matrix lenders")
	src.Matrix = "borrowers"
	d.expectWarnings(d.load(src), "1 self-loop", "1 total row", `a row of zero, to keep it in the network (first "C"`)
	d.expectFacts("exposures", "2008-09-30 A A 1.0", "2008-09-30 A B 0.5", "2008-09-30 B A 12500.0", "2008-09-30 C C 0.0")

	src = d.file("loans", "m.csv", "date,,A,Z,Total\n2008-09-15,A,,1,1\n2008-09-15,B,2,3,6\n2008-09-15,Total,2,9,\n")
	src.Matrix = "lenders"
	d.expectWarnings(d.load(src), "1 total row", "above do not add up", "beside them (first at m.csv, line 3)", `row label (first "B"`, `column label (first "Z"`)
	d.expectFacts("loans", "2008-09-15 A Z 1.0", "2008-09-15 B A 2.0", "2008-09-15 B Z 3.0")
	src.Date = "2008-09-15"
	d.file("", "m.csv", ",A,B\nA,,1\nB,oops,\n")
	d.refuse(src, `m.csv, line 3, column A: "oops" is not a number`)
	d.file("", "m.csv", ",A,B\nA,,1\nA,,2\n")
	d.refuse(src, `a row for "A" on line 2 already`)
}

func TestLoadReadsOneColumnPerPeriod(t *testing.T) {
	d := newDesk(t)
	src := d.file("exposures", "w.csv", "from,to,basis,2007,2008-Q1\nA,B,U,1,\nB,A,U,0,2\nA,B,F,7,8\n")
	d.refuse(src, "line 4", "--where basis=VALUE")
	src.Where = map[string]string{"basis": "U"}
	d.expectWarnings(d.load(src))
	d.expectFacts("exposures", "2007-12-31 A B 1.0", "2007-12-31 B A 0.0", "2008-03-31 B A 2.0")
	d.load(d.file("loans", "d.csv", "from,to,03/04/2008,13/04/2008\nA,B,1,2\n"))
	d.expectFacts("loans", "2008-04-03 A B 1.0", "2008-04-13 A B 2.0")
}

func TestLoadTakesTheDateFromTheName(t *testing.T) {
	d := newDesk(t)
	const clocked = "time,sender,receiver,amount\n08:00,A,B,1\n"
	d.refuse(d.file("payments", "in/03-04-2008.csv", clocked), "--date-order dmy")
	d.file("", "in/15-04-2008.csv", clocked)
	d.file("", "in/20080101.csv", "time,sender,receiver,amount\n2008-04-16 09:00,A,B,2\n")
	d.expectWarnings(d.load(etl.Source{Table: "payments", Paths: []string{"in"}}), "both are kept")
	d.expectFacts("payments", "2008-04-03 08:00:00 A B 1.000", "2008-04-15 08:00:00 A B 1.000", "2008-04-16 09:00:00 A B 2.000")

	d.load(d.claims("20080901.csv", 1, 10))
	d.expectWarnings(d.load(d.claims("20080902.csv", 1, 10)), "was not loaded again")
	other := d.claims("other.csv", 3, 10, 4, 10)
	other.Date, other.SkipBadRows = "2008-09-03", true
	d.refuse(other, "leave --date out")
}

func TestLoadSkipsBadRows(t *testing.T) {
	skipIfShort(t)
	d := newDesk(t)
	d.threads(2)
	src := d.file("exposures", "f.csv", exposuresHeader+"2008-09-15,A,B,\"x,y\"\n2008-09-15,A\n")
	src.SkipBadRows = true
	d.refuse(src, "every row is bad", "line 2")
	d.file("", "f.csv", exposuresHeader+"2008-09-15,A,B,1\n2008-09-15,A,B,12.500\n")
	d.refuse(src, "--decimal")
	d.file("", "f.csv", exposuresHeader+"2008-09-15,A,B,\"x,y\"\n2008-09-15,A,B,1\n"+strings.Repeat("2008-09-15,A\n", 30000))
	d.expectWarnings(d.load(src), "skipped 30,001 bad rows (first at f.csv, line 2")
	d.expectFacts("exposures", "2008-09-15 A B 1.0")
	d.expect("FROM rejected_rows WHERE line < 5", `1 1 2 amount x,y the value is not a number 2008-09-15,A,B,"x,y"`,
		"1 1 4 the row has 2 cells but the header has 4 2008-09-15,A")
	d.expect("SELECT count(DISTINCT line), count(load_id) FROM rejected_rows", "30001 30001")
}

func TestSkippedRowsAreRecalledUntilTheFileIsCorrected(t *testing.T) {
	d := newDesk(t)
	suspects := func() string {
		found, err := etl.Inspect(t.Context(), d.w, false)
		d.check(err)
		return strings.Join(found.Suspects, "\n")
	}
	strict := d.file("exposures", "f.csv", exposuresHeader+"2008-09-15,A,B,1\n2008-09-15,A,C,x\n2008-09-15,A,D,y\n")
	lenient := strict
	lenient.SkipBadRows = true
	d.expectWarnings(d.load(lenient), "skipped 2 bad rows (first")
	d.expectWarnings(d.load(strict), "an earlier load skipped 2 bad rows of")
	again := d.load(lenient)
	d.expectWarnings(again)
	d.expectSummary(again, "1 file already loaded; 2 bad rows skipped earlier")
	if got := suspects(); !strings.HasPrefix(got, "exposures: an earlier load skipped 2 bad rows of") || strings.Contains(got, "\n") {
		t.Errorf("status suspects %q", got)
	}

	other := d.file("exposures", "g.csv", exposuresHeader+"2008-09-16,A,B,1\n")
	d.expectWarnings(d.load(other))
	d.expectWarnings(d.load(other))

	d.file("", "f.csv", exposuresHeader+"2008-09-15,A,B,1\n2008-09-15,A,C,2\n2008-09-15,A,D,3\n")
	d.expectWarnings(d.load(strict))
	d.expectWarnings(d.load(strict))
	if got := suspects(); got != "" {
		t.Errorf("after the correction, status suspects %q", got)
	}
}

func TestAnotherSelectionOfALoadedFileIsNamed(t *testing.T) {
	d := newDesk(t)
	src := d.file("exposures", "f.csv", exposuresHeader+"2008-09-15,A,B,1\n2008-09-15,B,A,2\n")
	d.load(src)
	src.Where = map[string]string{"lender": "A"}
	d.refuse(src, `already has rows from it, loaded whole and now with --where lender="A"; give --replace`)
	d.refuse(appending(src), "f.csv was loaded before with no options, so rows would be doubled")
	src.Replace = true
	d.load(src)
	d.expectFacts("exposures", "2008-09-15 A B 1.0")
}

func TestLoadWarnsOfCodesLikeThoseInTheWarehouse(t *testing.T) {
	d := newDesk(t)
	d.load(d.file("loans", "a.csv", exposuresHeader+"2008-09-15,Bank,012,1\n"))
	d.expectWarnings(d.load(d.file("exposures", "b.csv", exposuresHeader+"2008-09-15,BANK,12,1\n")), `"012", "12", "Bank", "BANK"`)
	d.expectWarnings(d.load(d.file("exposures", "b.csv", exposuresHeader+"2008-09-15,Bank,012,1\n")))
}

func TestNewCalendarMovesTimestampsWithoutDoublingThem(t *testing.T) {
	d := newDesk(t)
	src := d.file("payments", "p.csv", "timestamp,sender,receiver,amount\n2008-09-15 19:00,A,B,1\n")
	d.load(src)
	d.check(d.w.Configure(t.Context(), nil, schema.Settings{"day_start": "18:00", "holidays": "2008-09-16"}))
	if result := d.load(src); result.Replaced != 1 {
		t.Errorf("got %+v", result)
	}
	d.expectFacts("payments", "2008-09-17 19:00:00 A B 1.000")
}

func TestSameBytesWithOtherOptionsAreNotDoubled(t *testing.T) {
	d := newDesk(t)
	const content = "date,lender,borrower,amount,basis\n2008-09-15,A,B,1,U\n2008-09-15,A,B,2,F\n"
	src := d.file("exposures", "a.csv", content)
	src.Append = true
	for _, basis := range []string{"U", "F"} {
		src.Where = map[string]string{"basis": basis}
		d.expectWarnings(d.load(src))
	}
	src.Where = nil
	d.refuse(src, "would be doubled")
	src.Append, src.Replace = false, true
	d.load(src)
	copied := d.file("exposures", "b.csv", content)
	copied.Append, copied.Decimal = true, "point"
	d.refuse(copied, "would be doubled")
	d.expect(datedAmounts, "15 1", "15 2")
}
