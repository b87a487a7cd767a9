package convert

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"sismo/etl/internal/batch"
	"sismo/etl/internal/cell"
	"sismo/etl/internal/fact"
	"sismo/etl/internal/money"
	"sismo/etl/internal/shape"
	"sismo/etl/internal/sums"
	"sismo/etl/internal/table"
)

// file is one file being read.
type file struct {
	*Converter
	ctx    context.Context
	path   string
	id     int64
	reader table.Reader
	header table.Header
	stats  Stats
	// queried says that the rows come from a server: they cannot be read twice, and their path holds no date.
	queried bool

	fields  []field
	filters []filter
	// Indexes of columns of the fact table, or -1.
	dateColumn, amountColumn int
	parties                  []int
	// stampColumn is the time column if it is filled from timestamps in the date column, or -1.
	stampColumn int
	// stamped says that a timestamp has filled it.
	stamped bool
	key     []byte // of the last row whose dimensions were compared

	style      Style
	days       map[string]cell.Date // by their text
	lastText   []byte
	lastDay    cell.Date
	lastDate   int64
	totalRowAt int

	// fixedDate, if set, is the date of every row.
	fixedDate *int64
	// spread is nil for long rows.
	spread *spread
	// labelled says that a matrix has been given the labels that it lacked.
	labelled bool
	// pivot is nil unless the file has one item per row.
	pivot       *shape.Pivot
	unusedItems []string
	misfits     []misfit
	warnings    []string
	// naming says that the rows now being added only name an institution.
	naming bool
	// peeked and peekErr are what the reader gave ahead of its turn.
	peeked  [][]byte
	peekErr error

	settledBy [conventions]string
	sample    [][]string
}

// field ties a column of the fact table to a column of the file.
type field struct {
	fact.Column
	index, at int
	typed     bool
	// remedy, if set, replaces the usual advice on a bad value.
	remedy string
	// fixed is the value of a field whose position is inHeader.
	fixed []byte
	// shift is the power of ten by which the header multiplies each number.
	shift int
	// whole is a word for all that a column of kinds has held, parts its values that open with "of which", and parted whether it held any other.
	whole  string
	parts  []string
	parted bool
	judged map[string]bool
	// ofBIS says that the header is of one of the BIS's dimensions, and inUTC that it says its times are in UTC.
	ofBIS, inUTC bool
	// dayText is the last cell that was a date with no time and no warning, and day its value.
	dayText []byte
	day     int64
}

func (x *field) text(cells [][]byte) []byte {
	if x.at == inHeader {
		return x.fixed
	}
	return cell.Trim(cells[x.at])
}

type filter struct {
	at    int
	value string
	// negated says that rows with the value are left out.
	negated bool
}

// bind finds the table's columns in the header.
func (f *file) bind() error {
	t := f.rules.Table
	f.dateColumn, f.amountColumn = t.Index("date"), t.Index("amount")
	for i, c := range t.Columns {
		if c.Type == fact.Code {
			f.parties = append(f.parties, i)
		}
	}
	reshape := f.unstack
	if f.rules.Matrix != "" {
		reshape = f.supplyLabels
	}
	if err := reshape(); err != nil {
		return err
	}
	positions, err := f.matcher.Match(f.header.Names)
	if err != nil {
		return shape.Nested(err, f.header)
	}
	if err := f.bindFilters(); err != nil {
		return err
	}
	switch {
	case f.rules.Items != "":
		err = f.gatherItems(positions)
	case t.Name == "balance_sheets":
		f.itemAdvice, err = f.binding(positions).WithoutItems()
	case f.header.Bare && f.rules.Matrix == "" && len(f.rules.Map) == 0:
		f.warn(f.binding(positions).InOrder(f.peek()))
	default:
		err = f.findSpread(positions)
	}
	if err != nil {
		return err
	}
	dateFromTime, dateErr := f.bindDate(positions)
	if err := f.requireColumns(positions, dateErr); err != nil {
		return err
	}
	f.bindFields(positions, dateFromTime)
	if f.spread != nil {
		return nil
	}
	warning, err := f.binding(positions).CheckHeader(f.again)
	f.warn(warning)
	return err
}

