package facts

import (
	"context"
	"database/sql"
	"fmt"
	"math"
	"slices"
	"sort"
	"strings"

	"sismo/analytics/internal/engine"
	"sismo/analytics/internal/model/graph"
	"sismo/schema"
	"sismo/schema/bulk"
)

// Reporting returns the banks that have a balance sheet on d, whatever the exposures say.
func (in *Solvency) Reporting(d engine.Day) *System {
	return &System{Day: d, Names: in.Reporters(d), Book: in.Book}
}

var SolvencyNetwork = schema.Setting{Key: "solvency.network", Default: "exposures",
	Description: "Network of exposures on which losses and contagion are computed."}

// System is the banks on one date, with their claims on each other.
type System struct {
	Day engine.Day
	// ExposureDay is the latest date of the network up to day, whose exposures still stand.
	ExposureDay engine.Day
	// Names are the banks' codes, in byte order.
	Names []string
	// Claims run from lender to borrower. They are sorted, gross and positive.
	Claims []graph.Arc
	Book   *Book
}

// Solvency is what the solvency analyses read.
type Solvency struct {
	s    *Session
	Book *Book
	// Network is nil if there are no exposures.
	Network *Network
	// parties has, for each exposure date, the banks with a claim or a debt that may not be reporters.
	parties map[engine.Day]parties
	// regrouped has the dates whose groups are not those of the exposures that stand on them.
	regrouped map[engine.Day]*regrouped
}

// Solvency gathers the inputs while planning, once per session.
func (s *Session) Solvency(ctx context.Context) (in *Solvency, err error) {
	if s.banking == nil {
		s.banking, err = s.readSolvencyInputs(ctx)
	}
	return s.banking, err
}

func (s *Session) readSolvencyInputs(ctx context.Context) (*Solvency, error) {
	name := s.Settings.Get(SolvencyNetwork)
	i := slices.IndexFunc(s.Definitions, func(n *Network) bool { return n.Name == name })
	book, err := s.Sheets(ctx)
	in := &Solvency{s: s, Book: book, regrouped: map[engine.Day]*regrouped{}}
	if err != nil || i < 0 && name == SolvencyNetwork.Default {
		return in, err
	}
	if i < 0 || s.Definitions[i].Table != Exposures || s.Definitions[i].Period != engine.Daily {
		return nil, fmt.Errorf("setting %s is %q, which is not a daily network of the table exposures; name one that is", SolvencyNetwork.Key, name)
	}
	n := s.Definitions[i]
	v, err := s.Survey(ctx, n.Table)
	if err != nil || len(v.Days) == 0 {
		return in, err
	}
	if in.Network = n; n.Dates == nil {
		n.Dates = s.networkDates(n, v)
	}
	for _, d := range book.Days {
		if err := in.Include(ctx, d); err != nil {
			return nil, err
		}
	}
	return in, in.readParties(ctx)
}

// ExposureDays are the dates of the network, if there is one.
func (in *Solvency) ExposureDays() []engine.Day {
	if in.Network == nil {
		return nil
	}
	return engine.DaysOf(in.Network.Dates)
}

// Days are the dates of the network and of the balance sheets, in order.
func (in *Solvency) Days() []engine.Day {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(in.ExposureDays(), in.Book.Days))))
}

// Plan returns those of the days on which exposures stand and every bank has
// the fields, fingerprinted. It notes why it leaves out the others; what names
// the result, as in "the loss distribution".
func (in *Solvency) Plan(what string, days []engine.Day, fields ...Field) (dates []engine.Dated) {
	if in.Network == nil {
		in.s.Skip("", "no exposures are loaded (sismo load exposures FILE)")
		return nil
	} else if len(in.Book.Days) == 0 {
		in.s.Skip("", "no balance sheets are loaded (sismo load balance_sheets FILE)")
		return nil
	}
	var notes engine.Omissions
	for _, d := range days {
		lacking := "no exposures are dated then or earlier"
		if _, ok := in.Standing(d); ok {
			lacking = in.Banks(d).Lacking(fields...)
		}
		if lacking == "" {
			dates = append(dates, in.Dated(d, fields...))
		} else {
			notes.Add(what, d, lacking)
		}
	}
	notes.Tell(in.s.Session)
	return dates
}

// Standing returns the exposure date that stands on d, if there is one yet.
func (in *Solvency) Standing(d engine.Day) (engine.Dated, bool) {
	if in.Network == nil {
		return engine.Dated{}, false
	}
	dates := in.Network.Dates
	if later := sort.Search(len(dates), func(i int) bool { return dates[i].Day > d }); later > 0 {
		return dates[later-1], true
	}
	return engine.Dated{}, false
}

// Dated fingerprints the system on d, for a result that uses the given fields.
func (in *Solvency) Dated(d engine.Day, fields ...Field) engine.Dated {
	exposures, _ := in.Standing(d)
	if r := in.regrouped[d]; r != nil {
		exposures.Inputs = r.inputs
	}
	inputs := engine.Mix(engine.Mix(exposures.Inputs, uint64(exposures.Day)), in.Book.Digest(d, fields...))
	return engine.Dated{Day: d, Inputs: engine.Mix(inputs, engine.Fingerprint(strings.Join(in.Reporters(d), "\x00"))), Cost: exposures.Cost}
}

