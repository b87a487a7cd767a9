package etl_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"sismo/etl"
	"sismo/schema"
)

const lenders = "SELECT lender, amount::INT FROM exposures"

// report writes the file in which a bank reports one claim.
func (d desk) report(name, bank string, amount int) etl.Source {
	return d.file("exposures", name, fmt.Sprintf("%s2008-09-15,%s,Z,%d\n", exposuresHeader, bank, amount))
}

func folderOf(table, path string) etl.Source { return etl.Source{Table: table, Paths: []string{path}} }

func replacing(src etl.Source) etl.Source { src.Replace = true; return src }

func appending(src etl.Source) etl.Source { src.Append = true; return src }

func (d desk) undo() {
	d.Helper()
	_, err := etl.Undo(d.Context(), d.w, 0)
	d.check(err)
}

// runOffered runs the statement that a message offers.
func (d desk) runOffered(message string) {
	d.Helper()
	statement := offeredSQL.FindStringSubmatch(message)
	if statement == nil {
		d.Fatalf("%q offers no statement", message)
	}
	d.exec(statement[1])
}

func TestLateFileJoinsTheOthers(t *testing.T) {
	d := newDesk(t)
	banks := folderOf("exposures", "banks")
	d.report("banks/a.csv", "A", 1)
	d.report("banks/b.csv", "B", 2)
	d.load(banks)
	late := d.report("banks/c.csv", "C", 3)
	d.refuse(banks, "c.csv holds 2008-09-15", "give --append")
	for _, choice := range []etl.Source{appending(banks), replacing(banks)} {
		d.expectWarnings(d.load(choice))
		d.expect(lenders, "A 1", "B 2", "C 3")
		d.undo()
	}

	// Alone it does replace them, and they are then not called loaded.
	if summary := d.load(replacing(late)).Summary(); !strings.Contains(summary, "a.csv") {
		t.Errorf("%q does not say whose rows went", summary)
	}
	result := d.load(banks)
	if d.expectWarnings(result, "a.csv lacks 1 row", "load them together with --append"); result.Unchanged != 1 || result.Incomplete != 2 {
		t.Errorf("got %+v", result)
	}
	d.load(appending(banks))
	d.expect(lenders, "A 1", "B 2", "C 3")
}

func TestCorrectionUnderANewName(t *testing.T) {
	skipIfShort(t)
	d := newDesk(t)
	banks := folderOf("exposures", "banks")
	d.report("banks/a.csv", "A", 1)
	d.report("banks/b.csv", "B", 2)
	d.load(banks)
	d.report("banks/a-corrected.csv", "A", 10)
	d.refuse(banks, "leave that one out and give --replace")
	for range 2 { // as under replace = true, night after night
		d.expectWarnings(d.load(replacing(banks)), "if that corrects it, leave it out of the load; if both count, give --append")
		d.expect(lenders, "A 10", "B 2")
	}
	d.load(appending(banks))
	d.expect(lenders, "A 1", "A 10", "B 2")
	d.undo()
	d.undo()

	d.check(os.Remove("banks/a.csv"))
	d.expectWarnings(d.load(appending(banks)), "they add up; if it corrects that file, run `sismo undo`")
	d.undo()
	d.expectWarnings(d.load(replacing(banks)))
	d.expect(lenders, "A 10", "B 2")
}

func TestBankInTwoRegistersOutlivesOne(t *testing.T) {
	skipIfShort(t)
	d := newDesk(t)
	const header = "institution,name\n"
	first := d.file("institutions", "1.csv", header+"A,First\nB,Second\n")
	d.file("", "2.csv", header+"B,Second\nC,Third\n")
	all := folderOf("institutions", ".")
	if result := d.load(all); result.Rows != 3 {
		t.Errorf("got %+v", result)
	}
	d.file("", "1.csv", header+"A,First\n")
	d.expectWarnings(d.load(first))
	d.expectFacts("institutions", "A First", "B Second", "C Third")

	d.file("", "1.csv", header+"A,First\nB,Renamed\n")
	d.expectWarnings(d.load(replacing(all)), "make the two files agree")
	d.file("", "2.csv", header+"B,Renamed\nC,Third\n")
	d.expectWarnings(d.load(all))
	d.expectFacts("institutions", "A First", "B Renamed", "C Third")

	d.file("", "1.csv", "")
	d.expectWarnings(d.load(all), "no rows in", "to drop them, give --drop-old-dates")
	all.DropOldDates = true
	d.load(all)
	d.expectFacts("institutions", "B Renamed", "C Third")
}

