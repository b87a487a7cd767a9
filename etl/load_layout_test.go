package etl_test

import (
	"embed"
	"fmt"
	"strings"
	"testing"

	"sismo/etl"
)

//go:embed testdata/readers
var readerCases embed.FS

// given copies a file of testdata/readers to the desk.
func (d desk) given(table, name string) etl.Source {
	d.Helper()
	content, err := readerCases.ReadFile("testdata/readers/" + name)
	d.check(err)
	return d.file(table, name, string(content))
}

// rehearse checks the rows that a source would load and its warnings, and leaves the warehouse empty for the next case.
// The rows are those of the preview, so there may be five at most.
func (d desk) rehearse(src etl.Source, rows string, warnings ...string) {
	d.Helper()
	result, err := etl.Load(d.Context(), d.w, src, etl.LoadOptions{DryRun: true})
	if err != nil {
		d.Errorf("got the error %v, want %q", err, rows)
		return
	}
	var got []string
	for line := range strings.Lines(result.Preview[0]) {
		if strings.HasPrefix(line, "    ") {
			got = append(got, strings.TrimPrefix(strings.Join(strings.Fields(line), " "), "2008-09-15 "))
		}
	}
	if len(got) == 0 || strings.Join(got[1:], "; ") != rows || int(result.Rows) != len(got)-1 {
		d.Errorf("got %d rows %q, want %q", result.Rows, got, rows)
	}
	d.expectWarnings(result, warnings...)
}

func byPosition(columns ...string) map[string]string {
	mapped := map[string]string{}
	for i, name := range columns {
		mapped[name] = fmt.Sprintf("#%d", i+1)
	}
	return mapped
}

func TestFirstBankIsNotTakenForAHeader(t *testing.T) {
	d := newDesk(t)
	const banks = "IT01 Alfa bank; IT02 Beta bank; IT03 Gamma bank"
	src := d.given("institutions", "no-header-banks.csv")
	d.stop(src, "--no-header")
	src.NoHeader = true
	d.rehearse(src, banks, "--map 'institution=#1' --map 'name=#2' --map 'kind=#3'")
	src.Map = byPosition("institution", "name", "kind")
	d.rehearse(src, banks)
	src.NoHeader = false
	d.refuse(src, `"IT01", which looks like data`, "--no-header")

	// Words alone leave it open, unless the header is unlike the codes.
	src = d.file("institutions", "f.csv", "ALFA,Alfa\nBETA,Beta\n")
	src.Map = byPosition("institution", "name")
	d.rehearse(src, "BETA Beta", `give --no-header, and if not --map institution="ALFA"`)
	src.Map["institution"] = "ALFA"
	d.rehearse(src, "BETA Beta")
	src.Map["institution"] = "#1"
	for _, header := range []string{"cve,denominación\n", "V1,V2\n", "bank,name\n"} {
		d.file("", "f.csv", header+"B1,Beta\n")
		d.rehearse(src, "B1 Beta")
	}
	src.NoHeader = true
	d.refuse(src, "line 1 holds headers", "leave --no-header out")
}

func TestFirstLoanIsNotTakenForAHeader(t *testing.T) {
	d := newDesk(t)
	const loans = "2008-11-30 1 2 12; 2008-11-30 1 3 30; 2008-11-30 3 2 10"
	src := d.given("loans", "no-header-2008-11.txt")
	d.refuse(src, "--no-header", "--map lender=#N")
	for _, src.Map = range []map[string]string{{"lender": "1", "borrower": "2", "amount": "12.0"}, byPosition("lender", "borrower", "amount")} {
		d.refuse(src, "looks like data", "--no-header")
	}
	src.NoHeader = true
	d.rehearse(src, loans)
	src.Map = nil
	d.rehearse(src, loans, "in the table's own order")
	for _, content := range []string{"1 2 12 7\n", "0 0.25 0\n"} {
		d.file("", src.Paths[0], content)
		d.refuse(src, "--map lender=#N", "--matrix")
	}
	d.stop(d.file("loans", "f.csv", "A,B,1.5\nB,C,2\n"), "--no-header")
	src = d.file("balance_sheets", "2008-09-15.csv", "A,5.5\nB,6\n")
	src.Map = map[string]string{"institution": "A", "tier1_capital": "5.5"}
	d.stop(src, "--no-header")

	src = d.file("loans", "2008-09-15.xlsx", d.workbookOf(testSheet{name: "S", rows: [][]any{{"A", "B", 1.125}, {"B", "A", 2, 7}}}))
	src.NoHeader, src.Map = true, byPosition("lender", "borrower", "amount", "rate")
	d.rehearse(src, "A B 1.125; B A 2 7")

	// pandas numbers the columns that have no names.
	src = d.file("loans", "2008-09-15.csv", "0,1,2\nA,B,5\n")
	src.Map = byPosition("lender", "borrower", "amount")
	d.stop(src, `is the header, give --map amount="2"`)
	src.Map["amount"] = "2"
	d.rehearse(src, "A B 5")
}

