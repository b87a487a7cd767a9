package loansearch

import (
	"errors"
	"fmt"
	"math"
	"strconv"

	"sismo/analytics/internal/engine"
	"sismo/analytics/internal/model/furfine"
	"sismo/schema"
)

var (
	minimum = schema.Setting{Key: "loans.minimum", Default: "1000000", Check: engine.Between(0.001, 1e14),
		Description: "Least payment that may be the principal of an inferred loan, in the reporting unit."}
	multiple = schema.Setting{Key: "loans.multiple", Default: "100000", Check: engine.Between(1, 1e14),
		Description: "The principal of an inferred loan is a multiple of this amount."}
	dayCount = schema.Setting{Key: "loans.day_count", Default: "360", Check: engine.OneOf("360", "365"),
		Description: "Days in the year by which the money market counts interest: 360 or 365."}
	band = schema.Setting{Key: "loans.band", Default: "50", Check: engine.Between(0, 5000),
		Description: "Most basis points by which the rate of an inferred loan may differ from the reference rate."}
	rateStep = schema.Setting{Key: "loans.rate_step", Default: "0.5", Check: engine.Between(0.01, 100),
		Description: "The rate of an inferred loan is a multiple of this many basis points."}
	cent = schema.Setting{Key: "loans.cent", Default: "0.01", Check: checkCent,
		Description: "The amount to which interest is rounded: 0.01, or 1 for a currency that has no cents."}

	// Settings are those of the rule that tells a loan.
	Settings = []schema.Setting{minimum, multiple, dayCount, band, rateStep, cent}
)

func checkCent(value string) error {
	if x, _ := strconv.ParseFloat(value, 64); x != 0.001 && x != 0.01 && x != 0.1 && x != 1 {
		return errors.New("must be 0.001, 0.01, 0.1 or 1")
	}
	return nil
}

// PerUnit is how many of the integers in which payments are stored make one of the reporting unit.
const PerUnit = 1000

func ruleOf(s engine.Settings) furfine.Rule {
	amount := func(setting schema.Setting) int64 { return int64(math.Round(s.Number(setting) * PerUnit)) }
	rate := func(setting schema.Setting) furfine.Rate {
		return furfine.Rate(math.Round(s.Number(setting) * float64(furfine.BasisPoint)))
	}
	return furfine.Rule{Minimum: amount(minimum), Multiple: amount(multiple), Cent: amount(cent),
		Year: int64(s.Integer(dayCount)), Band: rate(band), Step: rate(rateStep)}
}

// amountSQL writes a stored amount in the type of payments.amount, which spares the engine a cast of every row.
func amountSQL(amount int64) string {
	return fmt.Sprintf("%d.%03d::DECIMAL(18, 3)", amount/PerUnit, amount%PerUnit)
}