func TestSameRowsInTwoFilesStop(t *testing.T) {
	d := newDesk(t)
	all := folderOf("exposures", ".")
	d.file("exposures", "x.csv", exposuresHeader+"2008-09-15,A,B,1.1\n2008-09-15,B,A,2\n")
	for name, content := range map[string]string{
		"y.csv":   "Monto;Fecha;Acreedor;Deudor;Tipo\r\n2,00;15/09/2008;B;A;fx\r\n1,10;15/09/2008;A;B;fx\r\n",
		"y.jsonl": `{"date":"2008-09-15","lender":"B","borrower":"A","amount":2}` + "\n" + `{"date":"2008-09-15","lender":"A","borrower":"B","amount":1.1}`,
		"y.xlsx": d.workbookOf(testSheet{name: "Sheet1", rows: [][]any{
			{"date", "lender", "borrower", "amount"}, {"2008-09-15", "B", "A", 2}, {"2008-09-15", "A", "B", 1.1}}}),
	} {
		d.file("", name, content)
		d.refuse(all, name+" has the same rows as x.csv", "leave one of the two out")
		d.check(os.Remove(name))
	}
	d.load(all)
	again := d.file("exposures", "y.csv", exposuresHeader+"2008-09-15,B,A,2\n2008-09-15,A,B,1.1\n")
	d.refuse(replacing(all), "same rows", "leave the other out and give --replace")
	d.refuse(appending(again), "same rows", "--append --keep-repeats")
	d.load(replacing(again))
	d.expect("SELECT parse_filename(path), count(*) FROM exposures JOIN loaded_files USING (file_id) GROUP BY 1", "y.csv 2")
	d.undo()
	again.KeepRepeats = true
	d.load(appending(again))
	d.expect("SELECT count(*) FROM exposures", "4")

	// The same amounts of two kinds are two sets of claims.
	for _, kind := range []string{"fx", "repo"} {
		d.file("", "kinds/"+kind+".csv", "date,lender,borrower,amount,kind\n2008-09-16,A,B,1,"+kind+"\n")
	}
	d.expectWarnings(d.load(folderOf("exposures", "kinds")))
}

func TestWrongYearDoesNotOutliveItsCorrection(t *testing.T) {
	d := newDesk(t)
	const good = exposuresHeader + "2008-09-15,A,B,1\n"
	src := d.file("exposures", "x.csv", good+"2208-09-16,A,B,2\n")
	d.expectWarnings(d.load(src), "2208-09-16, far in the future")
	d.file("", "x.csv", good+"2008-09-16,A,B,2\n")
	d.expectWarnings(d.load(src), "no longer holds 2208-09-16")
	if found, err := etl.Inspect(d.Context(), d.w, false); err != nil || !strings.Contains(fmt.Sprint(found.Suspects), "far in the future, on 2208-09-16") {
		t.Errorf("got %q, %v", found.Suspects, err)
	}
	src.DropOldDates = true
	d.expectWarnings(d.load(src))
	d.expect("SELECT date FROM exposures", "2008-09-15", "2008-09-16")

	// A name that is reused every day gets no warning, and a slip in it is dropped without its history.
	d.expectWarnings(d.load(d.claims("x.csv", 17, 3)))
	d.load(d.file("exposures", "x.csv", exposuresHeader+"2208-09-18,A,B,4\n"))
	d.runOffered(strings.Join(d.load(d.claims("x.csv", 18, 4)).Warnings, "\n"))
	d.expect(datedAmounts, "15 1", "16 2", "17 3", "18 4")
}

func TestArchiveMovesWithoutTheWarehouse(t *testing.T) {
	d := newDesk(t)
	d.report("old/a.csv", "A", 1)
	d.report("old/b.csv", "B", 2)
	d.report("old/c.csv", "C", 3)
	d.load(folderOf("exposures", "old"))
	d.check(os.Rename("old", "new"))
	d.expectWarnings(d.load(d.report("new/a.csv", "A", 10)))
	d.check(os.Remove("new/c.csv"))
	d.runOffered(d.load(folderOf("exposures", "new/*.csv")).Summary())
	d.expect(lenders, "A 10", "B 2")

	// A namesake from elsewhere is another file.
	d.check(os.RemoveAll("new"))
	d.refuse(d.report("other/a.csv", "D", 4), "already has rows from")
}