func TestMatricesAsProgramsWriteThem(t *testing.T) {
	skipIfShort(t)
	d := newDesk(t)
	matrix := func(src etl.Source, noHeader bool) etl.Source {
		src.Matrix, src.Date, src.NoHeader = "lenders", "2008-09-15", noHeader
		return src
	}
	d.refuse(matrix(d.given("exposures", "matrix-bare.csv"), false), "give --no-header")
	d.rehearse(matrix(d.given("exposures", "matrix-bare.csv"), true), "1 2 0.25; 2 3 0.25; 3 1 0.25")

	for _, c := range []struct {
		writer, content string
		noHeader        bool
		rows            string
		warnings        []string
	}{
		{"MATLAB's save -ascii", "   0.0000000e+00   1.5000000e+00\n   3.0000000e+00   0.0000000e+00\n", true, "1 2 1.5; 2 1 3", nil},
		{"MATLAB's writetable", "Var1,Var2\n0,1.5\n3,0\n", false, "1 2 1.5; 2 1 3", nil},
		{"MATLAB's row names", "Row,x102,BankOf_Y\n102,0,1.5\nBank of-Y,3,0\n", false, "102 Bank of-Y 1.5; Bank of-Y 102 3", nil},
		{"R without row names", "\"A\",\"B\"\nNA,1.5\n3,NA\n", false, "A B 1.5; B A 3", nil},
		{"R without column names", "\"A\" 0 1.5\n\"B\" 3 0\n", true, "A B 1.5; B A 3", nil},
		{"R's write.table", "\"A\" \"B\"\n\"A\" 0 1.5\n\"B\" 3 0\n", false, "A B 1.5; B A 3", nil},
		{"R's make.names", ",A,X002,B.C\nA,0,1,0\n2,0,0,2\nB C,3,0,0\n", false, "A 002 1; 002 B C 2; B C A 3", nil},
		{"R, having lost the row names", ",X102,X103\n1,0,1.5\n2,3,0\n", false, "X102 X103 1.5; X103 X102 3", []string{"names of its rows"}},
		{"R, with the row names", ",X102,X103\n102,0,1.5\n103,3,0\n", false, "102 103 1.5; 103 102 3", nil},
		{"R, having read it back", ",X,X102,X103\n1,102,0,1.5\n2,103,3,0\n", false, "102 103 1.5; 103 102 3", []string{`columns not used: "#1"`}},
		{"pandas without column names", ",0,1\nA,0,1.5\nB,3,0\n", false, "A B 1.5; B A 3", nil},
		{"a corner of zero", "0,7,9\n7,0,1.5\n9,3,0\n", false, "7 9 1.5; 9 7 3", nil},
		{"a symmetric one", "0,7,9\n7,0,3\n9,3,0\n", false, "7 9 3; 9 7 3", []string{"--no-header"}},
	} {
		t.Run(c.writer, func(t *testing.T) {
			d := desk{t, d.w}
			src := d.file("exposures", "m.txt", c.content)
			if c.noHeader {
				d.stop(matrix(src, false), "give --no-header")
			}
			d.rehearse(matrix(src, c.noHeader), c.rows, c.warnings...)
		})
	}
	d.stop(matrix(d.file("exposures", "m.csv", "0,7,9\n9,3,0\n7,0,1\n"), false), "write lender or borrower in the corner")
	d.rehearse(matrix(d.file("exposures", "m.csv", "lender,7,9\n9,3,0\n7,0,1\n"), false), "9 7 3; 7 9 1")
	d.stop(matrix(d.file("exposures", "m.csv", "0,1,2\n3,0,4\n"), true), "2 rows and 3 columns")
	d.stop(matrix(d.file("exposures", "m.csv", ",A,B\nA,0,1\nB,2,0\n"), true), "leave --no-header out")

	src := d.given("exposures", "matrix-r.csv")
	d.stop(src, "--matrix lenders")
	d.expectWarnings(d.load(matrix(src, false)))
	d.expect("SELECT lender, borrower, amount FROM exposures", "1 2 1.5", "1 3 2.0", "2 1 3.0", "2 3 4.0", "3 1 5.0", "3 2 6.0")
}

