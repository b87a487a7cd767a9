// Package loansearch finds the dates on which overnight loans can be inferred from payments, and infers them.
// It is a part of facts, and no analysis, because its loans are also a network: each analysis that wants them asks
// the search, and none reads another's results.
//
// It imports the engine, schema and the model furfine, and not facts.
package loansearch

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"math"
	"slices"
	"sync/atomic"
	"time"

	"sismo/analytics/internal/engine"
	"sismo/analytics/internal/model/furfine"
	"sismo/schema"
	"sismo/schema/bulk"
	"sismo/schema/unit"
)

// Version rises whenever the same payments would give other loans.
const Version = 1

// Source is what a search needs of its session.
type Source struct {
	Conn     *sql.Conn
	Settings engine.Settings
	// Head gives the code as which another counts on a day, and Grouping a fingerprint of all that it gives on that day.
	Head     func(code string, day int64) string
	Grouping func(engine.Day) uint64
	// Tallies returns what read finds in all payments. For dates that have not changed, it may recall what was found under the same name.
	Tallies func(name string, read func(where string) ([]Tally, error)) ([]Tally, error)
}

// Search is planned once, and then read by any number of stages.
type Search struct {
	// Dates are those of the loans. Each one's fingerprint covers the four days of payments that its search reads.
	Dates []engine.Dated
	// Parameters are the settings that the loans depend on.
	Parameters string
	// Obstacle, if there are no dates, names the cause and the remedy.
	Obstacle string
	// Omitted are the dates that cannot be searched, and Caveats what to know of the rest.
	Omitted, Caveats engine.Omissions

	from     Source
	rule     furfine.Rule
	holidays []string
	// days are the business days whose payments can be searched.
	days map[engine.Day]*businessDay
	// stretches hold all the dates, and held counts the findings that they keep.
	stretches []*stretch
	held      atomic.Int64
}

type businessDay struct {
	// cost is the work of reading the day, in which only large payments leave the engine.
	cost   int
	inputs uint64
	// terms are nil unless loans are sought on the day.
	terms *furfine.Terms
}

// readRates returns the reference rates, in per cent. A date has NaN if its rows disagree or make no sense.
func readRates(ctx context.Context, conn *sql.Conn) (map[engine.Day]float64, error) {
	var days []int64
	var rates []float64
	err := bulk.Read(ctx, conn, `SELECT date, CASE WHEN min(rate) = max(rate) AND min(rate) BETWEEN -100 AND 1e5 THEN min(rate)::DOUBLE END
		FROM reference_rates GROUP BY date`, &days, &rates)
	byDay := make(map[engine.Day]float64, len(days))
	for i, d := range days {
		byDay[engine.Day(d)] = rates[i]
	}
	return byDay, err
}

// Plan finds the dates that can be searched.
func Plan(ctx context.Context, from Source) (l *Search, err error) {
	l = &Search{from: from, rule: ruleOf(from.Settings), Parameters: from.Settings.Describe(Settings...),
		holidays: from.Settings.List(schema.Holidays), days: map[engine.Day]*businessDay{}}
	if l.Obstacle, err = l.plan(ctx); err != nil {
		return nil, err
	}
	return l, nil
}

// plan finds the dates, and returns any obstacle to all of them. It scans no payment if it has no reference rates.
func (l *Search) plan(ctx context.Context) (string, error) {
	var loaded bool
	if err := l.from.Conn.QueryRowContext(ctx, "SELECT EXISTS (FROM payments)").Scan(&loaded); err != nil || !loaded {
		return "no payments are loaded (sismo load payments FILE)", err
	}
	if name := l.from.Settings.Get(schema.Unit); unit.Scaled(name) {
		return fmt.Sprintf("amounts in %q have lost their cents, and with them the interest that marks a loan; %s, in a warehouse with that unit",
			name, centsRemedy), nil
	}
	rates, err := readRates(ctx, l.from.Conn)
	if err != nil || len(rates) == 0 {
		return "no reference rates are loaded (sismo load reference_rates FILE)", err
	}
	tallies, err := l.from.Tallies(fmt.Sprint("loans", Version, l.rule.Minimum, l.rule.Cent),
		func(where string) ([]Tally, error) { return l.tallies(ctx, where) })
	if err != nil || !slices.ContainsFunc(tallies, func(t Tally) bool { return t.Large > 0 }) {
		return fmt.Sprintf("no payment reaches %s (setting %s); if amounts are in thousands or millions, %s, and otherwise lower that setting",
			l.from.Settings.Get(minimum), minimum.Key, centsRemedy), err
	}
	l.admit(tallies)
	if l.schedule(tallies, rates); len(l.Dates) == 0 && len(l.Omitted) == 0 {
		return "it needs the payments of two business days in a row (sismo load payments FILE)", nil
	}
	l.divide()
	return "", nil
}

