package reports

import (
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"sismo/reports/internal/browsertest"
)

// overviewOf builds the first page of some results, with exposures loaded up to a date.
func overviewOf(t *testing.T, last string, statements ...string) (page, heat string) {
	t.Helper()
	loaded := "INSERT INTO exposures (date, lender, borrower, amount) " +
		"VALUES ('2019-01-01', 'A', 'B', 1), ('2019-01-02', 'A', 'B', 1), ('" + last + "', 'A', 'B', 1)"
	files := contents(t, build(t, warehouse(t, append([]string{resultTables, loaded}, statements...)...)))
	return files["index.html"], files["data/index.history-heat.csv"]
}

// monthEnds gives rows for volumes, from January 2019 on.
func monthEnds(values ...float64) string {
	var rows []string
	for i, v := range values {
		rows = append(rows, fmt.Sprintf("(last_day(DATE '2019-01-01' + INTERVAL %d MONTH), %v)", i, v))
	}
	return strings.Join(rows, ", ")
}

func TestOverviewRanksTheChange(t *testing.T) {
	skipIfShort(t)
	// Fourteen changes, of +10% and −9.1% in turn. The first is left out of the history.
	history := append(slices.Repeat([]float64{100, 110}, 7), 100)
	for name, c := range map[string]struct {
		last, rows string
		want       []string
		unwanted   string
	}{
		"record": {"2020-04-30", monthEnds(append(history, 50)...),
			[]string{"1 of 2 indicators moved unusually since March 2020", "fell 50.0%, to 50.0", "in none of 13 earlier months", "<b>Unusual</b>"},
			"unfinished"},
		"largest fall": {"2020-04-30", monthEnds(append(history, 90.5)...), []string{"No indicator moved unusually", "fell 9.5%"}, "<b>Unusual</b>"},
		"second": {"2020-04-30", monthEnds(slices.Concat(slices.Repeat([]float64{200}, 8), slices.Repeat([]float64{100}, 7), []float64{70})...),
			[]string{"fell 30.0%", "seen in 1 of 13 earlier months, but the history is too short"}, "<b>Unusual</b>"},
		"every December": {"2020-12-31", monthEnds(slices.Repeat(append(slices.Repeat([]float64{100}, 11), 150), 2)...),
			[]string{"No indicator moved unusually", "rose 50.0%"}, "<b>Unusual</b>"},
		"short":    {"2020-02-29", monthEnds(history[:14]...), []string{"too short to tell", "takes 13 earlier changes", "rose 10.0%"}, "could be chance"},
		"one date": {"2019-01-31", monthEnds(5), []string{"no results for December 2018 to compare", "stood at 5.00"}, `class="trend"`},
		"gap":      {"2019-03-29", "(DATE '2019-01-31', 5), (DATE '2019-03-29', 9)", []string{"no results for February 2019 to compare"}, "80.0%"},
		"unfinished": {"2019-02-04", "(DATE '2019-01-29', 5), (DATE '2019-01-30', 10), (DATE '2019-01-31', 15), (DATE '2019-02-04', 12)",
			[]string{"The month is unfinished: the data end on 4 Feb 2019", "rose 20.0%", "gets no verdict"}, "60.0%"},
	} {
		t.Run(name, func(t *testing.T) {
			page, _ := overviewOf(t, c.last, volumes("exposures", c.rows))
			contains(t, page, c.want...)
			lacks(t, page, c.unwanted)
		})
	}
}

// In 15 months of weekdays with a little noise, volume doubles in March 2020. Only whole months can make that a finding.
func TestOverviewJudgesOnlyWholePeriods(t *testing.T) {
	skipIfShort(t)
	for name, c := range map[string]struct{ kept, want string }{
		"whole":      {"true", "<b>Unusual</b>"},
		"a day left": {"d < '2020-03-31'", "the month is incomplete: it has 21 of the usual 22 dates"},
		"Tuesdays":   {"isodow(d) = 2 AND d < '2020-03-20' OR d = '2020-03-23'", "its data stop before the end of the month"},
		"gap":        {"d NOT BETWEEN '2020-03-02' AND '2020-03-20'", "it has 7 of the usual 22 dates"},
		"gap before": {"d NOT BETWEEN '2020-02-01' AND '2020-02-26'", "February 2020 has only 2 of the usual 22 dates"},
		"lagging":    {"d < '2020-03-04'", "it has 2 of the usual 22 dates"},
	} {
		t.Run(name, func(t *testing.T) {
			page, _ := overviewOf(t, "2020-03-31", declared("exposures", "exposures", "amount"), `INSERT INTO network_measures (network, date, volume)
				SELECT 'exposures', d, if(d < '2020-03-01', 100, 200) + i * i % 7
				FROM (SELECT DATE '2019-01-01' + i::INT AS d, i FROM range(456) r(i)) WHERE isodow(d) < 6 AND `+c.kept)
			contains(t, page, c.want)
			if name != "whole" {
				lacks(t, page, "<b>Unusual</b>")
			}
		})
	}
}

// A leads until the last month, when C takes its links. That is told only beside a break in the network.
func TestOverviewNamesAMoverOnlyInAnUnusualPeriod(t *testing.T) {
	skipIfShort(t)
	for volume, told := range map[int]bool{100: false, 300: true} {
		var rows []string
		for month := range 15 {
			date, last := time.Date(2019, time.Month(month+2), 0, 0, 0, 0, 0, time.UTC).Format(time.DateOnly), month/14
			ring := "A,B B,C C,D D,E E,A " + []string{"A,C A,D", "C,A C,E"}[last]
			for pair := range strings.FieldsSeq(ring) {
				rows = append(rows, fmt.Sprintf("%s,%s,%d", date, pair, 100+last*(volume-100)))
			}
		}
		_, files := solvencySite(t, archive{"exposures": "date,lender,borrower,amount\n" + strings.Join(rows, "\n") + "\n"})
		if strings.Contains(files["index.html"], " from rank ") != told {
			t.Errorf("with a last volume of %d, a mover should be told: %t", volume, told)
		}
		contains(t, files["importance.html"], "C leads as a lender (as on 1 of the last 15 dates)")
	}
}

