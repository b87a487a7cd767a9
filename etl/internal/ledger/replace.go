package ledger

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"sismo/etl/internal/cell"
	"sismo/etl/plural"
	"sismo/schema/bulk"
)

// In the queries below, o is an earlier row of the fact table and n is a row of this load.

// holding is the rows that one earlier file gave for one date. File 0 stands for rows from no file.
type holding struct{ file, date int64 }

// replaceVersions takes out all the rows of the earlier files that this load reads anew, and under DropOldDates of all their versions.
func (l *Ledger) replaceVersions(ctx context.Context) error {
	var ids []int64
	for _, f := range l.added {
		var olds []*File
		if l.DropOldDates {
			olds = l.olderVersions(f)
		}
		if f.renews != nil {
			olds = append(olds, f.renews)
		}
		for _, old := range olds {
			ids = append(ids, old.ID)
			l.noteReplacement(old.ID, f.ID)
		}
	}
	if ids == nil {
		return nil
	}
	return l.displace(ctx, "o.file_id IN "+list(ids))
}

// replaceDates takes out the earlier rows for the dates of this load that a new version of their
// file or the mode Replace supersedes. Under Refuse it fails if a file brings a date that another holds.
func (l *Ledger) replaceDates(ctx context.Context) error {
	incoming := map[int64][]*File{}
	l.sharers = map[int64][]int64{}
	for _, f := range l.added {
		for date := range f.Dates {
			incoming[date], l.sharers[date] = append(incoming[date], f), append(l.sharers[date], f.ID)
		}
		if f.Rows > 0 && len(f.Dates) == 0 { // a table without dates is all of one date
			incoming[0] = append(incoming[0], f)
		}
	}
	held, err := l.holdings(ctx, incoming)
	if err == nil {
		err = l.replaceVersions(ctx)
	}
	if err != nil {
		return err
	}
	c := l.contest(held, incoming)
	if err := l.findCorrections(ctx, c, incoming); err != nil {
		return err
	}
	var gone [][2]int64
	for _, h := range held {
		if successor := c.successors[h]; successor != nil {
			gone = append(gone, [2]int64{h.file, h.date})
			l.noteReplacement(h.file, successor.ID)
		} else {
			l.sharers[h.date] = append(l.sharers[h.date], h.file)
		}
	}
	if gone != nil {
		condition := fmt.Sprintf("%s AND EXISTS (FROM %s WHERE a = coalesce(o.file_id, 0) AND b = %s)", l.within(incoming), values(gone), l.day())
		if err := l.displace(ctx, condition); err != nil {
			return err
		}
	}
	if c.refusal != nil {
		return cmp.Or(l.CheckDoubles(ctx), c.refusal) // a copy is the likelier cause, and --append would not help it
	}
	return nil
}

// within is the condition for the earlier rows o in the span of the incoming dates.
func (l *Ledger) within(incoming map[int64][]*File) string {
	if l.table.Index("date") < 0 {
		return l.earlier()
	}
	return l.earlier() + " AND " + between(slices.Collect(maps.Keys(incoming)))
}

// holdings lists what the table had for the incoming dates.
func (l *Ledger) holdings(ctx context.Context, incoming map[int64][]*File) (held []holding, err error) {
	if len(incoming) == 0 {
		return nil, nil
	}
	var files, days []int64
	query := fmt.Sprintf("SELECT DISTINCT coalesce(o.file_id, 0), %s FROM %s o WHERE %s ORDER BY 2, 1", l.day(), l.table.Name, l.within(incoming))
	err = bulk.Read(ctx, l.tx.Conn, query, &files, &days)
	for i, file := range files {
		if incoming[days[i]] != nil {
			held = append(held, holding{file, days[i]})
		}
	}
	return held, err
}

// outcome is what becomes of the earlier rows for the dates of a load.
type outcome struct {
	// successors are the files to which holdings give way.
	successors map[holding]*File
	// doubtful are the holdings that stay beside a newcomer, unless that turns out to correct them.
	doubtful  []holding
	newcomers []int64
	refusal   error
}

// contest decides between each holding and the incoming files of its date.
func (l *Ledger) contest(held []holding, incoming map[int64][]*File) *outcome {
	type claim struct {
		Identity
		date int64
	}
	claimed := map[claim]bool{}
	for _, h := range held {
		claimed[claim{l.earlierFile(h.file).Identity, h.date}] = true
	}
	c := &outcome{successors: map[holding]*File{}}
	for _, h := range held {
		old, files := l.earlierFile(h.file), incoming[h.date]
		successor := slices.IndexFunc(files, func(f *File) bool { return f.Identity == old.Identity })
		if id := l.replacers[h.file]; id != 0 { // replaceVersions has taken it out
			c.successors[h] = l.byID[id]
			continue
		} else if successor >= 0 {
			c.successors[h] = files[successor]
			continue
		}
		newcomers := slices.DeleteFunc(slices.Clone(files), func(f *File) bool { return claimed[claim{f.Identity, h.date}] || l.stoodBeside(f, old) })
		switch {
		case !l.byDate():
		case len(newcomers) == 0:
			// The files shared this date before. They still do, unless one has changed and is to replace what the load leaves out.
			changed := slices.IndexFunc(files, func(f *File) bool { return !f.entitled })
			if changed >= 0 && l.Mode == Replace && l.offered[old.Path] == nil && !l.present[old.ID] {
				c.successors[h] = files[changed]
			}
		case l.Mode == Refuse:
			if c.refusal == nil {
				c.refusal = l.refuse(newcomers[0], old, h.date)
			}
		case l.Mode == Replace && !l.present[old.ID]:
			c.successors[h] = newcomers[0]
		case l.Mode == Replace || (old.Path != "" && l.offered[old.Path] == nil && !l.Exists(old.Path)):
			c.doubtful = append(c.doubtful, h)
			for _, f := range newcomers {
				c.newcomers = append(c.newcomers, f.ID)
			}
		}
	}
	return c
}