func isWeekend(d engine.Day) bool {
	weekday := d.Time().Weekday()
	return weekday == time.Saturday || weekday == time.Sunday
}

func (l *Search) isBusiness(d engine.Day) bool {
	return !isWeekend(d) && !slices.Contains(l.holidays, d.String())
}

// Step returns the next business day for 1, and the previous one for -1.
func (l *Search) Step(d, by engine.Day) engine.Day {
	for d += by; !l.isBusiness(d); {
		d += by
	}
	return d
}

// window returns the business days that the search of d reads: two before it, itself, and the next.
func (l *Search) window(d engine.Day) [4]engine.Day {
	previous := l.Step(d, -1)
	return [4]engine.Day{l.Step(previous, -1), previous, d, l.Step(d, 1)}
}

// schedule gives terms to the days that have a reference rate and a next day, and fingerprints them.
func (l *Search) schedule(tallies []Tally, rates map[engine.Day]float64) {
	for _, t := range tallies {
		d := engine.Day(t.Day)
		if l.days[d] == nil {
			continue
		}
		window := l.window(d)
		next := window[3]
		at, loaded := slices.BinarySearchFunc(tallies, int64(next), func(t Tally, d int64) int { return cmp.Compare(t.Day, d) })
		rate, known := rates[d]
		switch {
		case at == len(tallies):
			l.Caveats.Add("loans are not yet known", d, fmt.Sprintf("they show only once they are repaid, in the payments of %s", next))
		case !loaded:
			l.Omitted.Add("repayments cannot be sought", d, fmt.Sprintf("the next business day, %s, has no payments; load them, "+
				"or list that day in the setting holidays", next))
		case l.days[next] == nil:
			l.Omitted.Add("repayments cannot be recognised", d, fmt.Sprintf("the payments of the next business day, %s, are refused", next))
		case !known:
			l.Omitted.Add("the reference rate is missing", d, "reference_rates has no row (sismo load reference_rates FILE)")
		case math.IsNaN(rate):
			l.Omitted.Add("the reference rate is in doubt", d, "reference_rates has rows that disagree or are no rate; keep one, in per cent a year")
		default:
			t := furfine.Terms{Reference: furfine.Rate(math.Round(rate * float64(furfine.Percent))), Nights: int64(next - d)}
			l.days[d].terms = &t
			if max(t.Reference, -t.Reference) <= l.rule.Band {
				l.Caveats.Add("loans at exactly 0% are not counted", d, fmt.Sprintf("the reference rate of %g%% is near zero, "+
					"and such a loan cannot be told from a payment that is sent back", rate))
			}
			l.Dates = append(l.Dates, l.dated(window))
		}
	}
}

// dated fingerprints a window. The terms of its last day play no part, so a new day leaves all earlier results current.
func (l *Search) dated(window [4]engine.Day) engine.Dated {
	dated := engine.Dated{Day: window[2], Inputs: l.from.Grouping(window[3]), Cost: l.days[window[2]].cost}
	for i, d := range window {
		if day := l.days[d]; day != nil {
			dated.Inputs = engine.Mix(engine.Mix(dated.Inputs, uint64(d)), day.inputs)
			if i < 3 && day.terms != nil {
				dated.Inputs = engine.Mix(dated.Inputs, engine.Fingerprint(*day.terms))
			}
		}
	}
	return dated
}