func (f *file) bindFilters() error {
	add := func(name, value string, negated bool) error {
		at, err := fact.Locate(f.header.Names, name)
		if err != nil {
			return fmt.Errorf("%w; correct --where", err)
		}
		if value = strings.TrimSpace(value); slices.Contains(f.header.Coded, at) {
			value = string(cell.Code([]byte(value)))
		}
		f.filters = append(f.filters, filter{at, value, negated})
		return nil
	}
	for _, name := range slices.Sorted(maps.Keys(f.rules.Where)) {
		if err := add(name, f.rules.Where[name], false); err != nil {
			return err
		}
	}
	for _, name := range slices.Sorted(maps.Keys(f.rules.WhereNot)) {
		for _, value := range f.rules.WhereNot[name] {
			if err := add(name, value, true); err != nil {
				return err
			}
		}
	}
	return nil
}

// requireColumns reports the required columns that the file lacks, or else what was wrong with its date.
func (f *file) requireColumns(positions []int, dateErr error) error {
	var missing []string
	for i, c := range f.rules.Table.Columns {
		if positions[i] == fact.Absent && c.Required && (i != f.dateColumn || (f.fixedDate == nil && dateErr == nil)) {
			missing = append(missing, c.Name)
		}
	}
	switch {
	case len(missing) == 0:
		return dateErr
	case f.rules.Matrix == "" && missing[len(missing)-1] != "date" && f.looksLikeMatrix():
		return errors.New("it looks like a square matrix; say what its rows are with --matrix lenders or --matrix debtors (senders or receivers, for payments)")
	}
	return f.binding(positions).Missing(missing)
}

func (f *file) bindFields(positions []int, dateFromTime bool) {
	f.fields = make([]field, 0, len(positions)) // never moved, so that a spread can point into it
	for i, c := range f.rules.Table.Columns {
		at := positions[i]
		if at == fact.Absent {
			continue
		}
		f.fields = append(f.fields, field{Column: c, index: i, at: at, typed: f.header.IsTyped(at)})
		x := &f.fields[len(f.fields)-1]
		if at >= 0 {
			x.ofBIS, x.inUTC = sums.IsDimension(f.header.Names[at]), namesUTC.MatchString(f.header.Names[at])
		}
		switch {
		case i == f.dateColumn && dateFromTime:
			x.remedy = "the file has no date column, so give the date with --date or its column with --map date=HEADER"
		case at == inHeader:
			f.spread.label = x
		case i == f.amountColumn && f.spread != nil:
			f.spread.amount = x
		}
	}
	if f.spread != nil {
		f.spread.spare = f.unusedPositions()
	}
}

// unused lists the headers that nothing reads.
func (f *file) unused() (names []string) {
	for _, at := range f.unusedPositions() {
		if !slices.ContainsFunc(f.filters, func(x filter) bool { return x.at == at }) {
			names = append(names, cmp.Or(f.header.Names[at], f.columnName(at)))
		}
	}
	return names
}

func (f *file) unusedPositions() (positions []int) {
	used := map[int]bool{}
	for _, x := range f.fields {
		used[x.at] = true
	}
	for _, x := range f.filters {
		used[x.at] = used[x.at] || !x.negated // what is left of the column may still tell rows apart
	}
	if s := f.spread; s != nil {
		for _, c := range s.columns {
			used[c.At] = true
		}
	}
	for at := range f.header.Names {
		if !used[at] && (f.pivot == nil || !f.pivot.Reads(at)) && (f.spread == nil || f.spread.matrix == nil || !slices.Contains(f.spread.matrix.totals, at)) {
			positions = append(positions, at)
		}
	}
	return positions
}