// stoodBeside reports whether a file that is read again had its rows in the table together with those of an earlier one.
func (l *Ledger) stoodBeside(f, old *File) bool {
	if !f.entitled {
		return false
	}
	versions := l.versions[old.Identity]
	return l.isWhole(f.renews) || (versions != nil && versions[0].LoadID <= f.renews.LoadID)
}

func (l *Ledger) refuse(f, old *File, date int64) error {
	remedy := "give --replace to replace them or --append to keep both"
	if l.present[old.ID] {
		remedy = "give --append to keep both, or if it corrects that file, leave that one out and give --replace"
	}
	source := old.Name
	if old.Path == f.Path {
		source = fmt.Sprintf("it, loaded %s and now %s", old.part(), f.part())
	}
	return fmt.Errorf("%s holds %s, for which %s already has rows from %s; %s", f.Name, cell.FormatDate(date), l.table.Name, source, remedy)
}

// findCorrections looks at the newcomers that would be added to a file of the load, or to one that has disappeared.
// Under Replace one that corrects such a file takes its place. Otherwise one that looks like a correction gets a warning.
func (l *Ledger) findCorrections(ctx context.Context, c *outcome, incoming map[int64][]*File) error {
	if c.doubtful == nil {
		return nil
	}
	dates := map[int64][]int64{}
	for _, h := range c.doubtful {
		dates[h.file] = append(dates[h.file], h.date)
	}
	oldRows := fmt.Sprintf("(FROM %s WHERE file_id IN %s)", l.table.Name, list(slices.Collect(maps.Keys(dates))))
	kept := maps.Clone(dates)
	likenesses, err := l.likenesses(ctx, oldRows, c.newcomers)
	for _, k := range likenesses {
		old, f := l.byID[k.old], l.byID[k.new]
		if l.Mode == Replace && k.corrects() {
			for _, date := range dates[k.old] {
				if slices.Contains(incoming[date], f) {
					c.successors[holding{k.old, date}] = f
				}
			}
			delete(kept, k.old)
		} else if k.restates() {
			l.warn("%s gives amounts for the same pairs and dates as %s, and they add up; "+
				"if it corrects that file, run `sismo undo`, leave that file out and give --replace", f.Name, old.Name)
		}
	}
	if l.Mode == Replace && len(kept) > 0 {
		l.review.Notes = append(l.review.Notes, fmt.Sprintf("kept the rows of %s of this load for the same dates", plural.Count(len(kept), "other file")))
	}
	return err
}

func (l *Ledger) earlier() string { return fmt.Sprintf("coalesce(o.file_id, 0) < %d", l.firstID) }

func (l *Ledger) earlierFile(id int64) *File {
	if f := l.byID[id]; f != nil {
		return f
	}
	return &File{ID: id, Name: "an SQL statement"}
}

func (l *Ledger) noteReplacement(old, replacer int64) {
	if l.replacers[old] == 0 {
		l.replacers[old] = replacer
	}
}

// displace replaces the earlier rows o that meet a condition.
func (l *Ledger) displace(ctx context.Context, condition string) error {
	count, err := l.setAside(ctx, condition)
	l.replaced += count
	return err
}

// setAside moves the rows o that meet a condition to replaced_rows, and counts them.
func (l *Ledger) setAside(ctx context.Context, condition string) (int64, error) {
	rows := l.table.Name + " o WHERE " + condition
	if _, err := l.tx.ExecContext(ctx, "INSERT INTO replaced_rows (load_id, "+l.table.Name+") SELECT ?, o FROM "+rows, l.loadID); err != nil {
		return 0, err
	}
	result, err := l.tx.ExecContext(ctx, "DELETE FROM "+rows)
	if err != nil {
		return 0, err
	}
	return result.RowsAffected()
}

// Losers returns the earlier files that this load has taken rows from, and how many from each.
func (l *Ledger) Losers(ctx context.Context) (paths []string, rows []int64, err error) {
	err = bulk.Read(ctx, l.tx.Conn, fmt.Sprintf(`SELECT coalesce(path, 'no file'), count(*) FROM %s o LEFT JOIN loaded_files USING (file_id)
		WHERE o.load_id = %d AND %s GROUP BY 1 ORDER BY 1`, replacedRows(l.table), l.loadID, l.earlier()), &paths, &rows)
	return paths, rows, err
}

// Others names the files outside this load that it has taken rows from.
func (l *Ledger) Others() (names []string) {
	for _, id := range slices.Sorted(maps.Keys(l.replacers)) {
		if old := l.byID[id]; old != nil && l.offered[old.Path] == nil && !slices.Contains(names, old.Name) {
			names = append(names, old.Name)
		}
	}
	return names
}
