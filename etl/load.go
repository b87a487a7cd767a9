// Package etl moves files into and out of the warehouse, loads queries from PostgreSQL and Spark, and writes the synthetic archive.
//
// Of Sismo it may import its own subpackages, schema and schema/bulk: never analytics, reports or templates.
package etl

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"slices"

	"sismo/etl/internal/cell"
	"sismo/etl/internal/convert"
	"sismo/etl/internal/fact"
	"sismo/etl/internal/ledger"
	"sismo/etl/plural"
	"sismo/schema"
)

// LoadOptions are the choices of one run, as opposed to the facts about files that a Source holds.
type LoadOptions struct {
	// Progress, if set, is told how many of the bytes of all files are done, or of a query's rows. It is called on Load's goroutine.
	Progress func(done, total int64)
	// DryRun does all the work of the load, describes it in the result's Preview, and keeps none of it.
	DryRun bool
	// Settings, if not nil, stand in for those of the warehouse.
	Settings schema.Settings
}

// Load reads the files of a source into its fact table, in one transaction: after an error the
// warehouse is as it was.
//
// Content that is already loaded is passed over. A changed file replaces its own earlier rows for
// the dates that it now holds. A file that brings a date which another file covers is an error,
// unless the source says Replace or Append. So is a file that gives the same rows as another.
//
// Each date of a query counts as a file. Only a source with a query opens a connection. It also lowers the engine's
// memory limit at times, as [schema.Warehouse.WithoutCache] does, so run no other SQL on w meanwhile.
func Load(ctx context.Context, w *schema.Warehouse, src Source, o LoadOptions) (LoadResult, error) {
	rules, err := src.rules()
	if err != nil {
		return LoadResult{}, err
	}
	if o.Settings == nil {
		o.Settings = w.Settings()
	}
	if err := setCalendar(&rules, o.Settings); err != nil {
		return LoadResult{}, err
	}
	rules.Preview = o.DryRun
	l := &loader{w: w, rules: rules, found: &finder{}, report: o.Progress, dates: map[int64]bool{}, result: LoadResult{Table: src.Table, dryRun: o.DryRun}}
	if src.Query == "" {
		l.found, err = findInputs(src.Paths)
	} else if l.query, err = openQuery(ctx, src, rules); err == nil {
		defer l.query.Close()
	}
	if err != nil {
		return LoadResult{}, cmp.Or(ctx.Err(), err)
	}
	tx, err := w.Begin(ctx)
	if err != nil {
		return LoadResult{}, err
	}
	defer tx.Rollback()

	choices := ledger.Options{
		Mode: src.mode(), KeepRepeats: src.KeepRepeats, Exists: mayExist, Covers: l.found.covers, Memo: w.Memo(),
		DropOldDates: src.DropOldDates || (l.query != nil && l.query.Dating.Column >= 0), // no version of a date has other dates
		Hash: func(path string) string {
			sum, _ := hashFile(ctx, path)
			return sum
		},
		Outdated: func(f *ledger.File) bool { return isOutdated(rules, f, f.Settings) },
	}
	if choices.Warehouse, err = filepath.Abs(w.Path()); err != nil {
		return LoadResult{}, err
	}
	if err := l.run(ctx, tx, choices); err != nil {
		return LoadResult{Preview: l.result.Preview}, cmp.Or(ctx.Err(), err) // an interruption is no fault of the file
	}
	if o.DryRun {
		l.result.LoadID = 0
	} else if l.result.Files > 0 || l.ledger.Amended() {
		if err := tx.Commit(); err != nil {
			return LoadResult{}, err
		}
	}
	return l.result, nil
}

func (s Source) mode() ledger.Mode {
	switch {
	case s.Replace:
		return ledger.Replace
	case s.Append:
		return ledger.Append
	}
	return ledger.Refuse
}

// loader is the state of one load.
type loader struct {
	w         *schema.Warehouse
	rules     convert.Rules
	found     *finder
	query     *query // nil in a load of files
	ledger    *ledger.Ledger
	converter *convert.Converter

	report      func(done, total int64)
	done, total int64

	passed   int
	tally    tally
	dates    map[int64]bool
	filtered int64
	rowless  []string
	remarks  []string
	result   LoadResult
}

