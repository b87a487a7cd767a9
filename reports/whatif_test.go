package reports

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/go-rod/rod/lib/input"

	"sismo/reports/internal/browsertest"
	"sismo/reports/internal/locale"
	"sismo/reports/internal/pages/whatif"
	"sismo/reports/internal/site"
	"sismo/schema"
	"sismo/templates"
)

// whatIf is an open what-if page.
type whatIf struct {
	*browsertest.Page
	t *testing.T
}

func (p whatIf) ask(function string, args ...any) (got string) {
	p.t.Helper()
	p.Eval(&got, function, args...)
	return plainSpaces.Replace(got)
}

// rows gives the cells of the table of details or of totals.
func (p whatIf) rows(table string) (rows [][]string) {
	p.t.Helper()
	p.Eval(&rows, `(id) => [...document.querySelectorAll("figure[id$=" + id + "] tbody tr")].map((tr) => [...tr.cells].map((c) => c.textContent))`, table)
	return rows
}

func (p whatIf) shows(address string, words ...string) {
	p.t.Helper()
	sameWords(p.t, p.ask(`() => location.search`), address)
	contains(p.t, p.Text("[role=status]"), words...)
}

func (p whatIf) travel(steps int) {
	p.ask(`(n) => new Promise((done) => { addEventListener("popstate", () => done("")); history.go(n) })`, steps)
}

// agrees runs the page's own command in a shell, and wants the table to hold its rows, and no others.
func (p whatIf) agrees(dir string, w *schema.Warehouse, unit string) {
	p.t.Helper()
	line := p.Text(".command code")
	cmd := exec.CommandContext(p.t.Context(), "sh", "-c", line+" --format json")
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "PATH="+scratch+string(os.PathListSeparator)+os.Getenv("PATH"))
	output, err := cmd.Output()
	var answer []map[string]any
	if err != nil || json.Unmarshal(output, &answer) != nil || len(answer) == 0 {
		p.t.Fatalf("%s: %v\n%s", line, err, output)
	}
	l, err := locale.Load(templates.Files, "en", unit)
	must(p.t, err)
	names, err := w.Names(p.t.Context())
	must(p.t, err)
	var got, want []string
	var total float64
	for _, row := range answer {
		amounts := func(columns ...string) (text string) {
			for _, column := range columns {
				if v, known := row[column].(float64); known {
					text += "|" + l.Number(math.Round(v*1e6)/1e6, locale.Amount)
				} else {
					text += "|Not known"
				}
			}
			return text
		}
		name := row["institution"].(string)
		if names[name] != "" {
			name = names[name]
		}
		if need, ok := row["extraordinary_liquidity"].(float64); ok {
			want, total = append(want, name+amounts("extraordinary_liquidity", "normal_liquidity", "credit_line", "shortfall")), total+need
			continue
		}
		cause, _, _ := strings.Cut(row["cause"].(string), " (")
		fate := map[string]string{"trigger": "Fails first", "survives": "Loses, but stands", "negative capital": "Negative capital",
			"contagion": fmt.Sprint("Fails in round ", row["round"])}[cause]
		want, total = append(want, name+"|"+fate+amounts("loss", "capital", "capital_left")), total+row["loss"].(float64)
	}
	for _, cells := range p.rows("details") {
		if len(cells) == 6 {
			cells = slices.Delete(cells, 4, 5)
		}
		got = append(got, strings.Join(cells[:5], "|"))
	}
	slices.Sort(got)
	slices.Sort(want)
	if !slices.Equal(got, want) {
		p.t.Errorf("%s\n page: %q\n command: %q", line, got, want)
	}
	contains(p.t, p.Text("[role=status]"), " "+plainSpaces.Replace(l.Number(total, locale.Amount))+" ")
}

func TestWhatIfOfTheDemoEqualsStress(t *testing.T) {
	b := browser(t)
	files, w := demoPages(t)
	out := filepath.Join(scratch, "site")
	p := whatIf{b.Open(filepath.Join(out, "whatif-default.html"), browsertest.Wide), t}
	p.Click(".whatif label:nth-child(2) span")
	for range 5 {
		p.agrees(scratch, w, "pesos")
		p.Press(input.ArrowDown)
	}
	contains(t, p.Text(".command"), "--model rogers-veraart")
	p = whatIf{b.Open(filepath.Join(out, "whatif-payments.html"), browsertest.Wide), t}
	p.agrees(scratch, w, "pesos")
	p.Visit("?fail=SB02&at=12:00")
	p.agrees(scratch, w, "pesos")

	contains(t, files["solvency.html"], `href="whatif-default.html"`)
	contains(t, files["payments.html"], `href="whatif-payments.html"`)
	contains(t, files[site.FileName("institution", "SB02")], `href="whatif-default.html?fail=SB02"`, `href="whatif-payments.html?fail=SB02"`)
}

