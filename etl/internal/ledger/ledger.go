// Package ledger remembers which files a warehouse holds, and decides what a new load replaces.
//
// Nothing is thrown away. A load's own rows carry the ids of its files, and the rows that it
// replaced are in replaced_rows under its id, so it can be reversed exactly. No other package writes
// loads, loaded_files, replaced_rows, rejected_rows or loaded_codes.
//
// Of Sismo it may import only cell, fact, plural, schema and schema/bulk.
package ledger

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"sismo/etl/internal/fact"
	"sismo/schema"
	"sismo/schema/bulk"
)

// Mode says what a file does to the rows that other files gave for its dates.
type Mode int

// The modes of a load.
const (
	Refuse Mode = iota
	Replace
	Append
)

// Identity tells one file from another, whatever its content.
type Identity struct {
	// Path is absolute, or for one date of a query, which counts as a file, a URL that holds no secret.
	Path string
	// Selection says which part of the file is read.
	Selection string
}

// part words the selection.
func (i Identity) part() string {
	if i.Selection == "" {
		return "whole"
	}
	return "with " + i.Selection
}

// File is one version of a file.
type File struct {
	Identity
	ID, LoadID int64
	// Name is the path as messages give it.
	Name string
	// Reading holds the options that decide what values the bytes give.
	Reading string
	// Settings are those that decided its dates and times. They are empty if the ledger was not told.
	Settings string
	SHA256   string
	// Bytes is its size: for a date of a query, its count of rows on the server.
	Bytes int64
	Rows  int64
	// Total is NaN for a table without amounts.
	Total float64
	// Dates are known only for the files of this load.
	Dates map[int64]bool
	// First and Last are its earliest and latest dates, or bulk.Null.
	First, Last int64

	relative string
	// recheck is what a second reading of a file of format 2 gave, and refusal the error if this load has met one.
	recheck, refusal string
	// moved says that this load has found an earlier file at another path.
	moved bool
	// passed says that a file of this load needs no reading.
	passed bool
	// renews is the earlier file whose content a file of this load gives once more.
	renews *File
	// entitled says that it does so by right, and so takes nothing from the files that it stood beside.
	entitled bool
}

var setFlag = regexp.MustCompile(` ?--set \S+`)

// content is what makes two files give the same rows, under the same settings.
type content struct{ sha256, selection, reading string }

func (f *File) content() content {
	return content{f.SHA256, f.Selection, strings.TrimSpace(setFlag.ReplaceAllString(f.Reading, ""))}
}

// readAs reports whether two files were read with the same options, as the files of one load are.
func (f *File) readAs(g *File) bool {
	return f.Selection == g.Selection && f.content().reading == g.content().reading
}

// overlaps reports whether the spans of two files meet. Without dates they always do.
func (f *File) overlaps(g *File) bool {
	return f.First == bulk.Null || g.First == bulk.Null || (f.First <= g.Last && g.First <= f.Last)
}

// Options are the choices of a load, and what the ledger must know of the world.
type Options struct {
	Mode Mode
	// DropOldDates lets a file replace its earlier versions whole.
	DropOldDates bool
	// KeepRepeats lets two files give the same rows.
	KeepRepeats bool
	// Warehouse is the absolute path of the warehouse.
	Warehouse string
	// Memo, if not nil, carries counts of rows from one run to the next.
	Memo *schema.Memo
	// Exists reports whether there is a file at a path. Of a URL it always does.
	Exists func(path string) bool
	// Hash returns the SHA-256 of the file at a path, or nothing if it cannot be read.
	Hash func(path string) string
	// Covers reports whether the folders and patterns of the load would take in a file at a path.
	Covers func(path string) bool
	// Outdated reports whether the Settings of an earlier file differ from those in force.
	Outdated func(*File) bool
	// Reread gives visit the rows of a file of the load, as the table's columns and then file_id, and adds none to the table.
	Reread func(f *File, skipBadRows bool, visit func(columns []any)) error
}

