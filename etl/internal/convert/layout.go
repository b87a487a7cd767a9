package convert

import (
	"fmt"
	"maps"
	"slices"

	"sismo/etl/internal/cell"
	"sismo/etl/internal/fact"
	"sismo/etl/internal/money"
	"sismo/etl/internal/shape"
	"sismo/etl/internal/table"
)

// options tell a reader what the header of this load looks like.
func (c *Converter) options() table.Options {
	o, m := c.rules.Format, c.matcher
	o.Score, o.DB, o.Matrix, o.OneCell = m.Score, c.db, c.rules.Matrix != "", c.rules.Table.Index("date") < 0
	if c.rules.Items != "" {
		itemised := fact.NewMatcher(c.rules.Table, map[string]string{"items": c.rules.Items, "values": c.rules.Values})
		o.Score = func(row []string) int { return max(m.Score(row), itemised.Score(row)) }
	}
	if !o.Matrix {
		o.Suffices = func(row []string) bool {
			return m.Suffices(row, false) || (m.Suffices(row, true) && slices.ContainsFunc(row, cell.IsDate))
		}
	}
	return o
}

// noted warns of a line below the table that may have been data, or that states a unit which nothing else does.
func (c *Converter) noted(path string, n table.Note) {
	place := Place{path, n.Unit, n.Line}
	if n.Doubtful {
		c.notes.add(doubtfulNote, fmt.Sprintf("%s: %.60q", place, n.Text))
	}
	if c.units.Contradicts(money.StatedPower(n.Text)) {
		c.notes.add(unitInNote, fmt.Sprintf("%s: %.60q", place, n.Text))
	}
}

// again reads the file's rows a second time. Its faults are left for the first reading to report.
func (f *file) again(visit func(cells [][]byte) bool) {
	if f.queried {
		return
	}
	r, err := table.Open(f.ctx, f.path, f.options())
	if err != nil {
		return
	}
	defer func() { _ = r.Close() }()
	for f.ctx.Err() == nil {
		if cells, err := r.Next(); err != nil || (!isBlank(cells) && !visit(cells)) {
			return
		}
	}
}

func (f *file) binding(positions []int) shape.Binding {
	return shape.Binding{Table: f.rules.Table, Matcher: f.matcher, Map: f.rules.Map, Header: f.header, Positions: positions}
}

// warn keeps what is to be said of the file if it is converted, and not just surveyed.
func (f *file) warn(warning string) {
	if warning != "" {
		f.warnings = append(f.warnings, warning)
	}
}

func (f *file) readThrough(r table.Reader) { f.reader, f.header = r, r.Header() }

// supplyLabels gives a matrix the labels that it lacks.
func (f *file) supplyLabels() error {
	known := len(f.header.Names) > 0 && f.matcher.Score(f.header.Names[:1]) > 0
	l, warning, err := shape.SupplyLabels(f.reader, f.peek(), known || len(f.rules.Map)+len(f.rules.Where) > 0, f.again)
	if f.peekErr != nil && f.header.Bare {
		return f.peekErr
	}
	if f.warn(warning); l != nil {
		f.peeked, f.labelled = l.Label(f.peeked), true
		f.readThrough(l)
	}
	return err
}

// unstack makes columns of the headings under which periods stand, if the periods repeat or a flag names a heading.
func (f *file) unstack() error {
	if len(f.header.Above) == 0 || f.amountColumn < 0 {
		return nil
	}
	periods, repeated := shape.Periods(f.header.Names, f.rules.Layout)
	if len(periods) == 0 {
		return nil
	}
	var columns []int
	for _, c := range periods {
		columns = append(columns, c.At)
	}
	blocks := table.InBlocks(f.reader, columns)
	if blocks == nil {
		return nil
	}
	flagged := slices.Concat(slices.Collect(maps.Keys(f.rules.Where)), slices.Collect(maps.Keys(f.rules.WhereNot)), slices.Collect(maps.Values(f.rules.Map)))
	use := repeated != nil
	for band, name := range blocks.Bands {
		var headings []string
		for _, block := range blocks.Headings {
			if !slices.Contains(headings, block[band]) {
				headings = append(headings, block[band])
			}
		}
		named := slices.ContainsFunc(flagged, func(header string) bool { return cell.Fold(header) == cell.Fold(name) })
		if _, err := fact.Locate(f.header.Names, name); named && err != nil {
			use = true
		} else if !named && repeated != nil && len(headings) > 1 {
			remedy := "choose one with --where " + shellWord(name+"="+headings[0])
			if f.rules.Table.Index("kind") >= 0 {
				remedy += ", or if they add up keep all with --map " + shellWord("kind="+name)
			}
			return fmt.Errorf("its periods repeat under the headings %s; %s", fact.List(headings), remedy)
		}
	}
	if use {
		f.readThrough(blocks)
	}
	return nil
}

// gatherItems reads a file with one item per row to its end, and goes on with one balance sheet per row.
func (f *file) gatherItems(positions []int) (err error) {
	_, dateErr := f.bindDate(positions)
	if err := f.requireColumns(positions, dateErr); err != nil {
		return err
	}
	mapped, _ := shape.SplitMap(f.rules.Table, f.rules.Map)
	if f.pivot, err = shape.NewPivot(f.reader, f.binding(positions), f.rules.Items, f.rules.Values, mapped); err != nil {
		return err
	}
	err = f.each(func(cells [][]byte) error {
		switch {
		case isBlank(cells) || f.isHeader(cells):
		case !f.fits(cells):
			if f.misfits = append(f.misfits, misfit{f.misfit(cells), cloneRow(cells)}); !f.rules.SkipBadRows {
				return f.misfits[0].err
			}
		default:
			if err := f.pivot.Add(cells, f.reader.Line()); err != nil {
				return fmt.Errorf("%s: %w", f.place(), err)
			}
		}
		return nil
	})
	if err != nil {
		return placed{err}
	}
	unused, err := f.pivot.Bind()
	f.peeked, f.peekErr, f.unusedItems = nil, nil, unused
	f.readThrough(f.pivot)
	return err
}

// misfit is a row of the wrong width that was met before the file's turn to be converted.
type misfit struct {
	err   error
	cells [][]byte
}

// placed is an error that names its file already.
type placed struct{ error }

func (p placed) Unwrap() error { return p.error }

// uncalculated refuses a row that --where cannot judge.
func (f *file) uncalculated(cells [][]byte) error {
	for _, x := range f.filters {
		if formula, is := table.Uncalculated(cells[min(x.at, len(cells)-1)]); is {
			return &RowError{Place: f.place(), Column: f.columnName(x.at), Value: string(formula), Problem: notCalculated, Remedy: table.Recalculate}
		}
	}
	return nil
}

const notCalculated = "is a formula with no saved value"
