package etl_test

import (
	"strings"
	"testing"

	"sismo/etl"
)

// asReleased leaves the record as the release of format 2 would have, after a statement has made the rows what it read.
func (d desk) asReleased(statement string) {
	d.Helper()
	d.exec(statement + `; UPDATE loaded_files f SET settings = NULL, relative_path = NULL,
		row_count = (SELECT count(*) FROM (SELECT file_id FROM exposures UNION ALL SELECT file_id FROM balance_sheets) t WHERE t.file_id = f.file_id)`)
}

func TestMisreadFileOfFormat2IsNamedAndMended(t *testing.T) {
	d := newDesk(t)
	d.file("", "sheets/a.csv", "date,bank,PD (%)\n2008-09-30,A,0.05\n")
	d.file("", "sheets/b.csv", "date,bank,pd\n2008-09-30,B,0.05\n")
	sheets := folderOf("balance_sheets", "sheets")
	d.load(sheets)
	d.asReleased("UPDATE balance_sheets SET default_probability = 0.05")
	for range 2 {
		result := d.load(sheets)
		d.expectWarnings(result, "a.csv was loaded by an earlier release, and gives other rows")
		if result.Unchanged != 1 || result.Misread != 1 || result.LoadID != 0 {
			t.Errorf("got %+v, want one file unchanged and one misread", result)
		}
	}
	d.expect("SELECT recheck FROM loaded_files", "differs", "same")
	found, err := etl.Inspect(d.Context(), d.w, false)
	if d.check(err); !strings.Contains(strings.Join(found.Suspects, "\n"), "a.csv was loaded by an earlier release") {
		t.Errorf("status says %q", found.Suspects)
	}

	d.expectWarnings(d.load(replacing(folderOf("balance_sheets", "sheets/a.csv"))), "have taken the place of the old ones")
	d.expectFacts("balance_sheets", "2008-09-30 A 0.0005", "2008-09-30 B 0.05")
	d.exec("UPDATE balance_sheets SET default_probability = 0.5 WHERE institution = 'B'") // a second comparison would see this
	d.expectWarnings(d.load(sheets))
}

func TestFileOfFormat2ThatWouldNowBeRefused(t *testing.T) {
	d := newDesk(t)
	src := d.file("exposures", "x.csv", exposuresHeader+"2008-09-30,A,B,1\n2008-09-30,#N/A,B,2\n")
	skipping := src
	skipping.SkipBadRows = true
	d.load(skipping)
	d.asReleased("SELECT 1")
	d.expectWarnings(d.load(src), "an earlier load skipped 1 bad row") // and none of a misreading, since it skipped that row then, too

	d.asReleased("DELETE FROM rejected_rows; UPDATE loaded_files SET recheck = NULL; INSERT INTO exposures SELECT * REPLACE ('#N/A' AS lender) FROM exposures")
	result := d.load(src)
	d.expectWarnings(result, "keeps what an earlier release made of this file")
	src = d.heed(src, result.Warnings[0])
	d.refuse(src, "give --replace")
	d.load(replacing(src))
	d.expect(lenders, "A 1")
}

func TestFileOfFormat2ThatItsNeighboursSettled(t *testing.T) {
	d := newDesk(t)
	alone := d.file("exposures", "all/a.csv", exposuresHeader+"2008-09-30,A,B,12.500\n")
	d.file("", "all/b.csv", exposuresHeader+"2008-09-30,B,A,0.5\n")
	d.load(folderOf("exposures", "all"))
	d.asReleased("SELECT 1")
	d.expectWarnings(d.load(alone))
	d.expectWarnings(d.load(folderOf("exposures", "all")))
	d.expect("SELECT recheck FROM loaded_files", "same", "same")
}

func TestColonsAreLabelsOnlyInSDMX(t *testing.T) {
	d := newDesk(t)
	src := d.file("exposures", "own.csv", "date,LENDER:Code,BORROWER:Code,amount\n2008-03-31,MX:002,AT:Austria,1\n")
	d.expectWarnings(d.load(src))
	src = d.file("exposures", "bis.csv", "date,L_REP_CTY:Reporter,L_CP_COUNTRY:Counterparty,amount\n2008-06-30,MX:Mexico,AT:Austria,2\n")
	d.expectWarnings(d.load(src), `with and without a label, as separate institutions: "AT", "AT:Austria";`)
	d.expectFacts("exposures", "2008-03-31 MX:002 AT:Austria 1.0", "2008-06-30 MX AT 2.0")
}

func TestMatrixKeepsACompanyCalledTotal(t *testing.T) {
	d := newDesk(t)
	src := d.file("exposures", "2008-09-30.csv", ",Total Capital SA,B,Total lent\nTotal Capital SA,0,1,1\nB,2,0,2\n")
	src.Matrix = "lenders"
	d.expectWarnings(d.load(src))
	d.expect(lenders, "B 2", "Total Capital SA 1")
}

func TestPlannedEventIsNoSlip(t *testing.T) {
	d := newDesk(t)
	d.expectWarnings(d.load(d.file("events", "planned.csv", "date,name\n2070-01-01,Deadline\n")))
}
