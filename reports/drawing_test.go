package reports

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"sismo/reports/internal/browsertest"
	"sismo/schema"
)

// tieredSite reports on a perfectly tiered network. A, B and C lend each other 1,000, or 2,000
// in February, and each of 60 others borrows its own number from one of them and lends it 1.
// The loans between A and B are FX.
func tieredSite(t *testing.T) (string, *schema.Warehouse) {
	t.Helper()
	rows := "date,lender,borrower,amount,kind\n"
	for month, date := range []string{"2019-12-31", "2020-01-31", "2020-02-29"} {
		for _, pair := range []string{"A,B", "B,A", "A,C", "C,A", "B,C", "C,B"} {
			kind := "fx"
			if strings.Contains(pair, "C") {
				kind = "repo"
			}
			rows += fmt.Sprintf("%s,%s,%d,%s\n", date, pair, 1000*max(1, month), kind)
		}
		for i := 1; i <= 60; i++ {
			rows += fmt.Sprintf("%[1]s,%[2]c,P%[3]d,%[3]d,repo\n%[1]s,P%[3]d,%[2]c,1,repo\n", date, 'A'+i%3, i)
		}
	}
	w := computed(t, archive{"exposures": rows, "institutions": "institution,name\nA," + markup + "\nB,{b} =1+1\n"}, nil, "networks")
	return build(t, w), w
}

func TestDrawingsAndFamilies(t *testing.T) {
	out, w := tieredSite(t)
	files := contents(t, out)
	// The 48 largest are the core and P16 to P60, so 15 borrowers and 135 of 13,890 are left out.
	const february = "29 Feb 2020: 48 of 63 institutions and 96 of 126 links, which carry 99.0% of the volume."

	t.Run("numbers", func(t *testing.T) {
		contains(t, files["network-exposures.html"], february, "settle through CLS")
		var strength, affinity float64
		must(t, w.DB().QueryRowContext(t.Context(), `SELECT strength, affinity FROM node_measures
			WHERE network = 'exposures' AND date = '2020-02-29' AND institution = 'P60'`).Scan(&strength, &affinity))
		contains(t, files["data/network-exposures.shape-matrix.csv"], fmt.Sprintf("2020-02-29,P60,,%v,", strength), "2020-02-29,A,P60,60,")
		contains(t, files["data/network-exposures.shape-affinity.csv"], fmt.Sprintf("1,P60,periphery,%v\n", affinity))
		// Without FX, 9,890 of 13,890 and 124 of 126 links remain.
		contains(t, files["family-exposures.html"], "its volume was 71.2% of that of “Exposures”, and its links 98.4%")
		contains(t, files["data/family-exposures.series-volume.csv"], "2020-01-31,exposures_no_fx,5890\n", "2020-02-29,exposures,13890\n")
	})

	t.Run("browser", func(t *testing.T) {
		b := browser(t)
		b.Open(filepath.Join(out, "family-exposures.html"), browsertest.Narrow).Check()
		page := b.Open(filepath.Join(out, "network-exposures.html"), browsertest.Narrow)
		page.Check()
		contains(t, page.Text("#shape-rings output"), february)
		type view struct{ Places, Tip string }
		look := func(id string, date int) (v view) {
			page.Eval(&v, `async (id, date) => {
				const [box, select] = [".chart", "select"].map((part) => document.querySelector(id + " " + part));
				if (select) Object.assign(select, { selectedIndex: date }).dispatchEvent(new Event("change"));
				const chart = echarts.getInstanceByDom(box);
				chart.dispatchAction({ type: "showTip", seriesIndex: 0, dataIndex: 0 });
				await new Promise((done) => setTimeout(done, 100));
				const { data, label } = chart.getOption().series[0];
				const places = select ? data.map((d, dataIndex) => label.formatter({ dataIndex }) + d.value).sort().join() : "";
				return { places, tip: box.querySelector(".tip").textContent };
			}`, id, date)
			return v
		}
		// A has four links in the core, lends 3 + 6 + … + 60 and borrows 20.
		after, before := look("#shape-rings", 2), look("#shape-rings", 1)
		contains(t, after.Tip, markup, "8,650")
		contains(t, before.Tip, markup, "4,650")
		contains(t, page.Text("#shape-rings output"), "31 Jan 2020", "98.3%")
		if before.Places == "" || before.Places != after.Places {
			t.Errorf("institutions moved from %s to %s", before.Places, after.Places)
		}
		contains(t, look("#shape-matrix", 0).Tip, markup+" → {b} =1+1", "2,000")

		var images []string
		page.Eval(&images, `() => {
			const saved = [];
			HTMLAnchorElement.prototype.click = function () { if (this.href.length > 20000) saved.push(this.download); };
			document.querySelectorAll("#shape .tools button").forEach((button) => button.click());
			return saved;
		}`)
		contains(t, strings.Join(images, " "), "shape-rings.png", "shape-matrix.png", "shape-affinity.png")
	})
}

func TestDefaultDescriptions(t *testing.T) {
	describe := func(name, text string) string {
		return volumes(name, "(DATE '2020-01-31', 5)") + "UPDATE networks SET description = '" + text + "' WHERE network = '" + name + "';"
	}
	files := contents(t, build(t, warehouse(t, resultTables, setting("unit", "MXN"),
		describe("exposures", "All exposures, but for any FX between two banks that both settle through CLS"),
		describe("payments_large", "Payments of 12345678 or more"),
		describe("payments_small", "Payments below the radar"))))
	contains(t, files["network-exposures.html"], "All exposures. One date")
	contains(t, files["network-payments_large.html"], "Payments of 12,345,678 MXN or more.")
	contains(t, files["network-payments_small.html"], "Payments below the radar.")
}
