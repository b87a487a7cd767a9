package facts

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"slices"
	"time"

	"sismo/analytics/internal/engine"
	"sismo/analytics/internal/model/graph"
	"sismo/analytics/internal/model/liquidity"
	"sismo/schema"
	"sismo/schema/bulk"
)

// TimedPaymentDates fingerprints the dates on which every payment has a time,
// and notes the others as skipped.
func (s *Session) TimedPaymentDates(ctx context.Context) ([]engine.Dated, error) {
	v, err := s.Survey(ctx, Payments)
	if err != nil {
		return nil, err
	}
	var untimed, lacking []int64
	if err := bulk.Read(ctx, s.Conn, "SELECT date, count(*) FROM payments WHERE time IS NULL GROUP BY date ORDER BY date", &untimed,
		&lacking); err != nil {
		return nil, err
	}
	all := v.Selections[""]
	if len(v.Days) == 0 {
		s.Skip("", "no payments are loaded (sismo load payments FILE)")
	} else if len(untimed) > 0 {
		first, _ := slices.BinarySearch(v.Days, untimed[0])
		s.Skip("", "%d of %d days are left out because payments lack a time, the first being %s (%d of its %d rows); %s. "+
			"Their network measures need no times",
			len(untimed), len(v.Days), engine.Day(untimed[0]), lacking[0], all.Rows[first], paymentTimesRemedy)
	}
	var dates []engine.Dated
	for i, d := range v.Days {
		if _, skipped := slices.BinarySearch(untimed, d); !skipped {
			// A small day writes several times as many rows as it reads.
			rows := int(all.Rows[i])
			dates = append(dates, engine.Dated{Day: engine.Day(d), Inputs: engine.Mix(uint64(rows), uint64(all.digests[i])), Cost: rows + 9*min(rows, 10_000)})
		}
	}
	return dates, nil
}

// PaymentDay is one business day of payments, in the order of settlement.
type PaymentDay struct {
	*liquidity.Day
	Date engine.Day
	// Names are the codes of all who send or receive on the day, in byte order.
	Names []string
}

// PaymentOpening returns the setting day_start, which converts between clock
// times and offsets.
func PaymentOpening(s engine.Settings) liquidity.Opening {
	clock, _ := ParseClock(s.Get(schema.DayStart)) // it has passed its check
	return liquidity.Opening(clock)
}

// ParseClock reads HH:MM or HH:MM:SS as the time from midnight.
func ParseClock(text string) (time.Duration, error) {
	for _, layout := range []string{"15:04", time.TimeOnly} {
		if t, err := time.Parse(layout, text); err == nil {
			return t.Sub(time.Date(0, 1, 1, 0, 0, 0, 0, time.UTC)).Truncate(time.Second), nil
		}
	}
	return 0, fmt.Errorf("%q is not a time of day such as 10:30", text)
}

// FormatClock writes a time from midnight as HH:MM:SS.
func FormatClock(clock time.Duration) string {
	return time.Time{}.Add(clock).Format(time.TimeOnly)
}

const paymentTimesRemedy = "load them again with their times (sismo load payments FILE --replace --map time=COLUMN)"

// PaymentReader reads days of payments, one batch after another in the same
// memory. The zero value is ready to use. It serves one goroutine.
type PaymentReader struct {
	dates              []int64
	senders, receivers bulk.Codes
	rows               liquidity.Rows
	picked             [][]int32
	builder            liquidity.Builder
	current            PaymentDay
}

// Read calls visit with each of the days, which are in order, after one query
// for all. A paymentDay is valid only during the call. A day without payments
// has no participants; one with a payment that lacks a time is an error.
func (r *PaymentReader) Read(ctx context.Context, conn *sql.Conn, s *Session, days []engine.Day, visit func(*PaymentDay) error) error {
	if err := r.fetch(ctx, conn, s, days); err != nil {
		return err
	}
	for i, d := range days {
		if err := ctx.Err(); err != nil {
			return err
		}
		p := &r.current
		p.Date = d
		r.number(r.picked[i])
		if limit := s.Settings.Integer(nodeLimit); len(p.Names) > limit {
			return fmt.Errorf("payments has %d participants on %s, above the limit of %d; "+
				"check that sender and receiver hold institutions and not accounts, or raise the setting %s",
				len(p.Names), d, limit, nodeLimit.Key)
		}
		var err error
		p.Day, err = r.builder.Build(&r.rows, r.picked[i], len(p.Names), PaymentOpening(s.Settings))
		switch {
		case errors.Is(err, liquidity.ErrNoTime):
			return fmt.Errorf("payments on %s lack a time, so their order is unknown; %s", d, paymentTimesRemedy)
		case err != nil:
			return fmt.Errorf("payments on %s: %w; correct them, or load all amounts in a larger unit, such as thousands", d, err)
		}
		if err := visit(p); err != nil {
			return err
		}
	}
	return nil
}

