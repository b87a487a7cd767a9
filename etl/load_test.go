package etl_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sismo/etl"
	"sismo/schema"
)

func TestLoadFillsEveryColumnOfEveryTable(t *testing.T) {
	d := newDesk(t)
	for _, c := range []struct{ table, content, want string }{
		{"exposures", "Monto,DEUDOR,Acreedor,Fecha de Operación,Tipo,Moneda,Plazo\n1.5,NA,00012,2008-09-15,FX,USD,1d", "2008-09-15 00012 NA 1.5 fx USD 1d"},
		{"payments", "fecha,hora,emisor,receptor,importe,ciclo,folio,tipo,transacciones\n2008-09-15,2:05:09 p. m.,A,B,999999999999999.999,7,007,Tercero,3",
			"2008-09-15 14:05:09 A B 999999999999999.999 7 007 Tercero 3"},
		{"loans", "date,from,to,amount,tasa,maturity\n2008-09-15,A,B,10,7.125%,ON", "2008-09-15 A B 10.0 7.125 ON"},
		{"balance_sheets", "date,Institución,tier1_capital,total_capital,total_assets,rwa,liquid_assets,interbank_assets,interbank_liabilities," +
			"pd,stressed_default_probability,loss_given_default,credit_line\n2008-09-30,A,1,2,3,4,5,6,NA,0.02%,1.000,8,9",
			"2008-09-30 A 1.0 2.0 3.0 4.0 5.0 6.0 0.0002 1.0 8.0 9.0"},
		{"institutions", "institution,nombre,tipo,is_foreign,active_from,active_to,cls_from\n013,\"Peña, S.A.\",Banco,Sí,2005-01-03,2010-12-31,2008-06-02",
			"013 Peña, S.A. bank true 2005-01-03 2010-12-31 2008-06-02"},
		{"events", "fecha,evento\n15-sep-08,Quiebra de Lehman", "2008-09-15 Quiebra de Lehman"},
	} {
		d.expectWarnings(d.load(d.file(c.table, c.table+".csv", c.content)))
		d.expectFacts(c.table, c.want)
	}
}

func TestLoadRefusesBadInput(t *testing.T) {
	skipIfShort(t)
	d := newDesk(t)
	const good = "2008-09-15,A,B,1\n"
	for _, c := range []struct{ table, content, want string }{
		{"exposures", exposuresHeader + good + "2008-09-15,A,B,abc", `f.csv, line 3, column amount: "abc" is not a number; correct`},
		{"exposures", exposuresHeader + "2008-09-15,A,B,NaN", `"NaN" is not a finite number`},
		{"exposures", exposuresHeader + "2008-09-15,A,B,5%", "is a percentage"},
		{"exposures", exposuresHeader + "2008-09-15,A,B,", `column amount: "" is empty`},
		{"exposures", exposuresHeader + good + "2008-09-15,,,2", `line 3, column lender: "" is empty`},
		{"exposures", exposuresHeader + "2008-02-30,A,B,1", `column date: "2008-02-30" is not a date`},
		{"exposures", exposuresHeader + "2008-09-15,A,B,1,234.50", "line 2: the row has 5 cells but the header has 4"},
		{"exposures", exposuresHeader + good + "2008-09-15,A", "line 3: the row has 2 cells"},
		{"exposures", exposuresHeader + good + "Total,,,1\n" + good, "line 4: data follow the total on line 3"},
		{"exposures", exposuresHeader + "2008-09-15,A,Total,1", "marks a total"},
		{"exposures", exposuresHeader + "2008-09-15,A,B,1.5\n2008-09-15,A,B,\"1,5\"", `"1,5" does not fit the decimal point`},
		{"exposures", exposuresHeader + "15/09/2008,A,B,1\n09/16/2008,A,B,1", "does not fit the dmy order"},
		{"exposures", exposuresHeader + strings.Repeat(good, 30000) + "x,A,B,1", "line 30002, column date"},
		{"exposures", "date,lender,borrower,usd\n" + good,
			`no column for amount among "date", "lender", "borrower", "usd"; say which it is with --map amount=HEADER`},
		{"exposures", "date,lender,borrower,monto,importe\n", `both "monto" and "importe" could be the amount; choose with --map amount=#4 or --map amount=#5`},
		{"exposures", good + good, "no column for date, lender"},
		{"exposures", exposuresHeader, "there are no rows"},
		{"exposures", "", "there are no rows"},
		{"exposures", "PAR1 cut short", "cannot be read as Parquet"},
		{"payments", "date,sender,receiver,amount\n2008-09-15,A,B,0.0005", "more than three decimal places"},
		{"payments", "time,sender,receiver,amount\n08:00,A,B,1", "give the date with --date"},
		{"balance_sheets", "date,institution,pd\n2008-09-30,A,2", `"2" is not a probability`},
		{"balance_sheets", "date,institution,rwa\n2008-09-30,A,1\n2008-09-30,A,2", "line 3: the row has the same date and institution as f.csv, line 2"},
	} {
		d.refuse(d.file(c.table, "f.csv", c.content), c.want)
	}
	d.refuse(etl.Source{Table: "loans", Paths: []string{"none.csv"}}, "none.csv: no such file")
	d.refuse(etl.Source{Table: "loans", Paths: []string{"*.tsv"}}, "no file matches *.tsv")
	src := d.file("loans", "f.csv", exposuresHeader+good)
	src.Map = map[string]string{"rate": "interest"}
	d.refuse(src, `there is no column "interest"`, "--map rate=interest")
	src.Map = map[string]string{"interest": "rate"}
	d.refuse(src, "not a column of loans")
	src = d.file("loans", "f.csv", good+good)
	src.Map = map[string]string{"date": "#1", "lender": "#2", "borrower": "#3", "amount": "#4"}
	d.refuse(src, "--no-header")
}