func (l *loader) run(ctx context.Context, tx *schema.Tx, choices ledger.Options) (err error) {
	var names []string
	for _, in := range l.found.inputs {
		names, l.total = append(names, in.name), l.total+in.size
	}
	again := &rereader{rules: l.rules, db: l.w.DB(), names: names, converters: map[bool]*convert.Converter{}}
	choices.Reread = func(f *ledger.File, skipBadRows bool, visit func([]any)) error {
		return again.read(ctx, f, skipBadRows, visit)
	}
	if l.ledger, err = ledger.Open(ctx, tx, l.rules.Table, choices); err != nil {
		return err
	}
	err = l.appendBatches(ctx, tx, func(sink convert.Sink) error {
		l.converter = convert.New(l.rules, l.w.DB(), names, sink)
		defer func() { l.result.Preview = l.converter.Previews() }()
		read := l.readFiles
		if l.query != nil {
			read = l.readQuery
		}
		if err := read(ctx); err != nil {
			return err
		}
		return l.converter.Flush()
	})
	if err != nil {
		return err
	}
	if err := l.describe(); err != nil {
		return err
	}
	if l.result.Files > 0 {
		if err := l.record(ctx, tx); err != nil {
			return err
		}
	}
	review, err := l.ledger.Review(ctx)
	r := &l.result
	r.Unchanged, r.Incomplete, r.Misread = review.Unchanged, review.Incomplete, review.Misread
	r.notes, r.others = append(r.notes, review.Notes...), l.ledger.Others()
	r.Warnings = slices.Concat(r.Warnings, firstFew(l.remarks), firstFew(review.Warnings))
	switch skipped := review.Skipped; {
	case skipped.Rows == 0:
	case l.rules.SkipBadRows: // the user expects some, and a warning would keep a nightly run from ever being idle
		r.notes = append(r.notes, plural.Count(skipped.Rows, "bad row")+" skipped earlier (see the table rejected_rows)")
	default:
		r.Warnings = append(r.Warnings, lackingBadRows(skipped))
	}
	return err
}

// lackingBadRows reminds of the bad rows that earlier loads skipped.
func lackingBadRows(s ledger.Skipped) string {
	return fmt.Sprintf("an earlier load skipped %s of %s, which no total includes; see the table rejected_rows, correct the source and load it again",
		plural.Count(s.Rows, "bad row"), fact.List(slices.Compact(s.Paths)))
}

// firstFew shortens a list of remarks about single files. Remarks that end alike are of one kind, and no kind hides another.
func firstFew(remarks []string) (few []string) {
	const shown, ending = 5, 20
	counts := map[string]int{}
	for _, remark := range remarks {
		kind := remark[max(len(remark)-ending, 0):]
		if counts[kind]++; counts[kind] <= shown && len(few) < 3*shown {
			few = append(few, remark)
		}
	}
	if more := len(remarks) - len(few); more > 0 {
		few = append(few, "likewise for "+plural.Count(more, "more file"))
	}
	return few
}

// record checks the new rows against what was read and what the warehouse held, and enters the load in the ledger.
func (l *loader) record(ctx context.Context, tx *schema.Tx) error {
	if err := l.sparingly(ctx, func() error { return l.tally.reconcile(ctx, tx, l.rules.Table, l.ledger.NewRows()) }); err != nil {
		return err
	}
	closed, err := l.ledger.Close(ctx)
	switch advice := l.converter.ItemAdvice(); {
	case err != nil && advice != "":
		return fmt.Errorf("%w; but %s", err, advice)
	case err != nil:
		return err
	case advice != "" && closed.Replaced > 0 && l.ledger.Mode == ledger.Replace:
		l.result.Warnings = append(l.result.Warnings, advice)
	}
	l.result.LoadID, l.result.Rows, l.result.Replaced = closed.LoadID, closed.Rows, closed.Replaced
	if err := l.checkRepeats(ctx); err != nil {
		return err
	}
	if err := l.checkAffiliations(ctx, tx); err != nil {
		return err
	}
	if err := l.checkCodes(ctx, tx); err != nil || !l.rules.Preview {
		return err
	}
	return l.previewReplaced(ctx)
}

// previewReplaced says which earlier files lose rows to this load.
func (l *loader) previewReplaced(ctx context.Context) error {
	paths, counts, err := l.ledger.Losers(ctx)
	for i, path := range paths {
		l.result.Preview = append(l.result.Preview, fmt.Sprintf("Would replace %s from %s", plural.Count(counts[i], "row"), path))
	}
	return err
}

func (l *loader) progress(intoFile int64) {
	if l.report != nil {
		l.report(l.done+intoFile, l.total)
	}
}

// describe completes the result from what was read. It fails if the source gives no rows at all.
func (l *loader) describe() error {
	r := &l.result
	var first *convert.RowError
	if r.Rejected, first = l.converter.Rejected(); r.Rejected > 0 && l.tally.rows == 0 && (l.query == nil || l.passed == 0) {
		return fmt.Errorf("every row is bad, so nothing was loaded: %w", first)
	}
	r.datedByName = l.converter.Named() > 0
	if r.Rows = l.tally.rows; r.Rows == 0 && l.passed == 0 && r.dropped == nil {
		if l.filtered > 0 {
			return fmt.Errorf("none of the %s meets %s; check the value", plural.Count(l.filtered, "row"), selection(l.rules))
		}
		if l.query != nil {
			return l.query.noRows()
		}
		return fmt.Errorf("there are no rows in %s; check that the export is complete", fact.List(l.rowless))
	}
	if dates := slices.Sorted(maps.Keys(l.dates)); len(dates) > 0 {
		r.Dates, r.First, r.Last = len(dates), cell.Time(dates[0]), cell.Time(dates[len(dates)-1])
	}
	r.Warnings = l.converter.Warnings()
	if len(l.rowless) > 0 {
		r.Warnings = append(r.Warnings, "no rows in "+fact.List(l.rowless))
	}
	if len(l.found.passed) > 0 {
		r.Warnings = append(r.Warnings, "not read, because not named like files of data: "+fact.List(l.found.passed))
	}
	return nil
}