func TestChangeOfZoneOrHolidaysOutdatesFiles(t *testing.T) {
	d := newDesk(t)
	const header = "timestamp,sender,receiver,amount\n"
	d.file("", "utc.csv", header+"2008-09-16T02:00:00Z,A,B,1\n")
	d.file("", "local.csv", header+"2008-09-15 19:00:00,A,C,2\n")
	all := folderOf("payments", ".")
	d.load(all)
	settings := schema.Settings{}
	for _, step := range []struct{ key, value, outdated, day string }{
		{"time_zone", "America/Mexico_City", "1 file of payments", "15"},
		{"day_start", "18:00", "2 files of payments", "16"},
		{"holidays", "2008-09-16", "2 files of payments", "17"},
		{"holidays", "2008-09-16,2008-12-25", "", "17"},
	} {
		settings[step.key] = step.value
		d.check(d.w.Configure(d.Context(), nil, settings))
		for _, want := range []string{step.outdated, ""} {
			lines, err := etl.Outdated(d.Context(), d.w)
			if got, _, _ := strings.Cut(strings.Join(lines, ""), " must be loaded again"); got != want || err != nil {
				t.Errorf("%v: got %q, %v; want %q", settings, lines, err, want)
			}
			if want != "" {
				d.expectWarnings(d.load(all))
			}
		}
		d.expect("SELECT day(date), hour(time) FROM payments", step.day+" 19", step.day+" 21")
	}
}

func TestNewOptionsArePartOfHowAFileWasRead(t *testing.T) {
	skipIfShort(t)
	d := newDesk(t)
	src := d.file("exposures", "x.csv", exposuresHeader+"01022008,A,B,1\n")
	src.DateFormat = "%d%m%Y"
	d.load(src)
	src.DateFormat = "%m%d%Y"
	d.load(src)
	src.Scale = 1000
	d.load(src)
	d.expect("SELECT date, amount::INT FROM exposures", "2008-01-02 1000")
	src.Scale = 0
	d.load(src)
	d.expect("SELECT date, amount::INT FROM exposures", "2008-01-02 1")

	bare := d.file("loans", "bare.csv", "date,lender,borrower,amount\n2008-09-15,A,B,1\n")
	d.load(bare)
	bare.NoHeader = true
	d.refuse(bare, "leave --no-header out") // it is read again, not passed over
	items := d.file("balance_sheets", "items.csv", "date,institution,item,old,new\n2008-09-30,A,total_assets,5,6\n")
	items.Items, items.Values = "item", "old"
	d.load(items)
	items.Values = "new"
	d.load(items)
	d.expectFacts("balance_sheets", "2008-09-30 A 6.0")

	d.forgetExposures()
	whole := d.file("exposures", "y.csv", exposuresHeader+"2008-09-15,A,Z,1\n2008-09-15,B,Z,2\n2008-09-15,5J,Z,3\n")
	d.load(whole)
	without, only := whole, whole
	without.WhereNot, only.Where = map[string][]string{"lender": {"5J"}}, map[string]string{"lender": "5J"}
	d.refuse(appending(without), "would be doubled", "--replace")
	d.expectWarnings(d.load(replacing(without)))
	d.expect(lenders, "A 1", "B 2")
	d.expectWarnings(d.load(appending(only)))
	d.expect(lenders, "5J 3", "A 1", "B 2")
}

func TestFileCutOffInItsLastAmount(t *testing.T) {
	d := newDesk(t)
	const rows = exposuresHeader + "2008-09-15,A,B,1500.25\n2008-09-15,B,C,2750.50\n2008-09-15,C,A,31"
	d.expectWarnings(d.load(d.file("exposures", "x.csv", rows)), "check that it was not cut off")
	d.expectWarnings(d.load(d.file("exposures", "x.csv", rows+"20.75")))
	d.expect("SELECT sum(amount) FROM exposures", "7371.5")
}
