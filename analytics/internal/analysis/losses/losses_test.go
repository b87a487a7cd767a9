package losses

import (
	"slices"
	"strings"
	"testing"

	"sismo/analytics/internal/engine"
	"sismo/analytics/internal/facts"
	"sismo/analytics/internal/lab"
)

var newLab = lab.For(facts.Catalogue([]*engine.Analysis{Analysis}))

func TestMain(m *testing.M) { lab.Main(m) }

const sheets = "balance_sheets (date, institution, tier1_capital, default_probability, loss_given_default)"

// newLossLab holds Tables I and II of Márquez Diez Canedo and Martínez Jaramillo (2009).
func newLossLab(t *testing.T) lab.Lab {
	return newLab(t,
		"INSERT INTO "+sheets+" SELECT '2006-12-29', * FROM (VALUES ('A', 11, 0.01, 16), ('B', 5, 0.04, 20), ('C', 7, 0.02, 12), ('D', 7, 0.01, 8))",
		`INSERT INTO exposures (date, lender, borrower, amount) SELECT '2006-12-29', *
			FROM (VALUES ('B', 'A', 6), ('D', 'A', 10), ('C', 'B', 4), ('D', 'B', 8), ('A', 'C', 2), ('C', 'D', 10))`)
}

// Expected values are from enumerating the 16 shocks.
func TestLossesOfFourBanks(t *testing.T) {
	l := newLossLab(t)
	result, err := l.Run(engine.Options{Analyses: []string{"losses"}})
	l.Must(err)
	if !slices.ContainsFunc(result.Skipped, func(s engine.Skip) bool {
		return strings.Contains(s.Reason, "stressed_default_probability for all banks")
	}) {
		t.Errorf("skipped: %v", result.Skipped)
	}
	l.Expect("SELECT loss, probability FROM loss_distribution WHERE scenario = 'reference' ORDER BY 1",
		"0 0.92207808", "12 0.01881792", "20 0.009504", "40 0.0396", "56 0.01")
	l.Expect("SELECT scenario, method, value_at_risk, expected_shortfall, overexposed, bin_width, draws FROM loss_statistics ORDER BY 1",
		"reference exact 40 56 3 0 NULL", "stress_exposures exact 40 56 3 0 NULL")
	l.Expect("SELECT institution, is_overexposed, contribution FROM loss_contributions WHERE scenario = 'reference' ORDER BY 1",
		"A false 16", "B true 20", "C true 12", "D true 8")
	l.Expect("SELECT copula, method, degrees_of_freedom FROM loss_copula_statistics WHERE scenario = 'reference' ORDER BY 1",
		"gaussian monte_carlo NULL", "t monte_carlo 4")
	other := newLossLab(t)
	_, err = other.Run(engine.Options{Workers: 2})
	l.Must(err)
	l.ExpectSameResults(other)
}

// The values at risk are the paper's; the rest are from enumerating all 2²⁵ shocks.
func TestLossesOfMexico2006(t *testing.T) {
	l := newLab(t, "INSERT INTO balance_sheets BY NAME FROM "+lab.CSV(lab.Path("examples/mexico-2006/balance_sheets.csv")),
		"INSERT INTO exposures BY NAME FROM "+lab.CSV(lab.Path("examples/mexico-2006/exposures.csv")))
	l.Compute("losses")
	const rows = " FROM loss_statistics WHERE scenario IN ('reference', 'stress_probabilities') ORDER BY scenario"
	l.ExpectWithin(0, "SELECT method, value_at_risk, round(fragility, 6)"+rows, "exact 27718638 0.035079", "exact 499317801 0.631902")
	l.ExpectWithin(2e-9, "SELECT mean, std_dev, expected_shortfall"+rows, "741980.257 6757374.10 48711470.6", "132541956.04 122694623.6 538533743.3")
	l.ExpectWithin(1e-6, "SELECT skewness, kurtosis"+rows, "18.742761 496.89682", "0.990824 3.531815")
	l.Expect("SELECT DISTINCT institution FROM loss_contributions WHERE is_overexposed", "B15")
}

