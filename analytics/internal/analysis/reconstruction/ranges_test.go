package reconstruction

import (
	"fmt"
	"strconv"
	"testing"

	"sismo/analytics/internal/engine"
	"sismo/analytics/internal/lab"
)

// B's failure takes one lender's 6 of the 24 of capital when each borrower has
// one lender, and 5 from each of the two when all four pairs are linked. D is its twin.
func TestRangesOfFourBanks(t *testing.T) {
	l := newReconstructionLab(t)
	l.Set(drawDensity.Key, "1", drawCount.Key, "30")
	l.Compute("reconstruction")
	l.Expect("SELECT method, draws, lower * 24, upper * 24 FROM estimated_ranges WHERE measure = 'max_impact' ORDER BY 1",
		"all 60 6 10", "fitness 30 10 10", "min-density 30 6 6")
	l.Expect("SELECT institution, worst_share, is_worst, failures_lower, failures_upper, impact_upper * 24, vulnerability_upper * 18 "+
		"FROM estimated_bank_ranges WHERE method = 'all' ORDER BY 1", "A 0 false 0 0 0 10", "B 0.5 false 0 1 10 0", "C 0 false 0 0 0 10", "D 0.5 false 0 1 10 0")
	for _, setting := range [][2]string{{drawDensity.Key, "0.2"}, {drawCount.Key, "20"}} {
		if l.Set(setting[:]...); l.Compute("reconstruction")[""] != 1 {
			t.Errorf("%s makes nothing stale", setting[0])
		}
	}
}

// Where no lender can fail or borrows, a failure costs just what the bank owes, on any network.
func TestDrawsAgreeOnTheLargestDebtor(t *testing.T) {
	l := newLab(t, "INSERT INTO "+reconstructionSheets+" SELECT '2008-06-30', 'L' || i, 100, 10, 0 FROM range(6) t(i)",
		lab.Insert(reconstructionSheets, "'2008-06-30', 'X', 200, 0, 35", "'2008-06-30', 'Y', 200, 0, 25"))
	l.Compute("reconstruction")
	l.Expect("SELECT method, institution, worst_share, impact_lower, impact_upper FROM estimated_bank_ranges WHERE is_worst ORDER BY 1",
		"all X 1 0.035 0.035", "fitness X 1 0.035 0.035", "min-density X 1 0.035 0.035")
}

func TestRangesOfDegenerateSystems(t *testing.T) {
	lab.SkipIfShort(t)
	for change, want := range map[string]string{
		"DELETE FROM balance_sheets WHERE institution <> 'A'":                       "0 0 0",
		"UPDATE balance_sheets SET interbank_assets = 0, interbank_liabilities = 0": "0 0 0",
		"UPDATE balance_sheets SET tier1_capital = 0":                               "NULL 0 0",
		"UPDATE balance_sheets SET tier1_capital = NULL":                            "NULL NULL NULL",
	} {
		l := newReconstructionLab(t)
		l.Exec(change)
		l.Compute("reconstruction")
		l.Expect("SELECT max(impact_upper), max(worst_share), sum(is_worst::INT) FROM estimated_bank_ranges", want)
	}
}

func TestDrawSettings(t *testing.T) {
	for banks, want := range map[int]int{1: 100, 500: 100, 1000: 25, 5000: 20} {
		if got := draws(engine.Settings{}, banks); got != want {
			t.Errorf("%d draws for %d banks, want %d", got, banks, want)
		}
	}
	for _, err := range []error{checkDraws("19"), checkDraws("20.5"), checkDraws("many"), checkDensity("20"), checkDensity("-0.1"), checkDensity("NaN")} {
		if err == nil {
			t.Error("a bad value is accepted")
		}
	}
}

func TestSameSheetsGiveTheSameFiguresOnAnyDate(t *testing.T) {
	l := newLab(t, "INSERT INTO "+reconstructionSheets+" SELECT d, 'B' || i, 9, 1 + i * i, 3 + i FROM range(9) t(i), unnest(['2002-03-31', '2008-06-30']) u(d)",
		"INSERT INTO exposures (date, lender, borrower, amount) SELECT '2002-03-31', 'B' || i, 'B' || ((i + k) % 9), i + k FROM range(9) t(i), range(1, 3) u(k)")
	l.Compute("reconstruction")
	for table := range l.Results() {
		l.Expect("SELECT min(dates), max(dates) FROM (SELECT * EXCLUDE (date), count(*) AS dates FROM "+table+" GROUP BY ALL)", "2 2")
	}
}

