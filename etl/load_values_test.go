package etl_test

import (
	"context"
	"embed"
	"fmt"
	"io"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"sismo/etl"
	"sismo/etl/internal/batch"
	"sismo/etl/internal/convert"
	"sismo/etl/internal/fact"
	"sismo/schema"
)

//go:embed testdata/values
var valueCases embed.FS

func (d desk) valueCase(table, name string) etl.Source {
	d.Helper()
	content, err := valueCases.ReadFile("testdata/values/" + name)
	d.check(err)
	return d.file(table, name, string(content))
}

var offeredFlag = regexp.MustCompile(`--(where|scale|date-format|map) ('[^']*'|[^ ,;]+)`)

// heed gives a source the flags that a message offers, up to the first alternative, with the given values for VALUE.
func (d desk) heed(src etl.Source, message string, values ...string) etl.Source {
	d.Helper()
	message = regexp.MustCompile(`,? or --.*|; if they do, .*`).ReplaceAllString(message, "")
	flags := offeredFlag.FindAllStringSubmatch(message, -1)
	if flags == nil {
		d.Fatalf("no flag is offered in %q", message)
	}
	where, whereNot := map[string]string{}, map[string][]string{}
	for header, left := range src.WhereNot {
		whereNot[header] = slices.Clone(left)
	}
	for _, flag := range flags {
		text := strings.Trim(flag[2], "'")
		switch name, value, _ := strings.Cut(text, "="); {
		case flag[1] == "scale":
			src.Scale, _ = strconv.ParseFloat(text, 64)
		case flag[1] == "date-format":
			src.DateFormat = text
		case flag[1] == "map":
			src.Map = map[string]string{name: value}
		case value == "VALUE":
			where[name], values = values[0], values[1:]
		default:
			name = strings.TrimSuffix(name, "!")
			whereNot[name] = append(whereNot[name], value)
		}
	}
	src.Where, src.WhereNot = where, whereNot
	return src
}

// stop returns the error of a load that must fail with a phrase.
func (d desk) stop(src etl.Source, phrase string) string {
	d.Helper()
	_, err := etl.Load(d.Context(), d.w, src, etl.LoadOptions{})
	if err == nil || !strings.Contains(err.Error(), phrase) {
		d.Fatalf("got the error %v, want %q", err, phrase)
	}
	return err.Error()
}

func (d desk) takeBack() {
	d.Helper()
	_, err := etl.Undo(d.Context(), d.w, 0)
	d.check(err)
}

func (d desk) loadUnder(settings schema.Settings, src etl.Source) (etl.LoadResult, error) {
	return etl.Load(d.Context(), d.w, src, etl.LoadOptions{Settings: settings})
}

func TestRowsThatDoNotAddUp(t *testing.T) {
	skipIfShort(t)
	d := newDesk(t)
	volume := func(date, want string) {
		t.Helper()
		d.expect("SELECT sum(amount) FROM exposures WHERE date = '"+date+"'", want)
	}
	src := d.valueCase("exposures", "bis-dimensions.csv")
	d.expectWarnings(d.load(d.heed(src, d.stop(src, "differ in the unused L_POSITION"), "C", "A")))
	volume("2008-03-31", "100.5")

	src = d.valueCase("exposures", "bis-aggregates.csv")
	rehearsal, err := etl.Load(d.Context(), d.w, src, etl.LoadOptions{DryRun: true})
	d.check(err)
	d.expectWarnings(rehearsal, "count twice: load with --where") // an undo would take back another load
	result := d.load(src)
	d.expectWarnings(result, `"5A", "5J"; if they are, their amounts count twice: take this load back with `+"`sismo undo`")
	d.takeBack()
	d.expectWarnings(d.load(d.heed(src, result.Warnings[0])))
	volume("2008-12-31", "30.0")

	d.expectWarnings(d.load(d.valueCase("exposures", "subtotal.csv")), "left out 1 subtotal row (first at subtotal.csv, line 4)")
	volume("2008-09-30", "157.0")

	src = d.file("exposures", "basis.csv", "date,lender,borrower,amount,basis\n2009-03-31,A,B,10,gross\n2009-03-31,A,B,4,net\n")
	result = d.load(src)
	d.expectWarnings(result, "columns not used", `differ in the unused basis ("gross" and "net" at basis.csv, line 3)`)
	d.takeBack()
	d.expectWarnings(d.load(d.heed(src, result.Warnings[1], "net")))
	volume("2009-03-31", "4.0")
	d.takeBack()
	_, otherwise, _ := strings.Cut(result.Warnings[1], "if they do,")
	d.expectWarnings(d.load(d.heed(src, otherwise)))
	d.expect("SELECT kind, amount FROM exposures WHERE date = '2009-03-31'", "gross 10.0", "net 4.0")

	src = d.file("exposures", "instruments.csv", "date,lender,borrower,amount,L_INSTR\n2009-09-30,AT,DE,5,A\n2009-09-30,AT,DE,2,G\n")
	src.Map = map[string]string{"kind": "L_INSTR"}
	d.expectWarnings(d.load(src), "--where L_INSTR!=A")
	src = d.file("exposures", "matrix_2009Q4.csv", ",AT,DE,5J\nAT,0,1,1\nDE,2,0,2\n5J,0,0,0\n")
	src.Matrix = "lenders"
	d.expectWarnings(d.load(src), `load again with the columns "5J" removed`)

	src = d.file("exposures", "kinds.csv", "date,lender,borrower,amount,tipo\n2009-06-30,A,B,1,fx\n2009-06-30,A,B,2,repo\n2009-06-30,A,B,3,Todos los tipos\n")
	result = d.load(src)
	d.expectWarnings(result, `the column tipo holds "Todos los tipos" beside other values`)
	d.takeBack()
	d.expectWarnings(d.load(d.heed(src, result.Warnings[0])))
	volume("2009-06-30", "3.0")
}

