package synthetic

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
)

// sample is the default archive, read on the 7th, 17th and 27th of each month.
type sample struct {
	archive
	institutions        map[string]row
	payments, exposures map[string][]row
}

// writeDefault writes the default archive, but of its daily tables only the dates that are kept and those
// of balance sheets. A day's rows are drawn from keys of its own, so they are those of the whole archive.
func writeDefault(t *testing.T, keep func(date string) bool) archive {
	o, a := Defaults(), archive{dir: t.TempDir()}
	all := businessDays(dayOf(o.From), dayOf(o.To))
	s := newSystem(o, all[0])
	some := slices.DeleteFunc(slices.Clone(all), func(d day) bool { return !keep(d.String()) && !s.hasBalanceSheets(d) })
	for _, table := range s.tables() {
		days := all
		if table.period == monthly {
			days = some
		}
		a.sources = append(a.sources, Source{Table: table.name, Paths: []string{table.name}, Map: table.headers})
		for _, f := range table.files(a.dir, days) {
			if err := f.write(); err != nil {
				t.Fatal(err)
			}
		}
	}
	return a
}

func TestDefaultArchive(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	sevenths := func(date string) bool { return date[9] == '7' }
	s := sample{archive: writeDefault(t, sevenths), institutions: map[string]row{}}
	s.payments, s.exposures = s.byDate(t, "payments", sevenths), s.byDate(t, "exposures", sevenths)
	for _, r := range s.byDate(t, "institutions", nil)[""] {
		s.institutions[r["institution"]] = r
	}
	within(t, "banks at the start", float64(s.active("2005-01-03", "SB")), 27, 27)
	within(t, "banks at the end", float64(s.active("2010-12-31", "SB")), 40, 40)
	t.Run("paper", s.testPaperTables)
	t.Run("crisis", s.testCrisis)
	t.Run("cascades", s.testCascades)
	t.Run("balance sheets", func(t *testing.T) { checkBalanceSheets(t, s.archive, 73) })
}

func (s sample) active(date, prefix string) (n int) {
	for code, r := range s.institutions {
		if r["active_from"] <= date && strings.HasPrefix(code, prefix) {
			n++
		}
	}
	return n
}

// The expected values are Tables 1 and 2 of Martínez-Jaramillo et al. (2012).
// They give density to one decimal, which is allowed for on top of the 15%.
func (s sample) testPaperTables(t *testing.T) {
	large := func(r row) bool { return r.number(t, "amount") >= 1e7 }
	inCLS := func(r row, side string) bool {
		from := s.institutions[r[side]]["cls_from"]
		return from != "" && from <= r["date"]
	}
	for _, network := range []struct {
		name string
		keep func(row) bool
		want [5]float64
	}{
		{"payments_large", large, [5]float64{30.8, 0.3, 10.1, 0.8, 290.2}},
		{"payments_small", func(r row) bool { return !large(r) }, [5]float64{33.0, 0.4, 13.3, 0.8, 405.9}},
		{"payments", nil, [5]float64{34.2, 0.4, 15.2, 0.8, 470.9}},
		{"exposures_all_fx", nil, [5]float64{26.7, 0.3, 9.0, 0.8, 279.7}},
		{"exposures", func(r row) bool { return r["kind"] != "fx" || !inCLS(r, "lender") || !inCLS(r, "borrower") },
			[5]float64{26.7, 0.3, 8.7, 0.8, 262.2}},
		{"exposures_no_fx", func(r row) bool { return r["kind"] != "fx" }, [5]float64{22.4, 0.2, 5.7, 0.6, 145.0}},
	} {
		days, from, to, prefix := s.exposures, "lender", "borrower", "SB"
		if strings.HasPrefix(network.name, "payments") {
			days, from, to, prefix = s.payments, "sender", "receiver", "S"
		}
		var mean [5]float64
		for date, rows := range days {
			for i, x := range measure(links(rows, from, to, network.keep), s.active(date, prefix)) {
				mean[i] += x / float64(len(days))
			}
		}
		t.Logf("%-17s %.2f, paper %v", network.name, mean, network.want)
		for i, name := range []string{"core", "density", "degree", "reciprocity", "arcs"} {
			want, rounding := network.want[i], 0.0
			if name == "density" {
				rounding = 0.05
			}
			if !(math.Abs(mean[i]-want) <= 0.15*want+rounding) {
				t.Errorf("%s: %s is %.2f, the paper has %g", network.name, name, mean[i], want)
			}
		}
	}
}