// oddCode needs quoting in a shell, in a list and in an address.
const oddCode = `D, "it's" & @1:`

// fourBanks holds those of Márquez Diez Canedo and Martínez Jaramillo (2009), with D under oddCode, and a bank E with no link and
// negative capital from 2007 on. In its day of payments, B has a line of 30, C none, D one of 0 and E a negative one.
func fourBanks(t *testing.T) (dir string, w *schema.Warehouse) {
	t.Helper()
	files := archive{
		"exposures": "date,lender,borrower,amount\n@,B,A,6\n@,D,A,10\n@,C,B,4\n@,D,B,8\n@,A,C,2\n@,C,D,10\n",
		"balance_sheets": "date,institution,tier1_capital,credit_line\n@,A,11,5\n@,B,5,30\n@,C,7,\n@,D,7,0\n" +
			"2007-01-31,E,-1,-5\n",
		"payments": "date,time,sender,receiver,amount\n#,09:00,A,B,100\n#,09:00,A,C,70\n#,09:00,A,D,20\n#,09:00,A,E,9\n" +
			"#,10:00,B,A,80\n#,10:00,C,A,60\n#,10:00,D,A,15\n#,10:00,E,A,8\n#,11:00,A,B,50\n",
		"institutions": "institution,name\nA,Alpha\nB,Beta {name} $& " + markup + "\nC,Gamma\nD,Omega\nE,Zeta\n",
	}
	quoted := `"` + strings.ReplaceAll(oddCode, `"`, `""`) + `",`
	for table, rows := range files {
		files[table] = strings.NewReplacer("@", "2006-12-29", "#", "2007-01-31", "D,", quoted).Replace(rows)
	}
	needCommand(t)
	path := release(t, computed(t, files, nil, "networks", "contagion", "liquidity"))
	return filepath.Dir(path), open(t, path, schema.Options{ReadOnly: true, Threads: 1}) // so that the command can read it too
}

// drawn gives each bank's state in the drawing by its first letter, and the cascade's arrows.
const drawn = `() => {
	const { data, links, categories } = echarts.getInstanceByDom(document.querySelector(".chart")).getOption().series[0];
	const { names, frames } = sismoNetwork.showing(document.querySelector("figure"), {}).graph;
	const initial = (i) => names[frames[0].nodes[i].n][0];
	return [...data.map((node, i) => initial(i) + " " + categories[node.category].name).sort(),
		...links.filter((link) => link.flow).map((link) => initial(link.source) + ">" + initial(link.target)).sort()].join("|");
}`