func TestUnitsInHeadersAndCells(t *testing.T) {
	skipIfShort(t)
	d := newDesk(t)
	d.expectWarnings(d.load(d.valueCase("balance_sheets", "percent-probability.csv")))
	src := d.valueCase("balance_sheets", "percent-capital.csv")
	d.expectWarnings(d.load(src), `columns not used: "Tier 1 capital (%)"`)
	d.expectFacts("balance_sheets", "2008-09-30 A 10.0 0.0005", "2008-09-30 B 10.0 0.008", "2020-03-31 A 45000.0", "2020-03-31 B 90000.0")
	src.Map = map[string]string{"tier1_capital": "Tier 1 capital (%)"}
	d.expectWarnings(d.load(src), "says per cent, but tier1_capital is a sum of money")

	src = d.file("balance_sheets", "two.csv", "date,bank,Tier 1 (millions),Total assets (billions),PD (bp)\n2021-03-31,A,500,9,25\n")
	d.expectWarnings(d.load(d.heed(src, d.stop(src, "state different units"))))
	d.expect("SELECT tier1_capital, total_assets, default_probability FROM balance_sheets WHERE date = '2021-03-31'", "500.0 9000.0 0.0025")

	src = d.given("exposures", "unit-and-source.csv")
	for unit, want := range map[string]string{"MXN millions": "give --scale 0.001", "EUR thousands": "give the exchange rate with --scale"} {
		if _, err := d.loadUnder(schema.Settings{"unit": unit}, src); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("under the unit %q: got %v, want %q", unit, err, want)
		}
	}
	d.load(d.heed(src, d.stop(src, "amounts are in units of 1000")))
	d.expectFacts("exposures", "2008-09-15 A B 1500.0")
	_, err := d.loadUnder(schema.Settings{"unit": "miles de pesos"}, src)
	d.check(err)
	d.expectFacts("exposures", "2008-09-15 A B 1.5")
	d.empty()

	src = d.file("loans", "titled.csv", "Cifras en millones de pesos\n"+exposuresHeader+"2008-09-16,A,B,2\n")
	result, err := d.loadUnder(schema.Settings{"unit": "MXN thousands"}, src)
	d.check(err)
	d.expectWarnings(result, "states another unit than the setting")
	d.expectWarnings(d.load(d.heed(src, result.Warnings[0])))
	d.expectFacts("loans", "2008-09-16 A B 2000.0")
	result, err = d.loadUnder(schema.Settings{"unit": "USD"}, d.file("loans", "sdmx.csv", "UNIT_MULT,"+exposuresHeader+"6,2008-09-17,A,B,2\n"))
	d.check(err)
	d.expectWarnings(result, "columns not used", "--scale 1000000 to multiply")

	src = d.valueCase("exposures", "mixed-currencies.csv")
	src.SkipBadRows = true
	d.refuse(src, `"€1000" has another currency sign than "$1000"`, "its exchange rate as --scale")
	book := testSheet{name: "Sheet1", rows: [][]any{{"date", "lender", "borrower", "amount"},
		{"2008-09-15", "A", "B", shown{1000, `[$$-409]#,##0`}}, {"2008-09-15", "A", "C", shown{1000.5, `#,##0.00\ "€"`}}}}
	d.refuse(d.file("exposures", "signs.xlsx", d.workbookOf(book)), `"1000.5€" has another currency sign than "1000$"`)
	d.load(d.file("exposures", "dollars.csv", exposuresHeader+"2008-09-15,A,B,$1000"))
	src = d.file("exposures", "euros.csv", exposuresHeader+"2008-09-15,A,C,€1000")
	src.Scale, src.Append = 1.4, true
	_, err = d.loadUnder(schema.Settings{"unit": "USD"}, src)
	d.check(err)
	d.expectFacts("exposures", "2008-09-15 A B 1000.0", "2008-09-15 A C 1400.0")

	d.load(d.file("loans", "rates.csv", "date,lender,borrower,amount,Tasa (pb)\n2008-09-15,A,B,1,725\n2008-09-15,A,C,1,7.5%\n"))
	d.expect("SELECT rate FROM loans WHERE rate > 0", "7.25", "7.5")
	src = d.file("payments", "cents.csv", "date,sender,receiver,Importe (centavos)\n2008-09-15,A,B,99999999999999999\n")
	d.load(d.heed(src, d.stop(src, "units of 0.01")))
	d.expect("SELECT amount FROM payments", "999999999999999.990")
}