// peek returns the next row that is not blank, or nil, and leaves it to be visited.
func (f *file) peek() [][]byte {
	for f.peekErr == nil && isBlank(f.peeked) {
		f.peeked, f.peekErr = f.reader.Next()
	}
	if f.peekErr != nil {
		return nil
	}
	return f.peeked
}

// each visits the rows that pass the filters.
func (f *file) each(visit func(cells [][]byte) error) error {
	for n := 0; ; n++ {
		if n%batch.Size == 0 && f.ctx.Err() != nil {
			return f.ctx.Err()
		}
		var cells [][]byte
		var err error
		if n == 0 && (f.peeked != nil || f.peekErr != nil) {
			cells, err = f.peeked, f.peekErr
		} else {
			cells, err = f.reader.Next()
		}
		if err != nil {
			if errors.Is(err, io.EOF) {
				return nil
			}
			return fmt.Errorf("%s: %w", f.path, err)
		}
		if f.filters != nil && f.header.Typed != nil && len(cells) > 0 {
			if err := f.uncalculated(cells); err != nil {
				return err
			}
		}
		if f.filters != nil && f.filteredOut(cells) {
			f.stats.Filtered++
		} else if err := visit(cells); err != nil {
			return err
		}
	}
}

// filteredOut leaves a row of the wrong width to be refused, since its cells may have shifted.
func (f *file) filteredOut(cells [][]byte) bool {
	return f.fits(cells) && slices.ContainsFunc(f.filters, func(x filter) bool { return (string(cell.Trim(cells[x.at])) == x.value) == x.negated })
}

// fits reports whether a row has a cell for each header and nothing beyond them.
func (f *file) fits(cells [][]byte) bool {
	width := len(f.header.Names)
	return len(cells) == width || (len(cells) > width && isBlank(cells[width:]))
}

func isBlank(cells [][]byte) bool {
	return !slices.ContainsFunc(cells, func(text []byte) bool { return len(cell.Trim(text)) > 0 })
}

func (f *file) place() Place { return Place{f.path, f.header.Unit, f.reader.Line()} }

// columnName is the header at a position, or the position if a message cannot quote the header.
func (f *file) columnName(at int) string {
	if name := f.header.Names[at]; name != "" && !strings.ContainsAny(name, "\r\n") {
		return name
	}
	return fmt.Sprintf("#%d", at+1)
}

// badValue describes what is wrong with a cell.
func (f *file) badValue(x *field, text []byte, problem error) *RowError {
	e := &RowError{Place: f.place(), Value: string(text), Problem: problem.Error(), Remedy: cmp.Or(x.remedy, correctIt)}
	if x.at == inHeader {
		e.Column, e.Problem, e.stops = f.columnName(f.spread.amount.at), "in the header "+e.Problem, true
	} else {
		e.Column = f.columnName(x.at)
	}
	if f.pivot != nil {
		e.Line = f.pivot.LineOf(x.at)
	}
	switch formula, uncalculated := table.Uncalculated(text); {
	case uncalculated:
		e.Value, e.Problem, e.Remedy = string(formula), notCalculated, table.Recalculate
	case table.IsNested(text):
		e.Remedy = "if the rows are nested, " + table.Flatten
	case errors.Is(problem, errOtherDate):
		e.Remedy, e.stops = "leave --date out, or load this file apart", true
	case errors.Is(problem, money.ErrMixed):
		e.stops = true
	case x.remedy != "" && (x.Type != fact.Date || !mayHoldDate(text)):
	case x.at >= 0 && (errors.Is(problem, batch.ErrTotalCode) || errors.Is(problem, batch.ErrNoCode)):
		e.Remedy = "correct the file, or leave such rows out with " + whereNot(e.Column, e.Value)
	case errors.Is(problem, cell.ErrDate) || (errors.Is(problem, cell.ErrClock) && f.rules.Layout == nil):
		e.Remedy = "correct the file, or give its layout with --date-format, such as %d%m%Y, %H.%M or unix"
	}
	return e
}
