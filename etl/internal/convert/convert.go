// Package convert turns the rows of files into batches of a fact table's columns.
//
// It reads each file once. Only on meeting a cell with two readings, such as 12.500, does it look
// ahead for one that shows the convention: first in that file, then in all the files of the load.
//
// Of Sismo it may import only batch, cell, fact, money, shape, sums, table, plural and schema/bulk.
package convert

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"time"

	"sismo/etl/internal/batch"
	"sismo/etl/internal/cell"
	"sismo/etl/internal/fact"
	"sismo/etl/internal/money"
	"sismo/etl/internal/shape"
	"sismo/etl/internal/sums"
	"sismo/etl/internal/table"
)

// Style is how a file writes numbers and dates. A zero field is not known.
type Style struct {
	Mark  cell.Mark
	Order cell.Order
	// Months says that six digits are a year and a month, and Packed that times of digits have lost their leading zeros.
	Months, Packed bool
}

// Rules say how to read the files of a load.
type Rules struct {
	Table *fact.Table
	// Map gives headers to columns, and Where the values that rows must have under some headers.
	Map, Where map[string]string
	// WhereNot gives the values that rows must not have under some headers.
	WhereNot map[string][]string
	// Scale, unless 0, multiplies amounts, and overrules what their headers say of their unit.
	Scale float64
	// Unit is the unit of the warehouse's amounts, in the user's words.
	Unit string
	// Layout, if set, is how dates or times are written.
	Layout *cell.Layout
	// Zone, if set, is the zone into which times that state their own are turned.
	Zone *time.Location
	// Date, if set, is the date of every row, in days from 1970-01-01.
	Date *int64
	// Style is what the user has stated. A cell that contradicts it is a bad value.
	Style Style
	// DayStart is when a business day of payments opens on the one before, in microseconds from midnight.
	DayStart int64
	// Holidays are the weekdays that are not business days.
	Holidays map[int64]bool
	// Threshold is the amount from which a payment is large, as a plain decimal number. It bears only on a server's sums.
	Threshold string
	// Matrix, if set, says that the files are square matrices, and what their rows are.
	Matrix shape.Side
	// Items and Values, if set, are the headers of the names and values in a file with one balance-sheet item per row.
	Items, Values string
	// Format holds what the user has stated of sheet, encoding and delimiter.
	Format table.Options
	// SkipBadRows sets bad rows aside in their batch, where they would stop the load.
	SkipBadRows bool
	// Preview keeps a description of how each file was read.
	Preview bool
	// Dating, if set, is Converter.Dating for the load that these rules govern.
	Dating func(path string) Dating
}

// Sink takes a full batch and returns an empty one.
type Sink func(*batch.Batch) (*batch.Batch, error)

// Stats describe the rows taken from one file.
type Stats struct {
	Rows  int64
	Total batch.Total
	// Dates are the distinct values of the date column.
	Dates map[int64]bool
	// Filtered counts the rows that Rules.Where left out.
	Filtered int64
	// Rejected counts the bad rows set aside.
	Rejected int64
	// Named says that the date came from the file's name.
	Named bool
	// Stamped says that timestamps gave business dates, and Zoned that some time stated its zone. Settings bear on both.
	Stamped, Zoned bool
}

// Converter reads the files of one load, one after another.
type Converter struct {
	rules   Rules
	matcher *fact.Matcher
	db      *sql.DB
	paths   []string
	batch   *batch.Batch
	sink    Sink
	codes   batch.Dictionary
	keys    map[string]keyedRow
	labels  map[string]string // kinds, by how they were written
	shown   [conventions]*consensus
	notes   notes

	units      *money.Units
	dimensions sums.Dimensions
	sightings  map[sighting]trials

	itemAdvice    string
	nameOrder     *cell.Order
	named         int
	rejected      int64
	firstRejected *RowError
	previews      []string
}

// New returns a converter for a load of the given files, which all count as evidence of its style.
func New(rules Rules, db *sql.DB, paths []string, sink Sink) *Converter {
	headers := rules.Map
	if rules.Items != "" {
		_, headers = shape.SplitMap(rules.Table, rules.Map)
	}
	c := &Converter{
		rules: rules, matcher: fact.NewMatcher(rules.Table, headers), db: db, paths: paths,
		batch: batch.New(rules.Table), sink: sink, keys: map[string]keyedRow{}, labels: map[string]string{},
		codes: batch.Dictionary{Index: map[string]int32{}}, sightings: map[sighting]trials{},
	}
	c.units = money.New(money.Rules{Unit: rules.Unit, Scale: rules.Scale, Map: rules.Map, LoadAgain: c.loadAgain(), Warn: c.notes.say})
	return c
}