func TestHeaderIsNotTakenFromMetadata(t *testing.T) {
	d := newDesk(t)
	const claim = "2008-03-31 AT DE 10.5"
	src := d.given("exposures", "bis-portal.csv")
	d.rehearse(src, claim)
	src.Map = map[string]string{"lender": "L_REP_CTY:Reporting country", "borrower": "L_CP_COUNTRY", "amount": "OBS_VALUE:Value"}
	d.rehearse(src, claim)

	src = d.file("exposures", "flat.csv", "L_POSITION:Position,L_REP_CTY:Reporting country,L_CP_COUNTRY:Counterparty,TIME_PERIOD:Period,OBS_VALUE:Value\n"+
		"C: Total claims,AT: Austria,DE: Germany,2008-Q1,10.5\nL: Total liabilities,AT: Austria,DE: Germany,2008-Q1,7\n")
	d.refuse(src, "L_POSITION", "--where")
	for _, src.Where = range []map[string]string{{"L_POSITION": "C"}, {"L_POSITION:Position": "C: Total claims"}} {
		d.rehearse(src, claim)
	}

	summary := testSheet{name: "Summary", rows: [][]any{{"Term", "Source"}, {"claims", "BIS"}}}
	data := testSheet{name: "Data", rows: [][]any{
		{"L_REP_CTY:R", "L_CP_COUNTRY:C", "TIME_PERIOD:P", "OBS_VALUE:V"}, {"AT:Austria", "DE:Germany", "2008-Q1", 10.5}}}
	d.rehearse(d.file("exposures", "portal.xlsx", d.workbookOf(summary, data)), claim, `read the sheet "Data"`)

	// Rows of data above a second header are never passed over in silence.
	d.rehearse(d.file("exposures", "f.csv", "date,who,whom,amount\n2008-09-12,A,B,1\n"+exposuresHeader+"2008-09-15,A,B,2\n"), "A B 2", "above the header")
}

func TestWhereChoosesABlockOfPeriods(t *testing.T) {
	d := newDesk(t)
	src := d.given("exposures", "bis-blocks.xlsx")
	d.refuse(src, "--where 'Type of claim=Foreign claims'", "--map 'kind=Type of claim'")
	src.Where = map[string]string{"Type of claim": "Foreign claims"}
	d.rehearse(src, "2008-12-31 AT DE 10; 2008-09-30 AT DE 11; 2008-12-31 DE AT 20; 2008-09-30 DE AT 21")
	src.Where, src.Map = nil, map[string]string{"kind": "Type of claim"}
	d.expectWarnings(d.load(src))
	d.expect("SELECT kind, sum(amount) FROM exposures GROUP BY kind", "derivatives 10.0", "foreign claims 62.0")

	// A stored 1.125 keeps its one reading beside a block of numbers as text.
	src = d.file("loans", "f.xlsx", d.workbookOf(testSheet{name: "S", rows: [][]any{
		{nil, nil, "stored", "text"}, {"from", "to", "2008-09-15", "2008-09-15"}, {"A", "B", 1.125, "2,5"}}}))
	d.stop(src, "--where block=stored")
	src.Where = map[string]string{"block": "stored"}
	d.rehearse(src, "A B 1.125")
}