// fetch reads the rows as they are stored, and lists those of each day. It
// counts them first, to size each column once and to leave out the empty ones.
func (r *PaymentReader) fetch(ctx context.Context, conn *sql.Conn, s *Session, days []engine.Day) error {
	from := " FROM payments WHERE " + engine.Daily.Covers(days)
	var size, cycles, transactions int
	if err := conn.QueryRowContext(ctx, "SELECT count(*), count(cycle), count(transactions)"+from).Scan(&size, &cycles, &transactions); err != nil {
		return err
	}
	query, columns := "SELECT sender, receiver", []any{&r.senders, &r.receivers}
	for _, side := range []*bulk.Codes{&r.senders, &r.receivers} {
		*side = bulk.Codes{Index: graph.Resize(side.Index, size)}
	}
	take := func(name string, column *[]int64, wanted bool) {
		if *column = (*column)[:0]; wanted {
			*column = slices.Grow(*column, size)
			query, columns = query+", "+name, append(columns, column)
		}
	}
	take("time", &r.rows.Clock, true)
	take("amount", &r.rows.Amount, true)
	take("cycle", &r.rows.Cycle, cycles > 0)
	take("transactions", &r.rows.Transactions, transactions > 0)
	take("date", &r.dates, len(days) > 1)
	if err := s.Read(ctx, conn, query+from, columns...); err != nil {
		return err
	}
	r.rows.Sender, r.rows.Receiver = r.senders.Index, r.receivers.Index
	r.picked = graph.Resize(r.picked, len(days))
	for i := range r.picked {
		r.picked[i] = slices.Grow(r.picked[i][:0], size/len(days))
	}
	at := 0
	for row := range r.rows.Amount {
		if len(days) > 1 && days[at] != engine.Day(r.dates[row]) {
			at, _ = slices.BinarySearch(days, engine.Day(r.dates[row]))
		}
		r.picked[at] = append(r.picked[at], int32(row))
	}
	return nil
}

// number lists the participants that some rows name, and puts their numbers in
// those rows in place of the indices of words.
func (r *PaymentReader) number(rows []int32) {
	sides := []*bulk.Codes{&r.senders, &r.receivers}
	names := r.current.Names[:0]
	for _, side := range sides {
		seen := make([]bool, len(side.Words))
		for _, row := range rows {
			seen[side.Index[row]] = true
		}
		for i, word := range side.Words {
			if seen[i] {
				names = append(names, word)
			}
		}
	}
	slices.Sort(names)
	r.current.Names = slices.Compact(names)
	for _, side := range sides {
		at := bulk.Positions(r.current.Names, side.Words)
		for _, row := range rows {
			side.Index[row] = int32(at[side.Index[row]])
		}
	}
}

// StressDate returns the date asked for, if it has payments, or else for none the latest.
func (s *Session) StressDate(ctx context.Context, asked time.Time) (engine.Day, error) {
	var days []int64
	if err := bulk.Read(ctx, s.Conn, "SELECT DISTINCT date FROM payments ORDER BY date", &days); err != nil {
		return 0, err
	}
	if len(days) == 0 {
		return 0, errors.New("no payments are loaded; add some with `sismo load payments FILE`")
	}
	if asked.IsZero() {
		return engine.Day(days[len(days)-1]), nil
	}
	d := int64(engine.DayOf(asked))
	nearest := slices.MinFunc(days, func(a, b int64) int { return cmp.Compare(max(a-d, d-a), max(b-d, d-b)) })
	if nearest != d {
		return 0, fmt.Errorf("there are no payments on %s; the nearest date that has some is %s", engine.Day(d), engine.Day(nearest))
	}
	return engine.Day(d), nil
}