func TestWhatIf(t *testing.T) {
	b := browser(t)
	dir, w := fourBanks(t)
	out := build(t, w)
	edition, err := Build(t.Context(), w, Options{Out: out, Period: "2006-12"})
	must(t, err)
	cascade := filepath.Join(filepath.Dir(edition.Index), "whatif-default.html")
	const ofA = "?date=2006-12-29&fail=A&model=threshold&round="

	t.Run("keyboard", func(t *testing.T) {
		p := whatIf{b.Open(cascade, browsertest.Wide), t}
		p.shows(ofA+"3", "Alpha fails. Threshold cascade, round 3 of 3, 29 Dec 2006.", "4 of 4 banks", "Losses come to 40.0", "70.0% of all capital")
		p.Click("h2")
		p.Press(input.Tab, input.Tab, input.Tab, input.Home)
		p.shows(ofA+"0", "No other bank has failed. No loss so far.")
		sameWords(t, p.ask(drawn), "A Fails first|B No loss|G No loss|O No loss")
		p.Press(input.Tab, input.Enter, input.Tab, input.Enter) // there is no round before 0
		p.shows(ofA+"1", "3 of 4 banks", "Failing now: Omega; Beta {name} $& "+markup+".", "Losses come to 16.0")
		sameWords(t, p.ask(drawn), "A Fails first|B Has failed|G No loss|O Has failed|A>B|A>O")
		sameWords(t, strings.Join(p.rows("details")[1], "|"), "Omega|Fails in round 1|10.0|7.00|−3.00|100.0%|Alpha")
		p.Press(input.Space, input.Space, input.Space)
		p.shows(ofA + "3")
		sameWords(t, p.ask(`() => document.activeElement.name + " " + document.querySelector("tr[aria-current]").textContent`), "next 34440.070.0%")
		p.Check()
	})

	t.Run("mouse and history", func(t *testing.T) {
		p := whatIf{b.Open(cascade, browsertest.Wide), t}
		p.ask(`() => { window.setInterval = (tick) => { window.tick = tick; return 1 }; return "" }`)
		p.Click("[name=play]")
		p.shows(ofA + "0")
		sameWords(t, p.ask(`() => { tick(); tick(); return document.activeElement.textContent }`), "Pause")
		p.Click("[name=play]")
		p.Click("[name=previous]")
		p.shows(ofA + "1")
		var at [2]float64
		p.Eval(&at, `() => {
			const box = document.querySelector(".chart");
			box.scrollIntoView({ block: "center" });
			const { codes, frames } = sismoNetwork.showing(box.parentElement, {}).graph;
			const chart = echarts.getInstanceByDom(box);
			const [x, y] = chart.convertToPixel({ gridIndex: 0 }, chart.getOption().series[0].data[frames[0].nodes.findIndex((n) => codes[n.n] === "C")].value);
			return [box.getBoundingClientRect().x + x, box.getBoundingClientRect().y + y];
		}`)
		p.ClickAt(at[0], at[1])
		const ofC = "?date=2006-12-29&fail=C&model=threshold&round=1"
		p.shows(ofC, "Gamma fails")
		sameWords(t, p.ask(drawn), "A Loses, but stands|B No loss|G Fails first|O No loss|G>A")
		p.travel(-1)
		p.shows(ofA+"1", "Alpha fails. Threshold cascade, round 1")
		p.travel(1)
		p.Reload()
		p.shows(ofC, "Gamma fails")
		p.OnPaper(func() {
			sameWords(t, p.ask(`() => [...document.querySelectorAll("select, button, .outcome")].filter((e) => e.checkVisibility()).map((e) => e.tagName).join()`), "P")
		})
		p.Check()
	})

	t.Run("addresses", func(t *testing.T) {
		p := whatIf{b.Open(filepath.Join(out, "whatif-default.html"), browsertest.Narrow), t}
		for address, want := range map[string]string{
			"?fail=%3Cb%3EX":   "no bank “<b>X” on 31 Jan 2007.|false",
			"?model=funding":   "no model “funding”.|false",
			"?fail=C&round=2":  "no stored round “2”.|false",
			"?fail=A&fail=B":   "“fail” more than once.|false",
			"?bank=B":          "its part “bank”.|true",
			"?date=2007-02-30": "“2007-02-30” is not a date. This report has the results of 31 Jan 2007.|true",
			"?date=2006-12-29&fail=B": "made for 29 Dec 2006, but this report has the results of 31 Jan 2007, and only those are shown. " +
				"For its own date, run: sismo stress default --date 2006-12-29 --fail B --model threshold|true",
		} {
			p.Visit(address)
			p.shows(address)
			contains(t, p.ask(`() => document.querySelector("[role=alert]").textContent + "|" + document.querySelector(".figures").checkVisibility()`), want)
		}
		p.Visit("?fail=X&model=debtrank")
		p.Click(".whatif label span")
		p.Press(input.End, input.ArrowUp)
		contains(t, p.Text("main"), "Omega fails. DebtRank, single-hit", "with no trigger: 1 of 5 banks fail", "Eisenberg–Noe and Rogers–Veraart need")
		sameWords(t, p.Text("[role=alert]"), "")
		contains(t, p.ask(drawn), "Z Has failed") // it has no link, and so no seat of its own
		p.Reload()
		p.agrees(dir, w, "")
		p.Check()
	})

	t.Run("payments", func(t *testing.T) {
		p := whatIf{b.Open(filepath.Join(out, "whatif-payments.html"), browsertest.Narrow), t}
		p.shows("?date=2007-01-31&fail=A&at=06:00", "4 participants need 163 of", "2 pass their credit lines, by 65.0", "The credit lines of 2 are not known.")
		sameWords(t, strings.Join(p.rows("details")[2], "|"), "Gamma|60.0|0|Not known|–|Not known")
		p.agrees(dir, w, "")
		p.Click(".whatif label:last-child span")
		p.Press(input.End)
		p.shows("?date=2007-01-31&fail=A&at=17:30", "Nobody needs extraordinary liquidity.")
		// The browser's own pop-up is out of a test's reach, so the list is laid open in the page.
		p.ask(`() => { Object.assign(document.querySelector("[name=fail]"), { size: 5, style: "height: auto" }); return "" }`)
		p.Click(`[name=fail] option[value="3"]`)
		contains(t, p.Text(".command code"), `--fail '"D, ""it'\''s"" & @1:@17:30"' --at 17:30`)
		p.travel(-2)
		p.shows("?date=2007-01-31&fail=A&at=06:00", "4 participants")
		p.Check()
		p.Visit("?at=06:01")
		contains(t, p.Text("[role=alert]"), "no failure at “06:01”")
	})

	t.Run("pseudonyms in Spanish", func(t *testing.T) {
		result, err := Build(t.Context(), w, Options{Out: t.TempDir(), Secret: "a long and private secret", Language: "es"})
		must(t, err)
		for name, content := range contents(t, filepath.Dir(result.Index)) {
			for _, real := range []string{"Alpha", "Omega", `"A"`, ",A,", "@1:"} {
				if strings.Contains(name, "whatif-") && strings.Contains(content, real) {
					t.Errorf("%s has %s", name, real)
				}
			}
		}
		p := whatIf{b.Open(filepath.Join(filepath.Dir(result.Index), "whatif-default.html"), browsertest.Wide), t}
		contains(t, p.Text("#cascade"), "Han quebrado 5 de 5 bancos", "Las pérdidas suman 40,0", "en lugar del seudónimo")
		contains(t, p.ask(drawn), "X Quiebra primero")
		p.Check()
	})
}