func TestLoadWarnsOnceForAFolder(t *testing.T) {
	d := newDesk(t)
	d.file("", "in/2008/a.csv", "date,lender,borrower,usd,note\n2008-09-15,A,B,-1,x\n2008-09-15,A,A,2,x\n")
	d.file("", "in/2009/b.CSV", "note,usd,kind,date,lender,borrower\nx,-4,repo,2009-01-02,a,B\n")
	d.file("", "in/2009/c.csv", "date,lender,borrower,usd\n2009-01-05,A,B,8\n")
	d.file("", "in/notes.pdf", "%PDF")
	d.file("", "in/.hidden.csv", "?")
	var done, total int64
	src := etl.Source{Table: "exposures", Paths: []string{"in", "in/*/a.csv"}, Map: map[string]string{"amount": "USD"}}
	result, err := etl.Load(t.Context(), d.w, src, etl.LoadOptions{Progress: func(a, b int64) { done, total = a, b }})
	d.check(err)
	d.expectWarnings(result, `not used: "note";`, "2 negative amounts (first at in/2008/a.csv, line 2)", "1 self-loop ", `"A", "a"`, "notes.pdf")
	d.expectFacts("exposures", "2008-09-15 A A 2.0", "2008-09-15 A B -1.0", "2009-01-02 a B -4.0 repo", "2009-01-05 A B 8.0")
	if want := "Loaded 4 rows into exposures from 3 files, for 3 dates from 2008-09-15 to 2009-01-05."; result.Summary() != want || done != total || done == 0 {
		t.Errorf("got %q after %d of %d bytes", result.Summary(), done, total)
	}
}

func TestLoadSettlesReadingsByEvidence(t *testing.T) {
	d := newDesk(t)
	const header, open = "date;lender;borrower;amount\n", "03/04/2008;A;B;12.500\n"
	src := d.file("exposures", "a.csv", header+open)
	d.refuse(src, `line 2, column date: "03/04/2008"`, "--date-order dmy")
	src.DateOrder = "mdy"
	d.refuse(src, `"12.500"`, "--decimal point")
	src.Decimal = "point"
	d.load(src)
	d.expectFacts("exposures", "2008-03-04 A B 12.5")

	d.forgetExposures()
	d.load(d.file("exposures", "b.csv", header+open+"13/04/2008;A;B;0,5\n"))
	d.expectFacts("exposures", "2008-04-03 A B 12500.0", "2008-04-13 A B 0.5")

	d.forgetExposures()
	both := d.file("exposures", "c.csv", header+"04/14/2008;A;B;0.5\n")
	d.refuse(etl.Source{Table: "exposures", Paths: []string{"."}}, "b.csv and c.csv differ")
	both.Paths = []string{"a.csv", "c.csv"}
	d.load(both)
	d.expectFacts("exposures", "2008-03-04 A B 12.5", "2008-04-14 A B 0.5")
}

func TestLoadGivesTimestampsTheirBusinessDate(t *testing.T) {
	d := newDesk(t)
	d.check(d.w.Configure(t.Context(), nil, schema.Settings{"day_start": "18:00"}))
	d.load(d.file("payments", "stamps.csv", "timestamp,sender,receiver,amount\n"+
		"2008-09-11 17:59:59,A,B,1\n2008-09-11 18:00:00,A,B,2\n2008-09-12T19:00:00,A,B,3\n"))
	d.load(d.file("payments", "dated.csv", "date,timestamp,sender,receiver,amount\n2008-09-17,2008-09-15 19:00,A,B,4\n"))
	d.expectFacts("payments", "2008-09-11 17:59:59 A B 1.000", "2008-09-12 18:00:00 A B 2.000", "2008-09-15 19:00:00 A B 3.000", "2008-09-17 19:00:00 A B 4.000")
}

