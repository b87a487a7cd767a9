package reports

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"sismo/reports/internal/browsertest"
	"sismo/reports/internal/locale"
	"sismo/reports/internal/site"
	"sismo/schema"
	"sismo/templates"
)

// This runs the command itself, from the real archive to the page.
func TestBISVolumeFallsAfterLehman(t *testing.T) {
	archive, err := filepath.Abs("../../shared/data/bis/claims-2005-2012.csv")
	must(t, err)
	_, err = os.Stat(archive)
	browsertest.Require(t, err == nil, archive)
	dir := t.TempDir()
	out := filepath.Join(dir, "site")
	must(t, os.WriteFile(filepath.Join(dir, "sismo.toml"), []byte(`unit = "USD millions"`), 0o666))
	sismo(t, dir, "load", "exposures", archive, "--map", "amount=amount_usd_mn")
	sismo(t, dir, "compute", "networks")
	sismo(t, dir, "report", "--out", out)
	contains(t, fileText(t, filepath.Join(out, "network-exposures.html")), "Volume fell 11.4%")
	b := browser(t)
	b.CheckSite(out)
	page := b.Open(filepath.Join(out, "network-exposures.html"), browsertest.Wide)
	contains(t, page.Text("#size > p"), "Volume fell 11.4% in the quarter after the event", "26.6 tn on 30 Sep 2008", "on 31 Dec 2008")
	contains(t, page.Text("#size-volume svg"), "−11.4%", "Lehman Brothers fails", " tn")
	checkBriefing(t, b, out, browsertest.Wide)

	// With claims alone, the pages that have nothing to show leave the menu, and one page says what they need.
	page = b.Open(filepath.Join(out, "index.html"), browsertest.Wide)
	for _, empty := range []string{"Solvency", "Payments", "Studies", "What if"} {
		lacks(t, page.Text("nav"), empty)
	}
	contains(t, page.Text("nav"), "Importance", "What is lacking")
	contains(t, contents(t, out)["lacking.html"], "tier1_capital", "sismo load payments", "sismo study robustness")

	// Volume is neither good nor bad, so it is grey. Concentration runs from blue to orange.
	var colours map[string][]string
	page.Eval(&colours, `() => {
		const chart = echarts.getInstanceByDom(document.querySelector("#history-heat .chart"));
		const data = chart.getModel().getSeriesByIndex(0).getData(), rows = chart.getOption().yAxis[0].data, hues = {};
		const cells = Array.from({ length: data.count() }, (_, i) => [data.getRawDataItem(i).value ?? data.getRawDataItem(i), i]);
		for (const [[, row], i] of cells.sort((a, b) => a[0][2] - b[0][2])) {
			const [red, , blue] = echarts.color.parse(data.getItemVisual(i, "style").fill);
			(hues[rows[row]] ??= []).push(red - blue > 50 ? "orange" : blue - red > 50 ? "blue" : "grey");
		}
		return Object.fromEntries(Object.entries(hues).map(([row, all]) => [row, [all[0], all.at(-1)]]));
	}`)
	for row, want := range map[string]string{"Exposures: volume": "grey grey", "Exposures: concentration": "blue orange"} {
		if got := strings.Join(colours[row], " "); got != want {
			t.Errorf("%s runs %q, want %q", row, got, want)
		}
	}

	page = b.Open(filepath.Join(out, site.FileName("institution", "US")), browsertest.Wide)
	var axis struct{ First, Second, Least float64 }
	page.Eval(&axis, `() => {
		const chart = echarts.getInstanceByDom(document.querySelector("#ranks-history .chart"));
		const [first, second] = [1, 2].map((rank) => chart.convertToPixel({ yAxisIndex: 0 }, rank));
		return { first, second, least: chart.getOption().yAxis[0].min };
	}`)
	if axis.First >= axis.Second || axis.Least != 1 {
		t.Errorf("first place is not at the top of an axis from 1: %+v", axis)
	}
}