func TestLossesStressExposuresUpToTheDate(t *testing.T) {
	lab.SkipIfShort(t)
	l := newLossLab(t)
	const query = "SELECT date, exposure FROM loss_contributions WHERE institution = 'A' AND scenario = 'stress_exposures' ORDER BY 1"
	l.Compute("losses")
	l.Exec(lab.Insert("exposures (date, lender, borrower, amount)", "'2007-01-02', 'A', 'C', 90"))
	if n := l.Compute("losses")[""]; n != 0 {
		t.Errorf("a later exposure made %d dates stale", n)
	}
	l.Exec(lab.Insert("exposures (date, lender, borrower, amount)", "'2006-01-02', 'A', 'C', 30", "'2006-01-03', 'A', 'B', 5",
		"'2006-01-03', 'A', 'Gone', 7"))
	l.Compute("losses")
	l.Expect(query, "2006-12-29 35")
	l.Exec(lab.Insert(sheets, "'2006-12-29', 'E', 1, 0, 1"))
	l.Set("losses.dates", "exposures", "losses.copulas", "none")
	l.Compute("losses")
	l.Expect(query, "2006-12-29 35", "2007-01-02 95")
	l.Expect("SELECT count(*) FROM loss_copula_statistics", "0")
}

// A's claim on C is 30 on 1 December, 9 from the 10th and 2 from the 29th, the date of the result.
func TestPeaksKeepToTheirWindow(t *testing.T) {
	lab.SkipIfShort(t)
	l := newLossLab(t)
	const exposures = "exposures (date, lender, borrower, amount)"
	l.Exec(lab.Insert(exposures, "'2006-12-01', 'A', 'C', 30", "'2006-12-10', 'A', 'C', 9"))
	l.Set("losses.copulas", "none")
	const query = `SELECT exposure, peak_days FROM loss_contributions JOIN loss_statistics USING (date, scenario)
		WHERE institution = 'A' AND scenario = 'stress_exposures'`
	for _, c := range [][2]string{{"0", "30"}, {"1", "2"}, {"2", "9"}, {"21", "30"}, {"20", "9"}} {
		l.Set("losses.peak_days", c[0])
		l.Compute("losses")
		l.Expect(query, c[1]+" "+c[0])
		l.Expect("SELECT borrower, amount, peak FROM loss_exposures WHERE lender = 'A'", "C 2 "+c[1])
	}
	l.Exec("UPDATE exposures SET amount = 50 WHERE amount = 30")
	if n := l.Compute("losses")[""]; n != 0 {
		t.Errorf("an exposure before the window made %d dates stale", n)
	}
	l.Exec("UPDATE exposures SET amount = 7 WHERE amount = 9")
	l.Compute("losses")
	l.Expect(query, "7 20")
}

// The synthetic system is repeated a year later. The expected values are from a separate
// enumeration of the 760,099 shocks of up to five banks, and the 95% interval of ten million plain draws of the copula.
func TestLossesOfFortyBanks(t *testing.T) {
	lab.SkipIfShort(t)
	l := newLab(t)
	for _, table := range []string{"balance_sheets", "exposures"} {
		l.Exec("INSERT INTO " + table + " BY NAME SELECT * EXCLUDE (later) REPLACE (date + later AS date) FROM " +
			lab.CSV("testdata/forty-banks/"+table+".csv") + ", (VALUES (0), (365)) AS shifts (later)")
	}
	l.Compute("losses")
	const first = " WHERE year(date) = 2010 AND scenario = "
	l.Expect("SELECT round(value_at_risk / 1e9, 2) FROM loss_statistics"+first+"'stress_probabilities'", "151.63")
	l.Expect("SELECT value_at_risk BETWEEN 569.46e9 AND 569.77e9 FROM loss_statistics"+first+"'stress_both'", "true")
	l.Expect("SELECT value_at_risk BETWEEN 210.8e9 AND 219.7e9, value_at_risk_lower > 200e9 FROM loss_copula_statistics"+
		first+"'stress_probabilities' AND copula = 'gaussian'", "true true")
	l.Expect(`SELECT DISTINCT method, value_at_risk_upper <= 1.01 * value_at_risk_lower, expected_shortfall_upper <= 1.01 * expected_shortfall_lower
		FROM loss_statistics`, "bounds true true")
	for table, dated := range map[string]string{"loss_statistics": "date, exposure_date", "loss_copula_statistics": "date, exposure_date",
		"loss_distribution": "date", "loss_contributions": "date"} {
		l.Expect("SELECT DISTINCT n FROM (SELECT * EXCLUDE ("+dated+"), count(*) AS n FROM "+table+" GROUP BY ALL)", "2")
	}
}

func TestLossesRefuseImpossibleFigures(t *testing.T) {
	for change, want := range map[string]string{
		"default_probability = 4":             "has default_probability 4 for B on 2006-12-29",
		"stressed_default_probability = -0.1": "has stressed_default_probability -0.1 for B",
		"loss_given_default = -1":             "has loss_given_default -1 for B",
	} {
		l := newLossLab(t)
		l.Exec("UPDATE balance_sheets SET " + change + " WHERE institution = 'B'")
		if _, err := l.Run(engine.Options{Analyses: []string{"losses"}}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: error %v, want %q", change, err, want)
		}
	}
}