// Every failure hits everyone, in every round, for amounts of twelve digits.
func TestWhatIfPagesStaySmall(t *testing.T) {
	skipIfShort(t)
	const models = `(SELECT unnest(['threshold', 'debtrank', 'debtrank-multi', 'eisenberg-noe', 'rogers-veraart']) AS model)`
	w := warehouse(t, `
	CREATE TEMP TABLE codes AS SELECT DATE '2020-01-31' AS date, i, 'BANK' || i AS institution, 1e9 * pi() * (i + 1) AS x FROM range(420) r(i);
	INSERT INTO institutions (institution, name) SELECT institution, 'Banco Nacional, Institución de Banca Múltiple, Grupo Financiero ' || i FROM codes;
	INSERT INTO balance_sheets (date, institution) VALUES ('2020-01-31', 'BANK0');
	CREATE TABLE contagion_banks AS SELECT date, institution, x AS capital, date AS sheet_date, false AS is_enlarged FROM codes WHERE i < 400;
	CREATE TABLE contagion_assumptions AS SELECT DATE '2020-01-31' AS date, model, 'exposures' AS network, date AS exposure_date,
		0 AS recovery, 0 AS outside_recovery, 0 AS interbank_recovery, 0 AS baseline_failures, 0 AS baseline_loss FROM `+models+`;
	CREATE TABLE contagion_rounds AS SELECT date, model, institution AS trigger, round, 400 AS failures, 400 AS banks_hit, x AS loss,
		1 / (i + 700) AS capital_share, true AS converged FROM codes, range(100, 106) r(round), `+models+` WHERE i < 400;
	CREATE TABLE contagion_losses AS SELECT date, model, trigger, round, 'BANK' || k AS institution, loss, 'BANK399' AS borrower, 105 AS failure_round
		FROM contagion_rounds, range(300, 306) r(k);
	CREATE TABLE liquidity_participants AS SELECT date, institution, x AS credit_line FROM codes;
	CREATE TABLE normal_liquidity AS SELECT date, institution, x AS amount FROM codes;
	CREATE TABLE systemic_impact AS SELECT date, institution AS failed, make_time(h, 0, 0) AS failure_time, x AS amount FROM codes, range(8, 17) r(h);
	CREATE TABLE extraordinary_liquidity AS SELECT date, failed, failure_time, 'BANK' || k AS institution, amount FROM systemic_impact, range(400, 415) r(k);`)
	out, err := renderPages(t, w, whatif.Pages)
	must(t, err)
	files := contents(t, out)
	contains(t, files["whatif-default.html"], "the failures of 333 of the 400 banks", "each cascade lists at most 4 banks")
	contains(t, files["whatif-payments.html"], "each case lists at most 10 participants")
	for _, name := range []string{"whatif-default.html", "whatif-payments.html"} {
		if size := len(files[name]); size >= 2_000_000 {
			t.Errorf("%s has %d bytes", name, size)
		}
	}
}

func TestWhatIfSaysWhatItLacks(t *testing.T) {
	files := contents(t, build(t, warehouse(t, resultTables, volumes("exposures", "('2020-01-01', 1)"))))
	contains(t, files["lacking.html"], "What if a bank fails?", "each bank’s “tier1_capital”", "What if payments stop?")
	lacks(t, files["index.html"], "whatif-")
}