func TestDailyPagesInBrowser(t *testing.T) {
	skipIfShort(t)
	out := build(t, warehouse(t, resultTables, daily("payments", "payments", "amount"), setting("synthetic", "true"), setting("unit", "MXN thousands"),
		"INSERT INTO events (date, name) VALUES ('2008-06-02', 'The peso joins CLS')"))
	b := browser(t)
	b.CheckSite(out)
	page := b.Open(filepath.Join(out, "network-payments.html"), browsertest.Wide)

	var got string
	page.Eval(&got, `() => {
		const select = document.querySelector("#size select");
		select.value = "last";
		select.dispatchEvent(new Event("change"));
		return sismoFormat.date(echarts.getInstanceByDom(document.querySelector("#size-arcs .chart")).getOption().dataZoom[0].startValue);
	}`)
	contains(t, got, "30\u00a0Dec\u00a02009")
	contains(t, page.Text("#size-arcs svg"), "Jul 2010")

	page.Eval(&got, `() => new Promise((done) => {
		HTMLAnchorElement.prototype.click = function () { done(this.download + " " + this.href) };
		document.querySelector("#size-arcs button").click();
	})`)
	contains(t, got, "network-payments.size-arcs.png data:image/png")

	t.Run("formats agree", func(t *testing.T) {
		l, err := locale.Load(templates.Files, "en", "MXN thousands")
		must(t, err)
		for _, f := range []locale.Format{locale.Number, locale.Count, locale.Mean, locale.Amount, locale.Large, locale.Percent, locale.Change} {
			for _, v := range []float64{0, 1.234e-9, 0.0004, -0.114, 0.125, 0.25, 9.996, 1428, 999_600, -26_579_281, 4.2e14} {
				page.Eval(&got, `(v, f) => sismoFormat.number(v, f)`, v, f)
				if want := l.Number(v, f); got != want {
					t.Errorf("%v as %q: the browser writes %q, and Go %q", v, f, got, want)
				}
			}
		}
		for _, c := range []struct {
			v    float64
			f    locale.Format
			want string
		}{{17.5, locale.Clock, "17:30"}, {-6, locale.Clock, "18:00"}, {24, locale.Clock, "00:00"}, {0, locale.PValue, "<0.001"}, {0.0456, locale.PValue, "0.046"}} {
			page.Eval(&got, `(v, f) => sismoFormat.number(v, f)`, c.v, c.f)
			if inGo := l.Number(c.v, c.f); got != c.want || inGo != c.want {
				t.Errorf("%v as %q: the browser writes %q and Go %q, not %q", c.v, c.f, got, inGo, c.want)
			}
		}
		day := time.Date(2008, 12, 1, 0, 0, 0, 0, time.UTC)
		page.Eval(&got, `(t) => sismoFormat.date(t)`, day.UnixMilli())
		contains(t, got, l.Date(day))
	})
}

func TestNamesStayText(t *testing.T) {
	skipIfShort(t)
	const rows = "('2020-01-01', 1), ('2020-01-02', 2), ('2020-01-03', 3)"
	const event = `{a}<b>'$event`
	out := build(t, warehouse(t, resultTables, volumes(markup, rows), volumes("../x", "('2020-01-01', 1)"),
		"INSERT INTO events (date, name) VALUES ('2020-01-02', "+schema.Literal(event)+")"))
	for name := range contents(t, filepath.Dir(out)) {
		if !strings.HasPrefix(name, "site/") {
			t.Errorf("%s is outside the folder", name)
		}
	}
	b := browser(t)
	b.CheckSite(out)
	page := b.Open(filepath.Join(out, site.FileName("network", markup)), browsertest.Wide)
	contains(t, page.Text("h1"), markup)
	contains(t, page.Text("nav"), "../x", event)
	contains(t, page.Text("#size-volume svg"), event)
}