// File converts one file, marking its rows with id and copying its bytes to tee.
// An error names the file. It wraps table.ErrEmpty if the file has not even a header.
func (c *Converter) File(ctx context.Context, path string, id int64, tee io.Writer) (Stats, error) {
	f, err := c.open(ctx, path, tee)
	if err != nil {
		return Stats{}, err
	}
	return f.read(id)
}

// read converts an open file to its end, and closes it.
func (f *file) read(id int64) (_ Stats, err error) {
	defer func() { err = errors.Join(err, f.reader.Close()) }()
	c, path := f.Converter, f.path
	f.id = id
	if err := f.readUnits(); err != nil {
		return Stats{}, fmt.Errorf("%s: %w", path, err)
	}
	f.bindDimensions()
	c.notes.unused, c.notes.unusedItems = union(c.notes.unused, f.unused()), union(c.notes.unusedItems, f.unusedItems)
	for _, warning := range f.warnings {
		c.notes.say(warning)
	}
	for _, row := range f.misfits {
		if err := f.reject(row.err, row.cells); err != nil {
			return Stats{}, err
		}
	}
	if line := f.header.DataAbove; line > 0 {
		c.notes.add(dataAbove, Place{path, f.header.Unit, line}.String())
	}
	if f.stats.Named {
		c.named++
	}
	if f.spread == nil {
		err = f.each(f.take)
	} else if err = f.each(f.takeSpread); err == nil && f.spread.matrix != nil {
		err = f.closeMatrix()
	}
	if f.warnOfWholes(); err == nil {
		err = f.refuseDimensions()
	}
	if c.rules.Preview {
		c.previews = append(c.previews, f.preview(err == nil))
	}
	return f.stats, err
}

// Codes lists the institution codes met so far.
func (c *Converter) Codes() []string { return c.codes.Words }

// Named counts the files so far whose date came from their name.
func (c *Converter) Named() int { return c.named }

// ItemAdvice says what replacing would lose, if the last file had one balance-sheet item per row and only one was read.
func (c *Converter) ItemAdvice() string { return c.itemAdvice }

// Flush passes on the rows converted so far.
func (c *Converter) Flush() (err error) {
	c.batch.Words = c.codes.Words
	c.batch, err = c.sink(c.batch)
	return err
}

func (c *Converter) open(ctx context.Context, path string, tee io.Writer) (*file, error) {
	o := c.options()
	if o.Tee = tee; tee != nil { // or it is only surveyed
		o.Noted = func(n table.Note) { c.noted(path, n) }
	}
	reader, err := table.Open(ctx, path, o)
	if pathErr := new(fs.PathError); errors.As(err, &pathErr) {
		return nil, fmt.Errorf("cannot read %s: %w; check the file and its permissions", path, pathErr.Err)
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	f := c.newFile(ctx, path, reader)
	return f, f.start()
}

func (c *Converter) newFile(ctx context.Context, path string, reader table.Reader) *file {
	return &file{
		Converter: c, ctx: ctx, path: path, reader: reader, header: reader.Header(), style: c.rules.Style,
		days: map[string]cell.Date{}, stats: Stats{Dates: map[int64]bool{}},
		settledBy: [conventions]string{"from --decimal", "from --date-order"},
	}
}

// start binds the file, and closes it if that fails.
func (f *file) start() error {
	err := f.bind()
	if err == nil {
		return nil
	} else if !errors.As(err, new(placed)) {
		err = fmt.Errorf("%s: %w", f.path, err)
	}
	return errors.Join(err, f.reader.Close())
}

// Place is a row of a file.
type Place struct {
	Path string
	// Unit is what Line counts.
	Unit string
	Line int
}

// String returns the place as a message gives it.
func (p Place) String() string { return fmt.Sprintf("%s, %s %d", p.Path, p.Unit, p.Line) }

// RowError is a fault confined to one row: the rows after it could still be read.
type RowError struct {
	Place
	// Column and Value are empty if the fault is not in one cell.
	Column, Value string
	// Problem is a phrase that follows the value.
	Problem string
	Remedy  string
	// stops says that skipping the row would be a guess, since the fault may lie in another.
	stops bool
}

const correctIt = "correct the file and load it again"

func (e *RowError) Error() string { return e.fault() + "; " + e.Remedy }

func (e *RowError) fault() string {
	if e.Column == "" {
		return fmt.Sprintf("%s: %s", e.Place, e.Problem)
	}
	return fmt.Sprintf("%s, column %s: %.60q %s", e.Place, e.Column, e.Value, e.Problem)
}
