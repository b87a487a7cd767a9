package loansearch

import (
	"context"
	"database/sql"
	"fmt"
	"slices"
	"sort"
	"sync"
	"sync/atomic"

	"sismo/analytics/internal/engine"
	"sismo/analytics/internal/model/furfine"
	"sismo/schema/bulk"
)

// Day is what the search of one date finds.
type Day struct {
	furfine.Finding
	Date, RepaidOn engine.Day
	Reference      furfine.Rate
	// Names are the codes that the loans number, in byte order, as they count on the day of repayment.
	Names []string
	// HasChance and HasUnexplained say whether the earlier days that those counts need could be searched.
	HasChance, HasUnexplained bool
}

// stretch is a run of dates that are searched together. A date needs the payments of three others, so
// the engine's batches, and each stage that uses the network, would otherwise read the same days again.
type stretch struct {
	days      []engine.Day
	searching sync.Mutex
	found     atomic.Pointer[[]*Day]
}

// These bound the memory of a search: the large payments and the dates of a stretch, and the findings kept of all.
const (
	stretchCost  = engine.BatchCost / 3
	stretchDates = 128
	mostHeld     = 500_000
)

// divide makes stretches of dates that follow each other, and on which the same codes count as one.
// The last date stands alone, since on most nights no other is stale.
func (l *Search) divide() {
	var last *stretch
	var groups uint64
	cost := 0
	for i, d := range l.Dates {
		now := l.from.Grouping(l.Step(d.Day, 1))
		if cost += d.Cost; last == nil || i == len(l.Dates)-1 || cost > stretchCost || len(last.days) == stretchDates ||
			l.Step(l.Dates[i-1].Day, 1) != d.Day || now != groups {
			last, groups, cost = &stretch{}, now, d.Cost
			l.stretches = append(l.stretches, last)
		}
		last.days = append(last.days, d.Day)
	}
}

// Read calls visit with each of the days, which are among l.Dates. It must not change them. Several calls may run at once.
func (l *Search) Read(ctx context.Context, conn *sql.Conn, days []engine.Day, visit func(*Day) error) error {
	for _, d := range days {
		st := l.stretches[sort.Search(len(l.stretches), func(i int) bool { return l.stretches[i].days[0] > d })-1]
		found, err := l.findings(ctx, conn, st)
		if err != nil {
			return err
		}
		if err := visit(found[slices.Index(st.days, d)]); err != nil {
			return err
		}
	}
	return nil
}

func (l *Search) findings(ctx context.Context, conn *sql.Conn, st *stretch) (found []*Day, err error) {
	st.searching.Lock()
	defer st.searching.Unlock()
	if kept := st.found.Load(); kept != nil {
		return *kept, nil
	}
	names, payments, err := l.fetch(ctx, conn, st.days)
	if err != nil {
		return nil, err
	}
	size := len(names)
	for i, d := range st.days {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		found = append(found, l.search(d, names, payments))
		size += 1 + cap(found[i].Loans)
	}
	if l.held.Add(int64(size)) > mostHeld {
		l.held.Store(int64(size))
		for _, other := range l.stretches {
			other.found.Store(nil)
		}
	}
	st.found.Store(&found)
	return found, nil
}

func (l *Search) search(d engine.Day, names []string, payments map[engine.Day]furfine.Day) *Day {
	window := l.window(d)
	var dealings [4]furfine.Dealing
	for i, d := range window {
		if day := l.days[d]; day != nil {
			dealings[i] = furfine.Dealing{Payments: payments[d], Terms: day.terms}
		}
	}
	return &Day{
		Finding: l.rule.Search(furfine.Window{Earlier: dealings[0], Previous: dealings[1], Today: dealings[2], Next: dealings[3].Payments}),
		Date:    d, RepaidOn: window[3], Reference: dealings[2].Terms.Reference, Names: names,
		HasChance: l.days[window[1]] != nil, HasUnexplained: dealings[0].Terms != nil,
	}
}

// fetch reads the payments that are large enough to be legs, in the windows of a run of days. It counts codes as
// on the first day of repayment, so that a successor can repay what a bank borrowed on its last day.
func (l *Search) fetch(ctx context.Context, conn *sql.Conn, days []engine.Day) ([]string, map[engine.Day]furfine.Day, error) {
	var dates, amounts []int64
	var senders, receivers bulk.Codes
	// A list of dates would cost the engine a join of every row.
	query := fmt.Sprintf("SELECT date, sender, receiver, amount FROM payments WHERE date BETWEEN %s AND %s AND %s",
		l.window(days[0])[0].SQL(), l.Step(days[len(days)-1], 1).SQL(), l.large())
	if err := bulk.Read(ctx, conn, query, &dates, &senders, &receivers, &amounts); err != nil {
		return nil, nil, err
	}
	repaidOn := int64(l.Step(days[0], 1))
	for _, words := range [][]string{senders.Words, receivers.Words} {
		for i, code := range words {
			words[i] = l.from.Head(code, repaidOn)
		}
	}
	names := slices.Compact(slices.Sorted(slices.Values(slices.Concat(senders.Words, receivers.Words))))
	from, to := bulk.Positions(names, senders.Words), bulk.Positions(names, receivers.Words)
	payments := map[engine.Day]furfine.Day{}
	for i, d := range dates {
		payments[engine.Day(d)] = append(payments[engine.Day(d)],
			furfine.Payment{From: int32(from[senders.Index[i]]), To: int32(to[receivers.Index[i]]), Amount: amounts[i], Count: 1})
	}
	for d, list := range payments {
		payments[d] = furfine.NewDay(list)
	}
	return names, payments, nil
}