func TestLoadTakesADateAndASelection(t *testing.T) {
	d := newDesk(t)
	src := d.file("exposures", "f.csv", "basis,,borrower,amount\nU,A,B,1\nF,A,B,none\n")
	src.Map, src.Date, src.Where = map[string]string{"lender": "#2"}, "2008-Q3", map[string]string{"basis": "X"}
	d.refuse(src, `none of the 2 rows meets --where basis="X"`)
	src.Where["basis"] = "U"
	d.load(src)
	src.Date = "2008-Q4"
	d.load(src)
	d.expectFacts("exposures", "2008-09-30 A B 1.0", "2008-12-31 A B 1.0")
}

func TestLoadReadsTypedParquet(t *testing.T) {
	skipIfShort(t)
	d := newDesk(t)
	d.threads(2)
	d.exec(`COPY (SELECT TIMESTAMP '2008-09-15 14:05:09.25' AS fecha, 12 AS emisor, 13.0::DOUBLE AS receptor, 12.5::DECIMAL(18, 3) AS monto,
		NULL::INT AS ciclo) TO 'it''s [1].parquet'`)
	d.load(etl.Source{Table: "payments", Paths: []string{"it's [1].parquet"}, Decimal: "comma"})
	d.expectFacts("payments", "2008-09-15 14:05:09.25 12 13 12.500")

	// More rows than are read at a time.
	const rows = "SELECT DATE '2008-01-01' + (i % 99)::INT AS date, '0' || i % 7 AS lender, 'NA' AS borrower, i / 7 AS amount FROM range(270000) t(i)"
	d.exec("COPY (" + rows + ") TO 'big.parquet'")
	d.load(etl.Source{Table: "loans", Paths: []string{"big.parquet"}})
	d.expect("SELECT count(*), sum(hash(date, lender, borrower, amount)) FROM loans",
		d.rows("SELECT count(*), sum(hash(date, lender, borrower, amount)) FROM ("+rows+")")...)

	d.exec("COPY (SELECT DATE '2008-09-15' AS date, 'A' AS lender, 'B' AS borrower, unnest([1, 'inf'::DOUBLE]) AS amount) TO 'bad.parquet'")
	d.refuse(etl.Source{Table: "exposures", Paths: []string{"bad.parquet"}}, `bad.parquet, row 2, column amount: "inf" is not a finite number`)
}

func TestLoadStopsWhenCancelled(t *testing.T) {
	d := newDesk(t)
	d.threads(2)
	src := d.file("exposures", "f.csv", exposuresHeader+strings.Repeat("2008-09-15,A,B,1\n", 100000))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := etl.Load(ctx, d.w, src, etl.LoadOptions{Progress: func(done, total int64) {
		if done > total/2 {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	d.load(src)
	d.expect("SELECT count(*) FROM exposures", "100000")
}

func TestLoadRealFiles(t *testing.T) {
	skipIfShort(t)
	data, err := filepath.Abs("../../shared/data")
	if err == nil {
		_, err = os.Stat(data)
	}
	if err != nil && os.Getenv("CI") != "true" {
		t.Skip("the real data are absent:", err)
	}
	d := newDesk(t)
	d.threads(2)
	claims := filepath.Join(data, "bis/claims-2005-2012.csv")
	d.expectWarnings(d.load(etl.Source{Table: "exposures", Paths: []string{claims}, Map: map[string]string{"amount": "amount_usd_mn"}}), "17 negative amounts")
	d.expect("SELECT * EXCLUDE (file_id) FROM exposures", d.rows(fmt.Sprintf("FROM read_csv(%s)", schema.Literal(claims)))...)

	wide := etl.Source{Table: "loans", Paths: []string{filepath.Join(data, "bis/claims-by-quarter-2005-2019.csv")}}
	d.refuse(wide, "--where CBS_BASIS=VALUE")
	wide.Where = map[string]string{"CBS_BASIS": "U"}
	d.load(wide)
	const pairs = "SELECT date, lender, borrower, amount FROM %s WHERE year(date) <= 2012 AND lender <> borrower"
	d.expect(fmt.Sprintf(pairs, "loans"), d.rows(fmt.Sprintf(pairs, "exposures"))...)

	d.load(etl.Source{Table: "balance_sheets", Paths: []string{data + "/eba"}, Date: "2010-12-31",
		Map: map[string]string{"institution": "#1", "tier1_capital": "Total Equity"}})
	d.expect("SELECT count(*), sum(total_assets) FILTER (institution = 'AT002') FROM balance_sheets", "87 131173.114")

	d.load(etl.Source{Table: "payments", Paths: []string{data + "/payments-templates"}, Date: "2024-01-02"})
	d.expect("SELECT time, sender, receiver FROM payments", "08:00:00 acc1 acc2", "08:10:00 acc2 acc3", "08:30:00 acc3 acc1")
}