func TestWhatIsNoInstitution(t *testing.T) {
	d := newDesk(t)
	src := d.valueCase("exposures", "missing-as-code.csv")
	src = d.heed(src, d.stop(src, `"#N/A" marks a missing value or an error`))
	d.expectWarnings(d.load(d.heed(src, d.stop(src, `"NULL" marks a missing value`))))
	d.expectFacts("exposures", "2008-09-15 A NA 5.0")
	d.expectWarnings(d.load(d.valueCase("exposures", "float-codes.csv")),
		`leading zeros, or in how a number or letter is written, were kept as separate institutions: "102.0", "102"`)
	d.expectWarnings(d.load(d.valueCase("institutions", "joined-files.csv")))
	d.expectFacts("institutions", "A Banco A", "B Banco B")
	d.expectWarnings(d.load(d.valueCase("balance_sheets", "missing-marks.csv")))
	d.expect("SELECT institution, tier1_capital IS NULL, risk_weighted_assets IS NULL FROM balance_sheets", "A true false", "B false true")
}

func TestInstantsFollowTheTimeZone(t *testing.T) {
	d := newDesk(t)
	const local = "SELECT date, time FROM payments"
	for _, name := range []string{"spark-int96.parquet", "zoned.parquet"} {
		src, settings := d.valueCase("payments", name), schema.Settings{"day_start": "18:00"}
		result, err := d.loadUnder(settings, src)
		d.check(err)
		d.expectWarnings(result, "--set time_zone=ZONE")
		settings["time_zone"] = "America/Mexico_City"
		result, err = d.loadUnder(settings, src)
		d.check(err)
		d.expectWarnings(result)
		d.expect(local, "2024-01-02 09:00:00", "2024-01-02 13:00:00", "2024-01-02 17:00:00")
		d.empty()
	}
	src := d.file("payments", "unix.csv", "timestamp,sender,receiver,amount\n1221436800,A,B,1\n1229299200,A,B,1\n")
	d.stop(src, "--date-format")
	src.DateFormat = "unix"
	_, err := d.loadUnder(schema.Settings{"time_zone": "America/Mexico_City"}, src)
	d.check(err)
	d.expect(local, "2008-09-14 19:00:00", "2008-12-14 18:00:00") // midnight UTC, in summer time and out of it
	src = d.file("payments", "headed.csv", "created_utc,sender,receiver,amount\n2009-01-05 15:00,A,B,1\n")
	src.Map = map[string]string{"time": "created_utc"}
	_, err = d.loadUnder(schema.Settings{"time_zone": "America/Mexico_City"}, src)
	d.check(err)
	d.expect(local+" WHERE date > '2009-01-01'", "2009-01-05 09:00:00")
}

