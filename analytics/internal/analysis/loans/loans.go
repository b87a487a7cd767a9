// Package loans stores the overnight loans that Furfine's method infers from payments, with each day's market and borrowers.
//
// It imports the engine, facts and models, and no other analysis.
package loans

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"maps"
	"math"
	"slices"

	"sismo/analytics/internal/engine"
	"sismo/analytics/internal/facts"
	"sismo/analytics/internal/facts/loansearch"
	"sismo/analytics/internal/model/furfine"
)

// Analysis is what `sismo compute loans` runs. Its settings are declared by facts, since they also shape a network.
var Analysis = &engine.Analysis{
	Name:        "loans",
	Description: "Overnight loans and their rates, inferred from payments",
	Stages:      []*engine.Stage{searchStage, {Name: "review", Plan: review}},
}

var searchStage = &engine.Stage{
	Name: "inferred", Version: loansearch.Version,
	Tables: []engine.ResultTable{loansTable, daysTable, borrowersTable},
	Plan:   facts.Plan(plan),
}

func plan(ctx context.Context, s *facts.Session) ([]*engine.Job, error) {
	search, err := s.LoanSearch(ctx)
	if err != nil {
		return nil, err
	}
	if search.Obstacle != "" {
		s.Skip("", "%s", search.Obstacle)
	}
	search.Omitted.Tell(s.Session)
	if len(search.Dates) == 0 {
		return nil, nil
	}
	search.Caveats.Remark(s.Session)
	return []*engine.Job{{
		Parameters: search.Parameters, Dates: search.Dates,
		Run: func(ctx context.Context, conn *sql.Conn, days []engine.Day, out *engine.Output) error {
			return search.Read(ctx, conn, days, func(d *loansearch.Day) error { return add(out, d) })
		},
	}}, nil
}

// total sums some loans of a day.
type total struct {
	*loansearch.Day
	lender, borrower int32
	loans, amount    int64
	// rate is the mean, weighted by amount.
	rate float64
}

// add keeps a running mean, which is exact while all rates are the same.
func (t *total) add(l furfine.Loan) {
	t.loans, t.amount = t.loans+l.Count, t.amount+l.Count*l.Amount
	t.rate += (float64(l.Rate) - t.rate) * (float64(l.Count*l.Amount) / float64(t.amount))
}

func (t *total) percent() float64 {
	if t.loans == 0 {
		return math.NaN()
	}
	return t.rate / float64(furfine.Percent)
}

func (t *total) spread() float64 {
	if t.loans == 0 {
		return math.NaN()
	}
	return (t.rate - float64(t.Reference)) / float64(furfine.BasisPoint)
}

// mostAmount is the first amount that a DECIMAL(18,3) cannot hold, in thousandths.
const mostAmount = 1e18

func add(out *engine.Output, d *loansearch.Day) error {
	day, borrowers := &total{Day: d}, map[int32]*total{}
	var pairs []*total
	for _, l := range d.Loans {
		if float64(day.amount)+float64(l.Count)*float64(l.Amount) >= mostAmount {
			return fmt.Errorf("the loans inferred on %s sum to 1e15 or more, which cannot be stored; check the amounts of that day's payments", d.Date)
		}
		if last := len(pairs) - 1; last < 0 || pairs[last].lender != l.Lender || pairs[last].borrower != l.Borrower {
			pairs = append(pairs, &total{Day: d, lender: l.Lender, borrower: l.Borrower})
		}
		borrowers[l.Borrower] = cmp.Or(borrowers[l.Borrower], &total{Day: d, borrower: l.Borrower})
		for _, t := range []*total{day, pairs[len(pairs)-1], borrowers[l.Borrower]} {
			t.add(l)
		}
	}
	daysTable.Add(out, d.Date, day)
	for _, pair := range pairs {
		loansTable.Add(out, d.Date, pair)
	}
	for _, borrower := range slices.Sorted(maps.Keys(borrowers)) {
		borrowersTable.Add(out, d.Date, borrowers[borrower])
	}
	return nil
}