func TestNotesBelowTheTable(t *testing.T) {
	d := newDesk(t)
	src := d.given("exposures", "unit-and-source.csv")
	d.stop(src, "--scale 1000")
	src.Scale = 1000
	d.rehearse(src, "A B 1500")

	const first, second = exposuresHeader + "2008-09-15,A,B,1\n", "2008-09-15,B,C,2\n"
	d.rehearse(d.file("exposures", "f.csv", first+"Source:,BIS,,\n1/ Preliminary figures, as revised.\nn.d. = no disponible\nSource - BIS\nNotes\n"), "A B 1")
	d.rehearse(d.file("exposures", "f.csv", first+"\nPrepared by the risk division\n"), "A B 1", "left out 1 line as notes (first at f.csv, line 4")
	d.rehearse(d.file("exposures", "f.csv", first+"Source: BIS\n"+second), "A B 1; B C 2", "line 3")
	src = d.file("exposures", "f.csv", first+"Nota: cifras en millones.\n")
	d.rehearse(src, "A B 1", "--scale 1")
	src.Scale = 1
	d.rehearse(src, "A B 1")
	d.refuse(d.file("exposures", "f.csv", first+"\nSource: BIS\n2008-09-15,Banco Uno,Banco Dos\n"), "line 5", "3 cells")
	d.rehearse(d.file("events", "f.csv", "name,date\nNote: rates cut,2008-09-15\n"), "Note: rates cut")
	d.rehearse(d.file("institutions", "f.csv", "bank,name\nA,Alfa\nFuente: CNBV,\n"), "A Alfa")
	d.rehearse(d.file("institutions", "f.csv", "bank,name\nA,Alfa\n* Banco Dos,\n"), "A Alfa", `"* Banco Dos"`)
}

func TestOneItemPerRow(t *testing.T) {
	skipIfShort(t)
	d := newDesk(t)
	src := d.given("balance_sheets", "items.csv")
	d.refuse(src, `--items "Item" --values "Amount"`)
	src.Where, src.Map = map[string]string{"Item": "tier1"}, map[string]string{"tier1_capital": "Amount"}
	d.expectWarnings(d.load(src))
	src.Where, src.Map = map[string]string{"Item": "assets"}, map[string]string{"total_assets": "Amount"}
	d.stop(src, "--replace keeps no other item")
	src.Replace = true
	d.rehearse(src, "2023-09-30 AAA 50", `--items "Item" --values "Amount"`)
	src.Items, src.Values, src.Where, src.Map = "Item", "Amount", nil, nil
	d.expectWarnings(d.load(src))
	d.expect("SELECT date, institution, tier1_capital, total_assets FROM balance_sheets", "2023-09-30 AAA 5.0 50.0")
	d.empty()

	const eba = "LEI_Code,Period,Item,ASSETS_FV,Amount,Row\n" +
		"A,202309,133,0,5,1\nB,202309,133,0,6,1\nA,202309,010,0,50,2\nA,202309,010,1,20,3\nA,202309,133,0,5,9\nA,202309,999,0,oops,4\n"
	src = d.file("balance_sheets", "tr_oth.csv", eba)
	src.Items, src.Values, src.DateFormat = "Item", "Amount", "%Y%m"
	d.refuse(src, `none of the items "133", "010", "999" is known`, "--map tier1_capital=ITEM")
	src.Map = map[string]string{"tier1_capital": "133", "total_assets": "10"}
	d.stop(src, `no single item is "10"`)
	src.Map["total_assets"] = "010"
	d.refuse(src, "lines 4 and 5", `ASSETS_FV ("0" and "1")`, "--where")
	src.Where = map[string]string{"ASSETS_FV": "0"}
	d.rehearse(src, "2023-09-30 A 5 50; 2023-09-30 B 6", `columns not used: "Row"`, `items not used: "999"`)
	src.Map["liquid_assets"] = "999"
	d.stop(src, `line 7, column 999: "oops" is not a number`)

	src = d.file("balance_sheets", "2008-09-15.csv", "bank,item,value (thousands)\nA,tier1,5\nA,Tier 1,6\nB,tier1\n")
	src.Items, src.Values = "item", "#3"
	d.stop(src, "2008-09-15.csv, line 4: the row has 2 cells")
	src.SkipBadRows = true
	d.stop(src, `both the items "tier1" and "Tier 1"`)
	src.Map = map[string]string{"tier1_capital": "tier1"}
	d.rehearse(src, "A 5", "items not used", "--scale 1000", "skipped 1 bad row")
	src.Scale = 1000
	d.load(src)
	d.expectFacts("balance_sheets", "2008-09-15 A 5000.0")
}