// One network drawn at random names some bank or other as the worst; twenty seeds name 17.
func TestNoSeedNamesAWorstBankAmongTheEBAs(t *testing.T) {
	lab.SkipIfShort(t)
	l := newLab(t, "INSERT INTO "+reconstructionSheets+` SELECT '2010-12-31', #1, "Total Equity", "Total Interbank Assets", "Total Interbank Liabilities" `+
		"FROM "+lab.CSV(lab.Shared(t, "data/eba/banks-2010.csv")))
	for seed := range 3 {
		l.Set(engine.Seed.Key, strconv.Itoa(seed+1))
		l.Compute("reconstruction")
		l.Expect("SELECT sum(worst_share), sum(is_worst::INT), count(*) FILTER (worst_share > 0) >= 17 FROM estimated_bank_ranges WHERE method = 'all'", "1 0 true")
	}
}

// The true network has two claims of 10, as every minimum-density network has.
func TestCoverageOfFourBanks(t *testing.T) {
	l := newReconstructionLab(t)
	l.Exec(lab.Insert("exposures (date, lender, borrower, amount)", "'2008-06-27', 'A', 'B', 10", "'2008-06-27', 'C', 'D', 10"))
	l.Set(drawDensity.Key, "1")
	l.Compute("reconstruction")
	l.Expect("SELECT method, measure, observed, below, inside, above FROM estimated_coverage WHERE measure IN ('max_failures', 'impact') ORDER BY 1, 2",
		"all impact NULL 0 2 0", "all max_failures 1 0 1 0", "fitness impact NULL 2 0 0", "fitness max_failures 1 0 0 1",
		"min-density impact NULL 0 2 0", "min-density max_failures 1 0 1 0")
}

// expectCoverage logs the coverage for the docs, and wants that of banks' impacts and vulnerabilities to be at least
// a share. On real networks that only guards against narrower ranges: no theory says what it should be.
func expectCoverage(l lab.Lab, least float64) {
	l.Helper()
	l.Compute("reconstruction")
	for _, row := range l.Rows("SELECT method, measure, sum(below), sum(inside), sum(above) FROM estimated_coverage GROUP BY ALL ORDER BY ALL") {
		l.Log(row)
	}
	l.Expect(fmt.Sprintf("SELECT sum(inside) >= %g * sum(below + inside + above) FROM estimated_coverage "+
		"WHERE method = 'all' AND measure IN ('impact', 'vulnerability')", least), "true")
}

// A network that is itself such a draw must be covered nine times in ten, less the noise of 30 of them.
func TestRangesCoverNetworksLikeThoseDrawn(t *testing.T) {
	lab.SkipIfShort(t)
	l := newLab(t, "INSERT INTO "+reconstructionSheets+" SELECT '2000-01-01', 'B' || i, 9 + i, 1 + i * i, 3 + i FROM range(12) t(i)")
	s := l.Session()
	in, err := s.Solvency(t.Context())
	l.Must(err)
	sys := in.Reporting(in.Book.Days[0])
	totals, err := InterbankTotals(sys)
	l.Must(err)
	var claims []string
	day := sys.Day
	for _, method := range []string{MinDensity, Fitness} {
		for network := range Draws(s.Settings.With(engine.Seed, "7").With(drawCount, "15"), totals, method) {
			day += 100
			for _, arc := range network.Arcs {
				claims = append(claims, fmt.Sprintf("%s, '%s', '%s', %.6f", day.SQL(), sys.Names[arc.From], sys.Names[arc.To], arc.Weight))
			}
		}
	}
	l.Exec(lab.Insert("exposures (date, lender, borrower, amount)", claims...), "INSERT INTO balance_sheets (date, institution, tier1_capital) "+
		"SELECT d.date, institution, tier1_capital FROM balance_sheets, (SELECT DISTINCT date FROM exposures) d")
	expectCoverage(l, 0.85)
}

func TestCoverageOfMexico(t *testing.T) {
	read := func(table string) string {
		return "INSERT INTO " + table + " BY NAME FROM " + lab.CSV(lab.Path("examples/mexico-2006/"+table+".csv"))
	}
	expectCoverage(newLab(t, read("exposures"), read("balance_sheets")), 0.55)
}

// The claims among the reporting countries at each year's end. The data have no
// capital, so it is taken to be a fifth of each country's claims on the others.
func TestCoverageOfBIS(t *testing.T) {
	lab.SkipIfShort(t)
	expectCoverage(newLab(t, "INSERT INTO exposures (date, lender, borrower, amount) "+
		"WITH claims AS (FROM "+lab.CSV(lab.Shared(t, "data/bis/claims-2005-2012.csv"))+" WHERE month(date) = 12 AND amount_usd_mn > 0 AND lender <> borrower) "+
		"FROM claims WHERE (date, borrower) IN (SELECT (date, lender) FROM claims)",
		"INSERT INTO balance_sheets (date, institution, tier1_capital) SELECT date, lender, round(sum(amount) / 5) FROM exposures GROUP BY ALL"), 0.75)
}
