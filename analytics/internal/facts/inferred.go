package facts

import (
	"context"
	"database/sql"
	"math"
	"slices"

	"sismo/analytics/internal/engine"
	"sismo/analytics/internal/facts/loansearch"
	"sismo/schema"
)

var loanNetwork = schema.Setting{Key: "loans.network", Default: "false", Check: engine.OneOf("true", "false"),
	Description: "Whether the loans inferred from payments make a network, inferred_loans, apart from that of any reported loans."}

// LoanSearch plans the search for loans among the payments, once per session.
func (s *Session) LoanSearch(ctx context.Context) (_ *loansearch.Search, err error) {
	if s.loans == nil {
		s.loans, err = loansearch.Plan(ctx, loansearch.Source{
			Conn: s.Conn, Settings: s.Settings, Head: s.Groups.Head,
			Grouping: func(d engine.Day) uint64 { return engine.Fingerprint(s.Groups.on(d)) },
			Tallies: func(name string, read func(where string) ([]loansearch.Tally, error)) ([]loansearch.Tally, error) {
				return byDate(ctx, s, Payments, name, func(t loansearch.Tally) int64 { return t.Day }, read)
			},
		})
	}
	return s.loans, err
}

// surveyInferred stands for the survey of a table. It dates each day's loans by their repayment,
// so that a network of them uses no payment from after its date.
func (s *Session) surveyInferred(ctx context.Context) (*survey, error) {
	l, err := s.LoanSearch(ctx)
	if err != nil {
		return nil, err
	}
	all := &selection{}
	v := &survey{Selections: map[string]*selection{"": all}}
	for _, d := range l.Dates {
		v.Days = append(v.Days, int64(l.Step(d.Day, 1)))
		all.Rows = append(all.Rows, int64(1+d.Cost/10))
		all.digests = append(all.digests, int64(engine.Mix(d.Inputs, engine.Fingerprint(l.Parameters, loansearch.Version))&math.MaxInt64))
	}
	s.surveys[InferredLoans.Name] = v
	return v, nil
}

// tellInferred names what the network of inferred loans lacks: everything, or the loans of some dates.
func (s *Session) tellInferred(n *Network) {
	if s.loans.Obstacle != "" {
		s.Skip(n.Name, "%s", s.loans.Obstacle)
	}
	for _, omission := range s.loans.Omitted {
		s.Skip(n.Name, "%s", omission)
	}
}

// InferredLoan is a loan of the network inferred_loans.
type InferredLoan struct {
	// Day is the network's date.
	Day              engine.Day
	Lender, Borrower string
	// Amount is in the reporting unit, and Rate in per cent a year.
	Amount, Rate float64
}

// ReadInferred returns the loans repaid in the periods of n that end on the given days, in a fixed order.
func (s *Session) ReadInferred(ctx context.Context, conn *sql.Conn, n *Network, periods []engine.Day) (list []InferredLoan, err error) {
	var days []engine.Day
	for _, d := range s.loans.Dates {
		_, last := n.Period.Span(s.loans.Step(d.Day, 1))
		if _, found := slices.BinarySearch(periods, last); found {
			days = append(days, d.Day)
		}
	}
	err = s.loans.Read(ctx, conn, days, func(d *loansearch.Day) error {
		_, last := n.Period.Span(d.RepaidOn)
		for _, l := range d.Loans {
			for range l.Count {
				list = append(list, InferredLoan{last, d.Names[l.Lender], d.Names[l.Borrower], float64(l.Amount) / loansearch.PerUnit, l.Rate.Percent()})
			}
		}
		return nil
	})
	return list, err
}

// inferredFlows is [Session.readFlows] for the network of inferred loans.
func (s *Session) inferredFlows(ctx context.Context, conn *sql.Conn, n *Network, days []engine.Day) (f flowColumns, err error) {
	list, err := s.ReadInferred(ctx, conn, n, days)
	numbers := map[string]int32{}
	number := func(code string) int32 {
		if _, met := numbers[code]; !met {
			numbers[code], f.sources.Words = int32(len(numbers)), append(f.sources.Words, code)
		}
		return numbers[code]
	}
	for _, l := range list {
		from, to := number(l.Lender), number(l.Borrower)
		f.sources.Index, f.targets.Index = append(f.sources.Index, from), append(f.targets.Index, to)
		f.dates, f.amounts, f.counts = append(f.dates, int64(l.Day)), append(f.amounts, l.Amount), append(f.counts, 1)
	}
	f.targets.Words = f.sources.Words
	return f, err
}
