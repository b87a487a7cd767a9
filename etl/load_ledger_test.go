package etl_test

import (
	"crypto/sha256"
	"fmt"
	"testing"

	"sismo/etl"
)

const datedAmounts = "SELECT day(date), amount::INT FROM exposures"

// claims writes a file with one exposure for each day of September 2008 and amount given.
func (d desk) claims(name string, daysAndAmounts ...int) etl.Source {
	content := exposuresHeader
	for i := 0; i < len(daysAndAmounts); i += 2 {
		content += fmt.Sprintf("2008-09-%02d,A,B,%d\n", daysAndAmounts[i], daysAndAmounts[i+1])
	}
	return d.file("exposures", name, content)
}

func TestSameContentChangesNothing(t *testing.T) {
	d := newDesk(t)
	const content = exposuresHeader + "2008-09-16,A,B,2\n2008-09-15,A,B,1.5\n"
	src := d.file("exposures", "a.csv", content)
	d.load(src)
	if again := d.load(src); again.LoadID != 0 || again.Summary() != "Nothing new for exposures: 1 file already loaded." {
		t.Errorf("got %+v", again)
	}
	copied := d.file("exposures", "copy.csv", content)
	copied.Append = true
	d.expectWarnings(d.load(copied), "copy.csv has the same content as")
	d.expect("SELECT parse_filename(path), sha256, bytes, row_count, total, first_date, last_date FROM loaded_files JOIN loads USING (load_id)",
		fmt.Sprintf("a.csv %x %d 2 3.5 2008-09-15 2008-09-16", sha256.Sum256([]byte(content)), len(content)))

	d.forgetExposures()
	d.expectWarnings(d.load(etl.Source{Table: "exposures", Paths: []string{"."}}), "same content as a.csv")
	d.expect("SELECT count(*) FROM exposures JOIN loaded_files USING (file_id)", "2")
}

func TestChangedFileReplacesOnlyTheDatesThatItHolds(t *testing.T) {
	d := newDesk(t)
	d.load(d.claims("daily.csv", 1, 10, 2, 20))
	if result := d.load(d.claims("daily.csv", 2, 21, 3, 30)); result.Replaced != 1 {
		t.Errorf("got %+v", result)
	}
	d.expect(datedAmounts, "1 10", "2 21", "3 30")
	d.load(d.claims("daily.csv", 1, 10, 2, 20))
	d.expect(datedAmounts, "1 10", "2 20", "3 30")
}

func TestNewFileForCoveredDatesNeedsAChoice(t *testing.T) {
	d := newDesk(t)
	first := d.claims("a.csv", 1, 10, 2, 20)
	d.load(first)
	second := d.claims("b.csv", 2, 5)
	d.refuse(second, "b.csv holds 2008-09-02", "a.csv", "--replace", "--append")
	second.Append = true
	d.load(second)
	d.load(d.claims("b.csv", 2, 6)) // the two shared the date before
	d.expect(datedAmounts, "1 10", "2 20", "2 6")

	third := d.claims("c.csv", 2, 7)
	third.Replace = true
	d.load(third)
	d.expectWarnings(d.load(first), "to bring them back, give --replace")
	d.expectWarnings(d.load(etl.Source{Table: "exposures", Paths: []string{"."}, Replace: true}),
		"a.csv lacks 1 row, which c.csv replaced", "b.csv lacks 1 row, which c.csv replaced")
	d.expect(datedAmounts, "1 10", "2 7")
	first.Replace = true
	d.load(first)
	d.expect(datedAmounts, "1 10", "2 20")

	d.exec("INSERT INTO exposures (date, lender, borrower, amount) VALUES ('2008-09-09', 'A', 'B', 1)")
	d.refuse(d.claims("d.csv", 9, 1), "from an SQL statement")
}

func TestReplacingOneFileOfAFolderKeepsTheOthers(t *testing.T) {
	d := newDesk(t)
	d.claims("bank1.csv", 1, 10)
	d.claims("bank2.csv", 1, 20)
	folder := etl.Source{Table: "exposures", Paths: []string{"."}, Replace: true}
	d.load(folder)
	d.claims("bank2.csv", 1, 21)
	d.load(folder)
	d.expect(datedAmounts, "1 10", "1 21")
}

func TestReplacedRowsAreKeptWhole(t *testing.T) {
	d := newDesk(t)
	const header = "date,time,sender,receiver,amount\n"
	d.load(d.file("payments", "p.csv", header+"2008-09-15,09:00:00.000001,A,B,999999999999999.999\n"))
	before := d.rows("FROM payments")
	id := d.load(d.file("payments", "p.csv", header+"2008-09-15,,A,B,1\n")).LoadID
	d.expect(fmt.Sprintf("SELECT unnest(payments) FROM replaced_rows WHERE load_id = %d", id), before...)

	for _, table := range etl.FactTables() {
		const columns = "SELECT column_name, column_type FROM (DESCRIBE %s)"
		d.expect(fmt.Sprintf(columns, "SELECT unnest("+table+") FROM replaced_rows"), d.rows(fmt.Sprintf(columns, table))...)
	}
}

func TestKeysAreNeverDoubled(t *testing.T) {
	skipIfShort(t)
	d := newDesk(t)
	d.expectWarnings(d.load(d.file("events", "e.csv", "date,name\n2008-09-15,Lehman Brothers fails\n2008-09-16,AIG\n2008-09-16,AIG\n")), "1 repeated row")
	d.load(d.file("events", "more.csv", "date,name\n2008-09-16,aig\n2008-09-16,Reserve Primary Fund\n"))
	d.expectFacts("events", "2008-09-15 Lehman Brothers fails", "2008-09-16 Reserve Primary Fund", "2008-09-16 aig")

	d.load(d.file("institutions", "i.csv", "institution,name\nA,First\nB,Second\nC,Third\n"))
	d.load(d.file("institutions", "i.csv", "institution,name\nA,First\nB,Second\n"))
	renamed := d.file("institutions", "j.csv", "institution,name\nB,Renamed\n")
	d.refuse(renamed, `other values for "B"`, "--replace")
	renamed.Replace = true
	d.load(renamed)
	d.expectFacts("institutions", "A First", "B Renamed")

	d.load(d.file("balance_sheets", "b.csv", "date,institution,rwa\n2008-09-30,A,1\n"))
	more := d.file("balance_sheets", "c.csv", "date,institution,rwa\n2008-09-30,A,2\n2008-09-30,B,3\n")
	more.Append = true
	d.refuse(more, `other values for "2008-09-30, A"`)
	d.file("", "c.csv", "date,institution,rwa\n2008-09-30,A,1\n2008-09-30,B,3\n")
	d.load(more)
	d.expectFacts("balance_sheets", "2008-09-30 A 1.0", "2008-09-30 B 3.0")
}
