package loansearch

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"sismo/analytics/internal/engine"
	"sismo/schema/bulk"
)

const (
	centsRemedy = "load the payments again in currency units with their cents (sismo load payments FILE --replace)"
	sumsRemedy  = "a loan's legs cannot be seen in a sum; load the single payments (sismo load payments FILE --replace)"
)

// Tally says whether a date's payments can be searched. It is used in place of their survey, which
// hashes every row and costs more than the search: only the few large payments can be legs.
type Tally struct {
	Day int64
	// Large counts the rows that could be legs, Digest is their fingerprint, and Summed counts those that stand for several payments.
	Large, Digest, Summed int64
	// Of the Checked rows, some have cents and some have fractions of one. They are the large rows or, if none of those has cents, all.
	Checked, WithCents, BelowCents int64
	// Totals is set if the rows seem to be one sum for each pair of participants, though the column transactions does not say so.
	Totals bool
}

// large is the condition on a leg, or its reversal. At a negative rate a repayment is a little below the least principal.
func (l *Search) large() string {
	return "abs(amount) >= " + amountSQL(l.rule.Minimum-l.rule.Minimum/10)
}

const (
	// tellingRows is how many payments in a row without cents show that they were rounded off. Fewer may be whole by chance.
	tellingRows = 30
	// tellingRepeats is how many repeats of a pair must be expected before it means something that there is none: the odds are e⁻¹⁵.
	tellingRepeats = 15
	// mostListed is the most dates that are worth naming in a query to spare a scan of the rest.
	mostListed = 500
)

// tallies reads the dates that meet a condition, in order. Codes count as loaded. Only the first query passes over all of them.
func (l *Search) tallies(ctx context.Context, where string) ([]Tally, error) {
	read := func(columns, condition string, into ...any) error {
		return bulk.Read(ctx, l.from.Conn, "SELECT date, "+columns+" FROM payments WHERE "+condition+" GROUP BY date ORDER BY date", into...)
	}
	cents := fmt.Sprintf("count(*), count(nullif(amount %% %s, 0)), count(nullif(amount %% %s, 0))", amountSQL(10*l.rule.Cent), amountSQL(l.rule.Cent))
	const digest = "(sum((hash(hash(sender, receiver, amount)) >> 1)::BIGINT) & 9223372036854775807)::BIGINT"
	var days, rows, withCents, belowCents, digests, summed, timed, first, last []int64
	err := read(cents+", "+digest+", count(*) FILTER (transactions > 1), count(time)", where+" AND "+l.large(),
		&days, &rows, &withCents, &belowCents, &digests, &summed, &timed)
	if err != nil {
		return nil, err
	}
	found := map[int64]Tally{}
	var untimed []engine.Day
	for i, d := range days {
		found[d] = Tally{Day: d, Large: rows[i], Digest: digests[i], Summed: summed[i], Checked: rows[i], WithCents: withCents[i], BelowCents: belowCents[i]}
		if timed[i] == 0 && summed[i] == 0 {
			untimed = append(untimed, engine.Day(d))
		}
	}

	// The other dates have no large payment with cents, if any payment at all.
	if err := bulk.Read(ctx, l.from.Conn, "SELECT min(date), max(date) FROM payments WHERE "+where, &first, &last); err != nil || first[0] == bulk.Null {
		return nil, err
	}
	var others []engine.Day
	for d := engine.Day(first[0]); d <= engine.Day(last[0]) && len(others) <= mostListed; d++ {
		if found[int64(d)].WithCents == 0 && !isWeekend(d) {
			others = append(others, d)
		}
	}
	condition := where
	if len(others) <= mostListed {
		condition += " AND " + engine.Daily.Covers(others)
	}
	if err := read(cents, condition, &days, &rows, &withCents, &belowCents); err != nil {
		return nil, err
	}
	for i, d := range days {
		if t := found[d]; t.WithCents == 0 && !isWeekend(engine.Day(d)) {
			t.Day, t.Checked, t.WithCents, t.BelowCents = d, rows[i], withCents[i], belowCents[i]
			found[d] = t
		}
	}

	// A pair that repeats among the large rows settles it cheaply. Even shares among the participants would give the fewest repeats.
	const single = "count(DISTINCT (sender, receiver)) = count(*)"
	telling := fmt.Sprintf("count(*) * (count(*) - 1) / 2 >= %d * count(DISTINCT sender) * count(DISTINCT receiver)", tellingRepeats)
	for _, test := range [][2]string{{single, l.large()}, {single + " AND " + telling, "true"}} {
		var holds []int64
		if untimed == nil {
			break
		} else if err := read(test[0], engine.Daily.Covers(untimed)+" AND "+test[1], &days, &holds); err != nil {
			return nil, err
		}
		untimed = nil
		for i, d := range days {
			if holds[i] == 1 {
				untimed = append(untimed, engine.Day(d))
			}
		}
	}
	var list []Tally
	for _, d := range slices.Sorted(maps.Keys(found)) {
		t := found[d]
		t.Totals = slices.Contains(untimed, engine.Day(d))
		list = append(list, t)
	}
	return list, nil
}

// admit finds the days whose payments can be legs of loans, and says what is wrong with the others.
func (l *Search) admit(tallies []Tally) {
	rounded := roundedDays(tallies)
	for i, t := range tallies {
		switch d := engine.Day(t.Day); {
		case !l.isBusiness(d):
			l.Omitted.Add("payments outside business days are not searched", d, "they are dated on a weekend or on a day of the setting holidays")
		case t.Summed > 0:
			l.Omitted.Add("rows are sums of payments", d, fmt.Sprintf("transactions is above 1 in %d of the large rows, and %s", t.Summed, sumsRemedy))
		case t.Totals:
			l.Omitted.Add("rows look like daily totals", d, "they have no time and no pair of participants has two, and "+sumsRemedy)
		case 2*t.BelowCents > t.Checked:
			l.Omitted.Add("amounts look like thousands or millions", d, "most have fractions of a cent, so the interest that marks a loan is lost; "+
				centsRemedy+", or set "+cent.Key+" to the currency's smallest amount")
		case rounded[i]:
			l.Omitted.Add("amounts have lost their cents", d, "every payment is rounded, and so is the interest that marks a loan; "+
				centsRemedy+", or set "+cent.Key+" to 1 if the currency has none")
		default:
			l.days[d] = &businessDay{cost: int(1 + t.Large), inputs: engine.Mix(uint64(t.Large), uint64(t.Digest))}
		}
	}
}

// roundedDays marks each run of days that have no cents in tellingRows or more.
func roundedDays(tallies []Tally) []bool {
	rounded := make([]bool, len(tallies))
	for first := 0; first < len(tallies); first++ {
		end, rows := first, int64(0)
		for ; end < len(tallies) && tallies[end].WithCents == 0; end++ {
			rows += tallies[end].Checked
		}
		for ; first < end; first++ {
			rounded[first] = rows >= tellingRows
		}
	}
	return rounded
}
