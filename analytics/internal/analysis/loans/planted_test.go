package loans

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
	"time"

	"sismo/analytics/internal/engine"
	"sismo/analytics/internal/lab"
)

// market fills a lab with 20 synthetic business days among 12 banks, and lists its true loans in the table planted. Each day has
// 40 loans, 400 round decoys of the same sizes, and 600 payments of any amount. Of the decoys, a quarter come back whole, and a quarter
// with interest 0.1 to 0.4 basis points off the grid (on it, they would be loans by definition);
// a tenth come back with right interest from the wrong bank or a day late.
func market(t *testing.T, year float64) lab.Lab {
	random := rand.New(rand.NewPCG(16, 1))
	var days []time.Time
	for d := time.Date(2008, 9, 1, 0, 0, 0, 0, time.UTC); len(days) < 22; d = d.AddDate(0, 0, 1) {
		if d.Weekday() != time.Saturday && d.Weekday() != time.Sunday {
			days = append(days, d)
		}
	}
	var log, rates []string
	planted := []string{"0 0 0 0 0"}
	for d := range 20 {
		reference, nights := 4+random.Float64(), days[d+1].Sub(days[d]).Hours()/24
		rates = append(rates, fmt.Sprintf("'%s', %.4f", days[d].Format(time.DateOnly), reference))
		pay := func(d, from, to int, amount float64) {
			log = append(log, fmt.Sprintf("%d %d %d %.2f", days[d].Unix()/86400, from, to, amount))
		}
		for i := range 1040 {
			from := random.IntN(12)
			to := (from + 1 + random.IntN(11)) % 12
			x := 1e5 * math.Round(10*math.Exp(5*random.Float64()))
			if random.IntN(2) == 0 {
				x = 1e6 * math.Round(x/1e6)
			}
			rate := math.Round((reference+0.9*(random.Float64()-0.5))*200) / 200
			repayment := x + x*rate/100*nights/year
			switch {
			case i < 40:
				pay(d+1, to, from, repayment)
				planted = append(planted, fmt.Sprintf("%d %d %d %.0f %g", days[d].Unix()/86400, from, to, x, rate))
			case i < 140:
				pay(d+1, to, from, x)
			case i < 240:
				pay(d+1, to, from, repayment+x*(0.001+0.003*random.Float64())/100*nights/year)
			case i < 260:
				pay(d+1, 12, from, repayment)
			case i < 280:
				pay(d+2, to, from, x+x*rate/100*(nights+1)/year)
			case i >= 440:
				x = math.Exp(13 + 2*random.NormFloat64())
			}
			pay(d, from, to, x)
		}
	}
	cells := func(rows []string) string {
		return "(SELECT split(unnest(split('" + strings.Join(rows, ",") + "', ',')), ' ') AS c, DATE '1970-01-01' + c[1]::INT AS date)"
	}
	return newLab(t, lab.Insert("reference_rates (date, rate)", rates...),
		"INSERT INTO "+payments+" SELECT date, c[2], c[3], c[4] FROM "+cells(log),
		`CREATE TABLE planted AS SELECT date, c[2] AS lender, c[3] AS borrower, count(*) AS loans, sum(c[4]::BIGINT) AS amount,
			wavg(c[5]::DOUBLE, c[4]::BIGINT) AS rate FROM `+cells(planted)+" WHERE c[1] <> '0' GROUP BY ALL")
}

func numbers(l lab.Lab, query string) (values []float64) {
	l.Helper()
	for cell := range strings.FieldsSeq(l.Rows(query)[0]) {
		v, err := strconv.ParseFloat(cell, 64)
		l.Must(err)
		values = append(values, v)
	}
	return values
}

func TestPlantedLoansAreFound(t *testing.T) {
	lab.SkipIfShort(t)
	l := market(t, 360)
	// The network and the tables share one search, side by side.
	l.Set("loans.network", "true", "networks.payments.enabled", "false", "networks.payments_large.enabled", "false", "networks.payments_small.enabled", "false")
	_, err := l.Run(engine.Options{Workers: 4})
	l.Must(err)
	l.Expect("SELECT source, target, amount FROM links ORDER BY ALL",
		l.Rows("SELECT lender, borrower, sum(amount) FROM inferred_loans GROUP BY ALL ORDER BY ALL")...)
	// A pair's loans count as found only if their number, sum and rate are all right.
	v := numbers(l, `SELECT sum(p.loans), sum(i.loans), sum(p.loans) FILTER (p.loans = i.loans AND p.amount = i.amount AND abs(p.rate - i.rate) < 1e-9)
		FROM planted p FULL JOIN inferred_loans i USING (date, lender, borrower)`)
	planted, inferred, right := v[0], v[1], v[2]
	t.Logf("%g planted, %g inferred, %g right", planted, inferred, right)
	if right < 0.98*planted || inferred-right >= 0.02*inferred {
		t.Error("want 98% found and under 2% false")
	}
}

// Two banks exchange round amounts, and others a little above them, drawn anew each day. Every match is false.
func TestFalseShareOfAMarketWithNoLoans(t *testing.T) {
	lab.SkipIfShort(t)
	l := newLab(t, worked[0], `INSERT INTO payments (date, sender, receiver, amount)
		SELECT DATE '2008-09-22' + d::INT, 'B' || i % 2, 'B' || 1 - i % 2,
			1e6 * (1 + i // 4 % 25) * if(i % 4 < 2, 1, 1 + (3.1 + hash(d, i) % 9973 / 9973) / 36000)::DOUBLE
		FROM range(5) a(d), range(12000) b(i)`, "UPDATE payments SET amount = round(amount, 2)")
	told(l, "half or more may be false")
	if v := numbers(l, "SELECT sum(loans), sum(chance_matches) FROM inferred_loan_days WHERE chance_matches IS NOT NULL"); v[0] < 30 ||
		math.Abs(v[0]-v[1]) > 3*math.Sqrt(v[0]+v[1]) {
		t.Errorf("%g false matches were estimated as %g", v[0], v[1])
	}
}

func TestAWrongDayCountIsNamed(t *testing.T) {
	lab.SkipIfShort(t)
	told(market(t, 365), "loans.day_count looks wrong")
}