// Reporters lists the banks that have a balance sheet on d.
func (in *Solvency) Reporters(d engine.Day) []string {
	return slices.DeleteFunc(slices.Clone(in.Book.Codes), func(code string) bool { return !in.reports(code, d) })
}

// reports is false for one that the register calls a non-bank or inactive, and
// for one whose sheets have so far had nothing but a credit line. A bank whose
// latest sheet is blank still reports, so that its missing figures are named.
func (in *Solvency) reports(code string, d engine.Day) bool {
	if m, registered := in.s.member(code); registered && m.Barred(d) {
		return false
	}
	return in.Book.On(code, d) != nil && hasFigures(in.Book.Rows[code], d)
}

// Read calls visit with the system on each of the days, in order. Its banks are
// the reporters, and all who have a claim or a debt. On a day before the first
// exposures it has no claims, and exposureDay is 0.
func (in *Solvency) Read(ctx context.Context, conn *sql.Conn, days []engine.Day, visit func(*System) error) error {
	var exposureDays []engine.Day
	served := map[engine.Day][]engine.Day{}
	for _, d := range days {
		if exposures, ok := in.Standing(d); ok {
			exposureDays, served[exposures.Day] = append(exposureDays, exposures.Day), append(served[exposures.Day], d)
		} else if err := visit(in.system(d, &Snapshot{})); err != nil {
			return err
		}
	}
	if exposureDays == nil {
		return nil
	}
	return in.s.ReadSnapshots(ctx, conn, in.Network, slices.Compact(exposureDays), func(snap *Snapshot) error {
		for _, d := range served[snap.Day] {
			if err := visit(in.system(d, snap)); err != nil {
				return err
			}
		}
		return nil
	})
}

// Banks returns the system on d without its claims.
func (in *Solvency) Banks(d engine.Day) *System {
	p := in.partiesOn(d)
	return in.reportersAnd(d, slices.Concat(p.Lenders, p.Borrowers))
}

// Lenders is [Solvency.Banks] without those who only borrow and have no balance sheet.
func (in *Solvency) Lenders(d engine.Day) *System { return in.reportersAnd(d, in.partiesOn(d).Lenders) }

func (in *Solvency) reportersAnd(d engine.Day, others []string) *System {
	exposures, _ := in.Standing(d)
	names := append(in.Reporters(d), others...)
	slices.Sort(names)
	return &System{Day: d, ExposureDay: exposures.Day, Names: slices.Compact(names), Book: in.Book}
}

func (in *Solvency) system(d engine.Day, snap *Snapshot) *System {
	if r := in.regrouped[d]; r != nil {
		snap = r.snap
	}
	sys := in.Banks(d)
	at := bulk.Positions(sys.Names, snap.Names)
	for i, arc := range snap.Arcs {
		sys.Claims = append(sys.Claims, graph.Arc{From: int32(at[arc.From]), To: int32(at[arc.To]), Weight: snap.Amounts[i]})
	}
	return sys
}

// Figures returns a field for each bank, NaN where it is missing.
func (sys *System) Figures(f Field) []float64 {
	values := make([]float64, len(sys.Names))
	for i, name := range sys.Names {
		values[i] = sys.Book.Figure(name, sys.Day, f)
	}
	return values
}

// Lacking says which banks lack which of the fields, or is empty if none does.
func (sys *System) Lacking(fields ...Field) string {
	if len(sys.Names) == 0 {
		return "no bank has a balance sheet, a claim or a debt"
	}
	var parts, absent, summed []string
	for _, f := range fields {
		var banks []string
		for i, value := range sys.Figures(f) {
			if math.IsNaN(value) {
				banks = append(banks, sys.Names[i])
				if f.isProbability() && sys.Book.On(sys.Names[i], sys.Day).IsSummed() {
					summed = append(summed, sys.Names[i])
				}
			}
		}
		switch {
		case len(banks) == 0:
		case len(banks) == len(sys.Names) && len(banks) > 1:
			absent = append(absent, f.String())
		case len(banks) > 5:
			parts = append(parts, fmt.Sprintf("%s for %s and %d more", f, strings.Join(banks[:5], ", "), len(banks)-5))
		default:
			parts = append(parts, fmt.Sprintf("%s for %s", f, strings.Join(banks, ", ")))
		}
	}
	if absent != nil {
		parts = slices.Insert(parts, 0, strings.Join(absent, ", ")+" for all banks")
	}
	if parts == nil {
		return ""
	}
	if summed != nil {
		slices.Sort(summed)
		parts = append(parts, "members' probabilities are never summed, so load a sheet for the group "+SomeCodes(slices.Compact(summed)))
	}
	return "balance_sheets lacks " + strings.Join(parts, "; ")
}