func TestDatesAndTimesOfDigits(t *testing.T) {
	d := newDesk(t)
	src := d.file("exposures", "months.csv", exposuresHeader+"200809,A,B,1\n")
	d.load(d.heed(src, strings.Split(d.stop(src, "could be a year and a month"), ", or another")[0]))
	d.load(d.file("exposures", "shown.csv", exposuresHeader+"201012,A,B,1\n202309,A,B,1\n"))
	d.expect("SELECT date FROM exposures", "2008-09-30", "2010-12-31", "2023-09-30")

	const header = "date,time,sender,receiver,amount\n"
	src = d.file("payments", "short.csv", header+"20080915.00,83000,A,B,1\n")
	d.load(d.heed(src, d.stop(src, "or a count of seconds")))
	d.load(d.file("payments", "shown-times.csv", header+"20080916,500,A,B,1\n20080916,93000,A,B,1\n"))
	d.load(d.file("payments", "sas.csv", "datetime,sender,receiver,amount\n17SEP2008:10:31:00,A,B,1\n"))
	src = d.file("payments", "stated.csv", header+"18092008,14.05,A,B,1\n")
	d.stop(src, "give its layout with --date-format")
	src.DateFormat = "%d%m%Y %H.%M"
	d.load(src)
	d.expect("SELECT date, time FROM payments", "2008-09-15 08:30:00", "2008-09-16 00:05:00", "2008-09-16 09:30:00", "2008-09-17 10:31:00", "2008-09-18 14:05:00")
}

// converted reads a text with no warehouse, and returns its total, and its error or warnings but for that of unused columns.
func converted(t *testing.T, table, content string) (total float64, said string) {
	t.Helper()
	rules, path := convert.Rules{}, desk{TB: t}.file(table, t.TempDir()+"/f.csv", content).Paths[0]
	rules.Table, _ = fact.Find(table)
	c := convert.New(rules, nil, []string{path}, func(b *batch.Batch) (*batch.Batch, error) { b.Reset(); return b, nil })
	stats, err := c.File(context.Background(), path, 1, io.Discard)
	if err != nil {
		return 0, "error: " + err.Error()
	}
	return stats.Total.Float(), strings.Join(slices.DeleteFunc(c.Warnings(), func(w string) bool { return strings.HasPrefix(w, "columns not used") }), "\n")
}