// The file is synthetic white noise that ends on the first day of a month.
func TestOverviewOfTheFirstDayOfAMonth(t *testing.T) {
	skipIfShort(t)
	_, files := solvencySite(t, archive{"exposures": fileText(t, "testdata/first-day-of-month.csv")})
	contains(t, files["index.html"], "No change is called usual or unusual", "it has 1 of the usual 22 dates")
	lacks(t, files["index.html"], "<b>Unusual</b>")
	contains(t, files["data/index.history-heat.csv"], "2011-04-30,exposures volume,1,2011-04-01,1130,")
	if !regexp.MustCompile(`2011-04-01,1130,[\d.]+,,`).MatchString(files["data/index.history-heat.csv"]) {
		t.Error("the heat map ranks one day among whole months")
	}
}

func TestOverviewLeavesOutTheSumOfAnUnfinishedMonth(t *testing.T) {
	page, heat := overviewOf(t, "2019-06-04", volumes("exposures", monthEnds(30, 10, 10, 40, 50, 1)), "UPDATE networks SET period = 'month'")
	contains(t, page, "The month is unfinished", "May 2019</small>", "▲ 25.0%")
	lacks(t, page, "98.0%")
	lacks(t, heat, "2019-06-30")
	// Of five values, 30 is the middle one, and the two of 10 share the places 0 and 25.
	contains(t, heat, "2019-01-31,exposures volume,1,2019-01-31,30,,50,", "2019-03-31,10,0,13,", "2019-05-31,50,0.25,100,")
}

func TestOverviewOfTheDemoAgreesWithSQL(t *testing.T) {
	out, w := shortDemo(t)
	page := browser(t).Open(filepath.Join(out, "index.html"), browsertest.Wide)
	for link, dated := range map[string]string{
		"network-payments.html":   "SELECT date, sum(amount) AS v FROM payments WHERE sender <> receiver GROUP BY date",
		"solvency.html#losses":    "SELECT date, expected_shortfall AS v FROM loss_statistics WHERE scenario = 'reference'",
		"payments.html#liquidity": "SELECT date, sum(amount) AS v FROM normal_liquidity GROUP BY date",
	} {
		var now, before, shown float64
		must(t, w.DB().QueryRowContext(t.Context(), "SELECT avg(v) FILTER (month(date) = 10), avg(v) FILTER (month(date) = 9) FROM ("+dated+")").Scan(&now, &before))
		card := `.facts div:has(a[href="` + link + `"]) `
		_, err := fmt.Sscanf(page.Text(card+".value"), "%f bn", &shown)
		if err != nil || math.Abs(shown*1e9/now-1) > 0.005 {
			t.Errorf("%s shows %v bn (%v), and SQL gives %v", link, shown, err, now)
		}
		if strings.Contains(page.Text(card+".change"), "at least") { // a simulated figure, of which only the limits are sure
			must(t, w.DB().QueryRowContext(t.Context(), `SELECT avg(if($1, expected_shortfall_lower, expected_shortfall_upper)) FILTER (month(date) = 10),
				avg(if($1, expected_shortfall_upper, expected_shortfall_lower)) FILTER (month(date) = 9)
				FROM loss_statistics WHERE scenario = 'reference'`, now > before).Scan(&now, &before))
		}
		contains(t, page.Text(card+".change"), map[bool]string{true: "▲", false: "▼"}[now > before], fmt.Sprintf("%.1f%%", max(0.1, 100*math.Abs(now/before-1))))
	}
	var leader string
	must(t, w.DB().QueryRowContext(t.Context(), `SELECT name FROM node_measures JOIN institutions USING (institution)
		WHERE network = 'exposures' AND month(date) = 10 GROUP BY name ORDER BY avg(pc6) DESC LIMIT 1`).Scan(&leader))
	contains(t, page.Text("#leaders-leaders_exposures tbody th"), leader)

	var labels []string
	page.Eval(&labels, `() => [...document.querySelectorAll("nav details > ul > li > a")].map((a) => a.textContent)`)
	if !regexp.MustCompile(`^Overview;.*Lehman.*;Payments network;.*Importance;Distributions;Solvency;Payments;What if.*;Studies`).
		MatchString(strings.Join(labels, ";")) ||
		len(slices.Compact(slices.Sorted(slices.Values(labels)))) < len(labels) {
		t.Errorf("the menu is %q", labels)
	}
}

func TestNetworkPageSetsItsLastStepAgainstOthers(t *testing.T) {
	skipIfShort(t)
	// Twelve steps, of +25% and −20% in turn, and then one of +10%.
	rows := volumes("exposures", monthEnds(append(slices.Repeat([]float64{100, 125}, 6), 100, 110)...))
	for last, want := range map[string]bool{"2020-02-28": true, "2020-02-04": false} {
		page := contents(t, build(t, warehouse(t, resultTables, rows, "UPDATE networks SET period = 'month'",
			"INSERT INTO exposures (date, lender, borrower, amount) VALUES ('"+last+"', 'A', 'B', 1)")))["network-exposures.html"]
		if strings.Contains(page, "10.0% since 31 Jan 2020; the average move is 22.5%") != want {
			t.Errorf("with data to %s, the step should be told: %t", last, want)
		}
	}
}