// Lending outside FX is untouched by CLS, so a change in it is the crisis's.
func (s sample) testCrisis(t *testing.T) {
	notFX := func(r row) bool { return r["kind"] != "fx" }
	means := func(from, to string) (float64, float64) {
		var arcs, concentration []float64
		for date, rows := range s.exposures {
			if date < from || date >= to {
				continue
			}
			claims, lent := map[link]float64{}, map[string]float64{}
			for _, r := range rows {
				if notFX(r) {
					claims[link{r["lender"], r["borrower"]}] += r.number(t, "amount")
					lent[r["lender"]] += r.number(t, "amount")
				}
			}
			squares := 0.0
			for l, amount := range claims {
				squares += amount * amount / (lent[l.from] * lent[l.from])
			}
			arcs, concentration = append(arcs, float64(len(claims))), append(concentration, squares/float64(len(lent)))
		}
		return stat.Mean(arcs, nil), stat.Mean(concentration, nil)
	}
	arcsBefore, hhiBefore := means("2008-03-15", "2008-09-15")
	arcsAfter, hhiAfter := means("2008-09-15", "2009-03-15")
	within(t, "arcs after Lehman over before", arcsAfter/arcsBefore, 0.5, 0.85)
	within(t, "lenders' HHI after Lehman over before", hhiAfter/hhiBefore, 1.1, 2)

	first, later := links(s.exposures["2006-03-07"], "lender", "borrower", nil), links(s.exposures["2007-03-07"], "lender", "borrower", nil)
	kept := 0.0
	for l := range first {
		if later[l] {
			kept++
		}
	}
	within(t, "share of arcs there a year later", kept/float64(len(first)), 0.45, 0.9) // chance would give the density, about 0.3
}

// A bank fails when its claims on failed banks are above its tier 1 capital.
func (s sample) testCascades(t *testing.T) {
	sheets := s.byDate(t, "balance_sheets", nil)
	var triggers, spreading, secondHand float64
	for date, rows := range s.byDate(t, "exposures", func(date string) bool { return sheets[date] != nil }) {
		capital := map[string]float64{}
		for _, r := range sheets[date] {
			if r["tier1_capital"] != "" {
				capital[r["institution"]] = r.number(t, "tier1_capital")
			}
		}
		for trigger := range capital {
			failed, rounds := map[string]bool{trigger: true}, -1.0
			for before := 0; before < len(failed); rounds++ {
				before = len(failed)
				losses := map[string]float64{}
				for _, r := range rows {
					if failed[r["borrower"]] {
						losses[r["lender"]] += r.number(t, "amount")
					}
				}
				for bank, loss := range losses {
					if loss > capital[bank] {
						failed[bank] = true
					}
				}
			}
			triggers, spreading, secondHand = triggers+1, spreading+min(rounds, 1), secondHand+clamp(rounds-1, 0, 1)
		}
	}
	within(t, "share of failures that spread", spreading/triggers, 0.03, 0.3)
	within(t, "share of those that take two rounds or more", secondHand/spreading, 0.1, 0.7)
}

func checkBalanceSheets(t *testing.T, a archive, dates float64) {
	sheets := a.byDate(t, "balance_sheets", nil)
	exposures := a.byDate(t, "exposures", func(date string) bool { return sheets[date] != nil })
	mergers := a.byDate(t, "affiliations", nil)[""]
	owner := func(code, date string) string {
		if len(mergers) > 0 && mergers[0]["institution"] == code && mergers[0]["valid_from"] <= date {
			return mergers[0]["parent"]
		}
		return code
	}
	within(t, "balance-sheet dates", float64(len(sheets)), dates, dates)
	for date, rows := range sheets {
		lent, borrowed := map[string]float64{}, map[string]float64{}
		for _, r := range exposures[date] {
			if lender, borrower := owner(r["lender"], date), owner(r["borrower"], date); lender != borrower {
				lent[lender] += r.number(t, "amount")
				borrowed[borrower] += r.number(t, "amount")
			}
		}
		overexposed := 0
		for _, r := range rows {
			code, get := r["institution"], func(column string) float64 { return r.number(t, column) }
			if owner(code, date) != code {
				t.Fatalf("a merged bank filed a sheet: %v", r)
			}
			if strings.HasPrefix(code, "SN") {
				if r["tier1_capital"] != "" || get("credit_line") <= 0 {
					t.Fatalf("a non-bank should have a credit line only: %v", r)
				}
				continue
			}
			assets, weighted := get("total_assets"), get("risk_weighted_assets")
			for _, ascending := range [][]float64{
				{0.11, get("tier1_capital") / weighted, get("total_capital") / weighted, 0.2},
				{0, weighted, assets},
				{0, get("liquid_assets") + lent[code], assets},
				{0, get("total_capital") + borrowed[code], assets},
				{lent[code] - 0.004, get("interbank_assets"), lent[code] + 0.004},
				{borrowed[code] - 0.004, get("interbank_liabilities"), borrowed[code] + 0.004},
				{1e-5, get("default_probability"), get("stressed_default_probability"), 0.15},
				{1, get("loss_given_default"), assets},
				{1, get("credit_line")},
			} {
				if !slices.IsSorted(ascending) {
					t.Fatalf("%v should ascend in %v", ascending, r)
				}
			}
			if lent[code] > get("tier1_capital") {
				overexposed++
			}
		}
		if overexposed < 3 || overexposed > 8 {
			t.Errorf("%s has %d overexposed banks, want 3 to 8", date, overexposed)
		}
	}
}