func TestSumsAreToldFromInstitutions(t *testing.T) {
	const flows, sheets = "date,lender,borrower,amount", "date,bank,rwa"
	for _, c := range []struct{ table, header, rows, want string }{
		{"exposures", flows, "A,B,1 A,C,2 A,TotalBank,3", ""},
		{"exposures", flows, "A,B,1 A,C,2 A,Total_Bank,4 A,World_Bank,5 A,Banco_Total,8 A,ALL,1", ""},
		{"exposures", flows, "1A,3B,1 3B,101,2", ""},
		{"exposures", flows, "AT,DE,1 AT,1C,2 AT,2R,3 AT,5M,3", ""},
		{"exposures", flows, "A,Other_countries,1 A,Rest_of_the_world,2", ""},
		{"exposures", flows + ",deal_id,dealer", "A,B,1,x,Ana A,B,2,y,Luis", ""},
		{"exposures", flows + ",code", "A,B,1,K17 A,B,2,K18", ""},
		{"exposures", flows + ",sector", "A,B,1,bank A,C,2,fund A,B,3,bank", ""},
		{"exposures", flows + ",kind,currency", "A,B,1,total_return_swap,ALL A,B,2,fx,USD", ""},
		{"payments", "date,sender,receiver,amount,time,status", "A,B,1,09:00,ok A,B,2,09:00,late", ""},
		{"institutions", "id,name", "ID,Indonesia NA,Namibia", ""},
		{"exposures", flows, "Capital,B,1 Total_Capital,B,4 Developing_World_Markets,B,9", ""},
		{"exposures", flows, "A,B,1 A,C,2 A,Consolidated_Bank,3 A,TOT,4", ""},
		{"exposures", flows + ",DealID,uti", "A,B,1,abc,x A,B,2,abd,y", ""},
		{"exposures", flows + ",kind", "A,B,1,All_other_claims A,B,2,Todos_los_demás A,B,3,loan", ""},

		{"exposures", flows, "AT,DE,1 AT,2R,1 AT,5J,2", `sums of others: "5J";`},
		{"exposures", flows, "Austria,Spain,1 Austria,Euro_area,1 Austria,All_countries_(total),1", `"All countries (total)", "Euro area"`},
		{"exposures", flows, "A,B,1 Todos_los_bancos,B,1", `--where 'lender!=Todos los bancos'`},
		{"exposures", flows, "Total_A,B,1 A,B,1", `sums of others: "Total A"`},
		{"exposures", flows, "A,X,1 A,Y,5 B,X,2 B,Y,6 Total_grandes,X,3", `sums of others: "Total grandes"`},
		{"exposures", "lender,borrower,2008-Q1,2008-Q2", "A,X,1,5 A,Y,2,6 A,Total_Asia,3,11", `sums of others: "Total Asia"`},
		{"exposures", flows, "A,B,1 A,C,2 A,TotalA,3", `sums of others: "TotalA"`},
		{"exposures", flows, "A,B,1 A,C,2 A,Resultado_A,3 B,A,4 B,C,5 B,Σ,9", `sums of others: "Resultado A", "Σ"`},
		{"exposures", flows, "A,Total_exposures,3 A,B,1 A,C,2", `sums of others: "Total exposures"`},
		{"exposures", flows, "DE,FR,1 DE,EA19,7 DE,of_which:_Paris,1", `sums of others: "EA19", "of which: Paris"`},
		{"exposures", flows + ",tipo", "A,B,9,repo A,B,4,de_los_cuales:_corto", `--where 'tipo!=de los cuales: corto'`},
		{"exposures", flows + ",kind", "A,B,9,repo A,B,9,Subtotal", `--where kind!=Subtotal`},
		{"exposures", flows + ",revision", "A,B,9,1 A,B,8,2", "differ in the unused revision"},
		{"exposures", flows, "Bajío,Bajio,1", "kept as separate institutions"},
		{"exposures", flows, `'0012,0012,1`, "kept as separate institutions"},
		{"exposures", flows, `"40,012",40012,1`, "kept as separate institutions"},
		{"exposures", "date,lender,borrower,Amount (TEUR)", "A,B,1", "give --scale 1000 to"},
		{"exposures", "date,lender,borrower,Amount (10^6)", "A,B,1", "give --scale 1000000 to"},
		{"balance_sheets", sheets, "A,1 B,2 Total_G7,3", `sums of others: "Total G7"`},
		{"balance_sheets", sheets, "A,1 Sistema,3", `sums of others: "Sistema"`},
		{"exposures", flows, "A,B,1 A_Total,,1 B,C,1", "left out 1 subtotal row"},
		{"exposures", flows, "A,B,1 A,Total,1 B,C,1", "leave such rows out with --where borrower!=Total"},
		{"exposures", flows + ",unit", "A,B,1,thousands A,C,2,millions", "differ in the unused unit"},
		{"exposures", flows + ",L_POSITION", "AT,DE,1,C AT,FR,2,L", "error: "},
		{"exposures", "L_POSITION,lender,borrower,2008-Q1,2008-Q2", "C,AT,DE,1, L,AT,FR,,2", "differ in the unused L_POSITION"},
		{"payments", "timestamp,sender,receiver,amount", "2008-09-15_10:00_CDT,A,B,1", "give its layout with --date-format"},
		{"exposures", flows + ",kind", "A,B,1,FX A,C,1,fx.", `kept "fx" and "fx." as two kinds`},
		{"exposures", flows, "1.23457E+11,B,1", "may have lost digits"},
		{"exposures", flows, "Pe\u00F1a,Pen\u0303a,1", "kept as separate institutions"},
		{"institutions", "institution,name", "A,a clave,nombre B,b", ""},
		{"institutions", "institution,name", "A,a name,institution b,B", "is a second header"},
	} {
		content := c.header
		for row := range strings.FieldsSeq(c.rows) {
			if content += "\n"; strings.HasPrefix(c.header, "date") {
				content += "2008-09-30,"
			}
			content += strings.ReplaceAll(row, "_", " ")
		}
		if _, said := converted(t, c.table, content); (said == "") != (c.want == "") || !strings.Contains(said, c.want) {
			t.Errorf("%s: got %q, want %q", c.rows, said, c.want)
		}
	}
}

func TestSubtotalsAndRepeatedHeadersNeverChangeTheTotal(t *testing.T) {
	random := rand.New(rand.NewPCG(17, 18))
	for range 50 {
		content, want := exposuresHeader, 0
		for _, lender := range []string{"A", "Banco B", "012", "TotalBank"} {
			sum := 0
			for borrower := range 1 + random.IntN(3) {
				amount := 1 + random.IntN(1000)
				content, sum = content+fmt.Sprintf("2008-09-30,%s,X%d,%d\n", lender, borrower, amount), sum+amount
			}
			labels := []string{"2008-09-30,%[1]s,Total %[1]s", ",%s Total,", "2008-09-30,SUBTOTAL: %s,", "Total de %s,,", "2008-09-30,%s,Sub-total"}
			content, want = content+fmt.Sprintf(labels[random.IntN(len(labels))], lender)+fmt.Sprintf(",%d\n", sum), want+sum
			content += []string{"", "\uFEFF" + exposuresHeader, "Fecha,Acreedor,Deudor,Monto\n"}[random.IntN(3)]
		}
		got, said := converted(t, "exposures", content)
		if got != float64(want) || !strings.HasPrefix(said, "left out 4 subtotal rows") || strings.Contains(said, "\n") {
			t.Fatalf("got %v and %q, want %d, from\n%s", got, said, want, content)
		}
	}
}