func TestFormulasThatWereNeverCalculated(t *testing.T) {
	d := newDesk(t)
	d.refuse(d.given("exposures", "formulas-not-calculated.xlsx"), `row 3, column amount: "=D3*E3" is a formula with no saved value`, "recalculate")
	book := func(calculation string, values ...string) etl.Source {
		sheet := `<w><row><c t="str"><v>from</v></c><c t="str"><v>to</v></c><c t="str"><v>amount</v></c></row>`
		for _, value := range values {
			sheet += `<row><c><v>1</v></c><c><v>2</v></c><c><f>Z1</f><v>` + value + `</v></c></row>`
		}
		return d.file("exposures", "2008-09-15.xlsx", d.zipOf("[Content_Types].xml", "<Types/>",
			"xl/workbook.xml", `<workbook><sheet name="S" id="1"/>`+calculation+`</workbook>`,
			"xl/_rels/workbook.xml.rels", `<R><r Id="1" Type="x/worksheet" Target="s.xml"/></R>`, "xl/s.xml", sheet+`</w>`))
	}
	const onOpening = `<calcPr fullCalcOnLoad="1"/>`
	d.rehearse(book("", "0"), "1 2 0") // as a spreadsheet saves it once it is calculated
	d.rehearse(book(onOpening, "0", "7"), "1 2 0; 1 2 7", "have 0 saved")
	src := book(onOpening, "0")
	src.Where = map[string]string{"amount": "7"}
	d.stop(src, "no saved value")
}

func TestWorkbookPartsInAnotherCaseOrPlace(t *testing.T) {
	d := newDesk(t)
	d.rehearse(d.given("exposures", "part-name-case.xlsx"), "A B 1; B C 2")
	d.rehearse(d.given("exposures", "part-elsewhere.xlsx"), "A B 1; B C 2")
}

func TestOtherFormatsAreReadOrNamed(t *testing.T) {
	d := newDesk(t)
	file := func(content string) etl.Source { return d.file("exposures", "2008-09-15.txt", content) }
	d.rehearse(file("from   to  amount\nA      B      1.5\n"), "A B 1.5")
	d.rehearse(file("\"from\" \"to\" \"amount\"\n\"1\" \"Bank A\" \"B\" 1.5\n"), "Bank A B 1.5", `columns not used: "#1"`)
	for cause, content := range map[string]string{
		"Pajek":                        "*Vertices 2\n1 \"A\"\n2 \"B\"\n*Arcs\n1 2 5\n",
		"GraphML":                      `<?xml version="1.0"?><graphml xmlns="http://graphml.graphdrawing.org/xmlns"/>`,
		`nested inside "data"`:         `{"data": [{"from": "A", "to": "B", "amount": 1}]}`,
		`nested inside "nodes"`:        `{"directed": true, "nodes": [{"id": "A"}], "links": []}`,
		"if the rows are nested, save": `{"from": {"0": "A"}, "to": {"0": "B"}, "amount": {"0": 1}}`,
	} {
		d.stop(file(content), cause)
	}
	d.rehearse(file(`[{"from": "A", "to": "B", "amount": 1}]`), "A B 1")

	// Words alone could be a single column of names.
	src := d.file("institutions", "f.txt", "bank name\nBanco Uno\n")
	d.stop(src, "--delimiter space")
	src.Delimiter = "space"
	d.rehearse(src, "Banco Uno")
}
