package facts

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"math"
	"slices"

	"sismo/analytics/internal/engine"
	"sismo/analytics/internal/model/graph"
	"sismo/schema"
	"sismo/schema/bulk"
)

var nodeLimit = schema.Setting{Key: "limits.nodes", Default: "20000", Check: engine.WholeBetween(1, 1_000_000),
	Description: "Most institutions that a network may have on one date. More are refused, as a likely mistake that would run for hours."}

// Snapshot is one network on one date.
type Snapshot struct {
	Day engine.Day
	// Names are the nodes' codes, in byte order.
	Names []string
	// Arcs are sorted, and weighted as the network says. amounts and counts give
	// each arc's two possible weights.
	Arcs    []graph.Arc
	Amounts []float64
	Counts  []int64
}

// flow is a row of a fact table, or several summed. Its amount is NaN if it
// fails the filter, when it only names two nodes.
type flow struct {
	pair   uint64 // source and target, 32 bits each
	amount float64
	count  int64
}

// flowsQuery selects a network's flows. Exact payments are summed by the engine;
// floating-point amounts are not, since its sums depend on the order of rows.
func (n *Network) flowsQuery(days []engine.Day) string {
	t, pass := n.Table, Condition(n.Filter)
	rows := fmt.Sprintf("SELECT %s AS day, %s AS source, %s AS target, CASE WHEN %s THEN amount END AS amount, %%s AS count FROM %s WHERE %s",
		n.Period.SQL(), t.source, t.target, "%s", t.Name, n.Period.Covers(days))
	if t != Payments {
		return fmt.Sprintf(rows, pass, "1")
	}
	return "SELECT day, source, target, sum(amount)::DOUBLE, sum(CASE WHEN amount IS NULL THEN 0 ELSE count END)::BIGINT FROM (" +
		fmt.Sprintf(rows, pass, "coalesce(transactions, 1)") + ") GROUP BY ALL"
}

// flowColumns are the columns of [Network.flowsQuery].
type flowColumns struct {
	dates, counts    []int64
	amounts          []float64
	sources, targets bulk.Codes
}

func (s *Session) readFlows(ctx context.Context, conn *sql.Conn, n *Network, days []engine.Day) (f flowColumns, err error) {
	if n.Table == InferredLoans {
		return s.inferredFlows(ctx, conn, n, days)
	}
	err = s.Read(ctx, conn, n.flowsQuery(days), &f.dates, &f.sources, &f.targets, &f.amounts, &f.counts)
	return f, err
}

// ReadSnapshots calls visit with the network on each of the days, in order.
// A snapshot is valid only during the call.
func (s *Session) ReadSnapshots(ctx context.Context, conn *sql.Conn, n *Network, days []engine.Day, visit func(*Snapshot) error) error {
	f, err := s.readFlows(ctx, conn, n, days)
	if err != nil {
		return err
	}
	dates, sources, targets := f.dates, f.sources, f.targets
	codes := slices.Concat(sources.Words, targets.Words)
	for _, m := range s.Members {
		codes = append(codes, m.Code)
	}
	slices.Sort(codes)
	codes = slices.Compact(codes)
	sourceAt, targetAt := bulk.Positions(codes, sources.Words), bulk.Positions(codes, targets.Words)

	flows := make([][]flow, len(days))
	at := 0
	for i, d := range dates {
		if days[at] != engine.Day(d) {
			at, _ = slices.BinarySearch(days, engine.Day(d))
		}
		if flows[at] == nil {
			flows[at] = make([]flow, 0, len(dates)/len(days)*9/8)
		}
		flows[at] = append(flows[at], flow{sourceAt[sources.Index[i]]<<32 | targetAt[targets.Index[i]], f.amounts[i], f.counts[i]})
	}

	snap := &Snapshot{}
	node := make([]int32, len(codes))
	for i, d := range days {
		if err := ctx.Err(); err != nil {
			return err
		}
		clear(node)
		first, last := n.Period.Span(d)
		for _, m := range s.Members {
			if m.ActiveIn(n.Table, first, last) {
				at, _ := slices.BinarySearch(codes, m.Code)
				node[at] = 1
			}
		}
		snap.Day = d
		snap.number(codes, node, flows[i])
		if limit := s.Settings.Integer(nodeLimit); len(snap.Names) > limit {
			return fmt.Errorf("network %s has %d nodes on %s, above the limit of %d; "+
				"check that %s and %s hold institutions and not accounts, or raise the setting %s",
				n.Name, len(snap.Names), d, limit, n.Table.source, n.Table.target, nodeLimit.Key)
		}
		if err := snap.link(node, flows[i], n.byCount); err != nil {
			return fmt.Errorf("%s on %s: %w", n.Table.Name, d, err)
		}
		if err := visit(snap); err != nil {
			return err
		}
	}
	return nil
}

// number lists the nodes: the codes marked in node, and those that flows name.
// It leaves each one's number in node.
func (snap *Snapshot) number(codes []string, node []int32, flows []flow) {
	for _, f := range flows {
		node[f.pair>>32], node[uint32(f.pair)] = 1, 1
	}
	snap.Names = snap.Names[:0]
	for i, present := range node {
		if present != 0 {
			node[i] = int32(len(snap.Names))
			snap.Names = append(snap.Names, codes[i])
		}
	}
}

// link sums the flows of each pair, in an order that depends on their values
// alone, and keeps as arcs the pairs whose sum is above zero.
func (snap *Snapshot) link(node []int32, flows []flow, byCount bool) error {
	flows = slices.DeleteFunc(flows, func(f flow) bool { return math.IsNaN(f.amount) })
	slices.SortFunc(flows, func(a, b flow) int {
		if a.pair != b.pair {
			return cmp.Compare(a.pair, b.pair)
		}
		return cmp.Compare(a.amount, b.amount)
	})
	snap.Arcs, snap.Amounts, snap.Counts = snap.Arcs[:0], snap.Amounts[:0], snap.Counts[:0]
	for i := 0; i < len(flows); {
		pair := flows[i].pair
		var sum, gross float64
		var count int64
		for ; i < len(flows) && flows[i].pair == pair; i++ {
			sum, gross, count = sum+flows[i].amount, gross+math.Abs(flows[i].amount), count+flows[i].count
		}
		arc := graph.Arc{From: node[pair>>32], To: node[uint32(pair)], Weight: sum}
		if math.IsInf(gross, 0) {
			return fmt.Errorf("the amount from %s to %s is infinite; correct or delete those rows", snap.Names[arc.From], snap.Names[arc.To])
		}
		if byCount {
			arc.Weight = float64(count)
		}
		// What is left when 0.1 + 0.2 - 0.3 cancels is rounding, not an arc.
		if arc.From != arc.To && sum > gross*1e-15 && arc.Weight > 0 {
			snap.Arcs, snap.Amounts, snap.Counts = append(snap.Arcs, arc), append(snap.Amounts, sum), append(snap.Counts, count)
		}
	}
	return nil
}