func TestOtherSeedsKeepBalanceSheetsConsistent(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	for seed := range uint64(8) {
		o := between("2008-08-01", "2008-10-31")
		o.Seed, o.PaymentsPerDay = seed, minPayments
		checkBalanceSheets(t, write(t, o), 4)
	}
}

func TestPaymentsThroughTheDay(t *testing.T) {
	a := write(t, between("2009-03-02", "2009-03-06"))
	lines := map[string]float64{}
	for _, r := range a.byDate(t, "balance_sheets", nil)["2009-03-02"] {
		lines[r["institution"]] = r.number(t, "credit_line")
	}
	var amounts []float64
	var borrowed, borrowedShuffled, needs, overLine, failures, failuresOverLine float64
	ids, hours := map[string]bool{}, map[string]float64{}
	for _, rows := range a.byDate(t, "payments", nil) {
		for _, r := range rows {
			amounts, ids[r["id"]] = append(amounts, r.number(t, "amount")), true
			hours[r["time"][:2]]++
		}
		if first, last := rows[0]["time"], rows[len(rows)-1]["time"]; first < DayStart || last >= DayStart {
			t.Errorf("a day runs from %s to %s, want it to open the evening before", first, last)
		}
		shuffled := make([]row, len(rows))
		for i, j := range rand.New(rand.NewPCG(1, 1)).Perm(len(rows)) {
			shuffled[i] = maps.Clone(rows[j])
			shuffled[i]["time"] = rows[i]["time"]
		}
		normal, unordered := liquidity(t, rows, ""), liquidity(t, shuffled, "")
		for failed := range lines {
			borrowed, borrowedShuffled = borrowed+normal[failed], borrowedShuffled+unordered[failed]
			before := overLine
			for code, peak := range liquidity(t, rows, failed) {
				if extra := peak - normal[code]; code != failed && extra > 1 {
					needs++
					if extra > lines[code] {
						overLine++
					}
				}
			}
			failures, failuresOverLine = failures+1, failuresOverLine+min(1, overLine-before)
		}
	}
	slices.Sort(amounts)
	count, mean := float64(len(amounts)), stat.Mean(amounts, nil)
	within(t, "payments a day", count/5, 1800, 2200)
	within(t, "distinct ids per payment", float64(len(ids))/count, 1, 1)
	within(t, "share of value in the top 1%", stat.Mean(amounts[len(amounts)*99/100:], nil)/100/mean, 0.2, 0.7)
	within(t, "11:00 over the busier of 07:00 and 17:00", hours["11"]/max(hours["07"], hours["17"]), 3, 30)
	within(t, "share funded by recycling", 1-borrowed/(mean*count), 0.75, 0.97)
	within(t, "liquidity over that of a random order", borrowed/borrowedShuffled, 0.2, 0.8)
	within(t, "share of needs above the credit line", overLine/needs, 0.02, 0.25)
	within(t, "share of failures that break a credit line", failuresOverLine/failures, 0.1, 0.45)
}

func TestSmallBanksPayMoreForLoans(t *testing.T) {
	var all, small, large []float64
	for _, rows := range write(t, between("2007-06-01", "2007-07-31")).byDate(t, "loans", nil) {
		for _, r := range rows {
			rate := r.number(t, "rate")
			if all = append(all, rate); r["borrower"] <= "SB08" {
				large = append(large, rate)
			} else if r["borrower"] > "SB20" {
				small = append(small, rate)
			}
		}
	}
	within(t, "mean rate", stat.Mean(all, nil), 7.5, 8)
	within(t, "small banks' premium", stat.Mean(small, nil)-stat.Mean(large, nil), 0.08, 0.5)
}