// Ledger is the record of one fact table, during one load. The order of calls is Open, Offer, then Holds and Add
// for each file, Close and CheckDoubles if any was added, and Review.
type Ledger struct {
	Options
	tx    *schema.Tx
	table *fact.Table

	earlierFiles []*File // by id
	byID         map[int64]*File
	byContent    map[content]*File    // the latest
	versions     map[Identity][]*File // the earlier ones, by id
	sizes        map[int64]bool
	// standing counts the rows of each earlier file that the table still has, from the id oldest on. It is nil until needed.
	standing map[int64]int64
	oldest   int64

	// offered are the files of this load by path, changed or not, and passed those that need no reading.
	offered map[string]*File
	passed  []*File
	// present marks the earlier files that the passed ones stand for.
	present map[int64]bool
	// rechecked are the earlier files that were compared with their rows, and allRows the table, if that needed it.
	rechecked []*File
	allRows   *fingerprint

	loadID, firstID int64
	added           []*File
	replacers       map[int64]int64 // by the id of the file replaced
	replaced        int64
	hasRejects      bool
	amended         bool
	// sharers are the files that hold each date of this load, once it is done.
	sharers  map[int64][]int64
	sketches map[holding]uint64
	review   Review
}

// Files reads the record of a table, in the order of loading.
func Files(ctx context.Context, conn *sql.Conn, table string) ([]*File, error) {
	var ids, loads, sizes, rows, firsts, lasts []int64
	var paths, relatives, selections, readings, settings, rechecks, hashes []string
	err := bulk.Read(ctx, conn, `SELECT file_id, load_id, bytes, row_count, first_date, last_date,
			path, relative_path, selection, reading, settings, recheck, sha256
		FROM loaded_files WHERE table_name = `+schema.Literal(table),
		&ids, &loads, &sizes, &rows, &firsts, &lasts, &paths, &relatives, &selections, &readings, &settings, &rechecks, &hashes)
	if err != nil {
		return nil, err
	}
	files := make([]*File, len(ids))
	for i, id := range ids {
		files[i] = &File{
			Identity: Identity{paths[i], selections[i]}, ID: id, Name: paths[i], Reading: readings[i], Settings: settings[i],
			SHA256: hashes[i], Bytes: sizes[i], Rows: rows[i], First: firsts[i], Last: lasts[i], LoadID: loads[i], relative: relatives[i], recheck: rechecks[i],
		}
	}
	slices.SortFunc(files, func(a, b *File) int { return cmp.Compare(a.ID, b.ID) }) // the engine takes longer to set up a sort
	return files, nil
}

// Open reads the record of a table, for a load.
func Open(ctx context.Context, tx *schema.Tx, table *fact.Table, o Options) (*Ledger, error) {
	l := &Ledger{
		Options: o, tx: tx, table: table, offered: map[string]*File{}, present: map[int64]bool{}, byID: map[int64]*File{},
		byContent: map[content]*File{}, sizes: map[int64]bool{}, replacers: map[int64]int64{}, sketches: map[holding]uint64{},
	}
	err := tx.QueryRowContext(ctx, "SELECT coalesce(max(load_id), 0) + 1, greatest(max(file_id), 0) + 1 FROM loaded_files").Scan(&l.loadID, &l.firstID)
	if err == nil { // rows may outlast their record; the bound lets the engine pass over all others
		query := fmt.Sprintf("SELECT coalesce(max(file_id) + 1, %d) FROM %s WHERE file_id >= %[1]d", l.firstID, table.Name)
		err = tx.QueryRowContext(ctx, query).Scan(&l.firstID)
	}
	if err != nil {
		return nil, err
	}
	l.earlierFiles, err = Files(ctx, tx.Conn, table.Name)
	for _, f := range l.earlierFiles {
		l.remember(f)
	}
	l.indexVersions()
	return l, err
}

func (l *Ledger) remember(f *File) {
	l.byID[f.ID], l.byContent[f.content()], l.sizes[f.Bytes] = f, f, true
}

func (l *Ledger) indexVersions() {
	l.versions = map[Identity][]*File{}
	for _, f := range l.earlierFiles {
		l.versions[f.Identity] = append(l.versions[f.Identity], f)
	}
}

// isLatest reports whether no earlier load has read a newer version of an earlier file.
func (l *Ledger) isLatest(f *File) bool { return l.Latest(f).SHA256 == f.SHA256 }

// byDate reports whether a date's rows belong together. Lists of events and institutions gather from many files; only their keys can clash.
func (l *Ledger) byDate() bool { return l.table.Name != "events" && l.table.Index("date") >= 0 }