func TestALateCategoryIsSeenInALongFile(t *testing.T) {
	content := "date,lender,borrower,amount,basis\n" + strings.Repeat("2008-09-30,A,B,1,gross\n", 70000) + "2008-09-30,A,B,1,net\n"
	if _, said := converted(t, "exposures", content); !strings.Contains(said, `unused basis ("gross" and "net"`) {
		t.Errorf("got %q", said)
	}
}

func TestTitlesOfOneLoadAgreeOnTheUnit(t *testing.T) {
	d := newDesk(t)
	small := d.file("exposures", "all/a.csv", "Miles de pesos\n"+exposuresHeader+"2008-09-30,A,Z,5000\n")
	large := d.file("exposures", "all/b.csv", "Millones de pesos\n"+exposuresHeader+"2008-12-31,B,Z,6\n")
	d.expectWarnings(d.load(folderOf("exposures", "all")), "each with its own --scale")
	small.Scale, large.Scale = 1e3, 1e6
	d.expectWarnings(d.load(small))
	d.expectWarnings(d.load(large))
	d.expect(lenders, "A 5000000", "B 6000000")
}

func TestRemediesForSumsAndUnitsGiveTheRightTotal(t *testing.T) {
	skipIfShort(t)
	d := newDesk(t)
	for _, c := range []struct {
		name, content string
		mapped        map[string]string
		want          string
	}{
		{"kinds.csv", "date,lender,borrower,amount,L_INSTR\n2009-09-30,AT,DE,5,A\n2009-09-30,AT,DE,2,G\n", map[string]string{"kind": "L_INSTR"}, "2.0"},
		{"parts.csv", exposuresHeader + "2009-09-30,DE,FR,4\n2009-09-30,DE,of which: Paris,1\n2009-09-30,DE,EA19,7\n", nil, "4.0"},
		{"sdmx.csv", "UNIT_MULT," + exposuresHeader + "6,2009-09-30,A,B,2\n", nil, "2000000.0"},
	} {
		src, settings := d.file("exposures", c.name, c.content), schema.Settings{"unit": "USD"}
		src.Map = c.mapped
		result, err := d.loadUnder(settings, src)
		d.check(err)
		d.takeBack()
		doubts := slices.DeleteFunc(result.Warnings, func(w string) bool { return strings.HasPrefix(w, "columns not used") })
		_, err = d.loadUnder(settings, d.heed(src, strings.Join(doubts, " ")))
		d.check(err)
		d.expect("SELECT sum(amount) FROM exposures", c.want)
		d.takeBack()
	}

	// These two remedies leave the header, or the edit, to the user.
	src := d.file("balance_sheets", "ratio.csv", "date,institution,Ratio (%),Own funds\n2009-09-30,A,12,30\n")
	src.Map = map[string]string{"tier1_capital": "Ratio (%)"}
	contains := func(result etl.LoadResult, remedy string) {
		t.Helper()
		if !strings.Contains(strings.Join(result.Warnings, " "), remedy) {
			t.Errorf("%q is not among %q", remedy, result.Warnings)
		}
	}
	contains(d.load(src), "--map tier1_capital=HEADER")
	d.takeBack()
	src.Map["tier1_capital"] = "Own funds"
	d.load(src)
	d.expect("SELECT tier1_capital FROM balance_sheets", "30.0")

	matrix := func(content string) etl.LoadResult {
		src := d.file("exposures", "matrix_2009Q4.csv", content)
		src.Matrix = "lenders"
		return d.load(src)
	}
	contains(matrix(",AT,DE,5J\nAT,0,1,1\nDE,2,0,2\n"), `the columns "5J" removed`)
	d.takeBack()
	d.expectWarnings(matrix(",AT,DE\nAT,0,1\nDE,2,0\n"))
	d.expect("SELECT sum(amount) FROM exposures", "3.0")
}