// MayHold reports whether a file of this size could be one already loaded. If not, it need not be hashed before it is read.
func (l *Ledger) MayHold(size int64) bool { return l.sizes[size] }

// HasVersion reports whether an earlier load has read a file at the same path.
func (l *Ledger) HasVersion(f *File) bool { return l.versions[f.Identity] != nil }

// NextID returns the id for the rows of the next file to be added.
func (l *Ledger) NextID() int64 { return l.firstID + int64(len(l.added)) }

// Add enters a file whose rows were marked with NextID.
func (l *Ledger) Add(f *File) {
	f.ID, f.LoadID, f.relative = l.NextID(), l.loadID, l.relativePath(f.Path)
	l.added = append(l.added, f)
	l.remember(f)
}

// NewRows returns the SQL condition for the rows of this load.
func (l *Ledger) NewRows() string { return fmt.Sprintf("file_id >= %d", l.firstID) }

// Closed says what a load came to.
type Closed struct {
	LoadID int64
	// Rows leaves out the rows that another file of the load gave too.
	Rows, Replaced int64
}

// Close takes out the rows that the added files replace and records the load. The rows of those files must be in the table.
func (l *Ledger) Close(ctx context.Context) (Closed, error) {
	repeated, err := l.setRepeatsAside(ctx)
	if err != nil {
		return Closed{}, err
	}
	for _, step := range []func(context.Context) error{l.replaceDates, l.replaceKeys, l.handOverKeys} {
		if err := step(ctx); err != nil {
			return Closed{}, err
		}
	}
	c := Closed{LoadID: l.loadID, Rows: -repeated, Replaced: l.replaced}
	for _, f := range l.added {
		c.Rows += f.Rows
	}
	return c, l.record(ctx, c)
}

func (l *Ledger) record(ctx context.Context, c Closed) error {
	_, err := l.tx.ExecContext(ctx, "INSERT INTO loads (load_id, loaded_at, table_name, rows_added, rows_replaced) VALUES (?, ?::TIMESTAMP, ?, ?, ?)",
		l.loadID, time.Now().UTC().Format(time.DateTime), l.table.Name, c.Rows, c.Replaced)
	if err != nil {
		return err
	}
	if len(l.replacers) > 0 {
		var pairs [][2]int64
		for old, replacer := range l.replacers {
			pairs = append(pairs, [2]int64{old, replacer})
		}
		_, err = l.tx.ExecContext(ctx, "UPDATE loaded_files SET replaced_by = b FROM "+values(pairs)+" WHERE file_id = a AND replaced_by IS NULL")
		if err != nil {
			return err
		}
	}
	if l.hasRejects {
		if _, err := l.tx.ExecContext(ctx, "UPDATE rejected_rows SET load_id = ? WHERE load_id IS NULL", l.loadID); err != nil {
			return err
		}
	}
	return l.recordFiles()
}

func (l *Ledger) recordFiles() error {
	n := len(l.added)
	ints, texts := func() []int64 { return make([]int64, n) }, func() []string { return make([]string, n) }
	ids, sizes, rows, firsts, lasts, dates := ints(), ints(), ints(), ints(), ints(), ints()
	paths, relatives, selections, readings, settings, hashes := texts(), texts(), texts(), texts(), texts(), texts()
	totals := make([]float64, n)
	for i, f := range l.added {
		ids[i], sizes[i], rows[i], totals[i], firsts[i], lasts[i], dates[i] = f.ID, f.Bytes, f.Rows, f.Total, f.First, f.Last, int64(len(f.Dates))
		paths[i], relatives[i], selections[i], readings[i], settings[i], hashes[i] = f.Path, f.relative, f.Selection, f.Reading, f.Settings, f.SHA256
	}
	appender, err := bulk.NewAppender(l.tx.Conn, "loaded_files", "file_id", "load_id", "table_name", "path", "relative_path", "selection",
		"reading", "settings", "sha256", "bytes", "row_count", "total", "first_date", "last_date", "date_count")
	if err != nil {
		return err
	}
	err = appender.Append(ids, slices.Repeat([]int64{l.loadID}, n), slices.Repeat([]string{l.table.Name}, n), paths, relatives, selections,
		readings, settings, hashes, sizes, rows, totals, firsts, lasts, dates)
	return errors.Join(err, appender.Close())
}
