package ledger

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"sismo/etl/internal/cell"
	"sismo/etl/plural"
	"sismo/schema/bulk"
)

// Review says where the table differs from what a first load of the same files would leave.
type Review struct {
	// These count the files that were passed over: those whose rows are all in the table, those that lack some,
	// and those of which an earlier release made other rows.
	Unchanged, Incomplete, Misread int
	// Skipped are the bad rows that those files lack.
	Skipped Skipped
	// Warnings each have a remedy. Notes are phrases about what is likely as it should be.
	Warnings, Notes []string
}

func (l *Ledger) warn(format string, args ...any) {
	l.review.Warnings = append(l.review.Warnings, fmt.Sprintf(format, args...))
}

// Review looks at the files of the load once all is done.
func (l *Ledger) Review(ctx context.Context) (Review, error) {
	for id := range l.replacers {
		if l.present[id] {
			if err := l.countStanding(ctx); err != nil {
				return Review{}, err
			}
			break
		}
	}
	losses, err := l.losses(ctx, l.passed)
	if err != nil {
		return Review{}, err
	}
	var copies []string
	for _, f := range l.passed {
		if lost := losses[f]; lost != nil {
			l.review.Incomplete++
			l.warn("%s", lost.describe(f))
			continue
		} else if warning := l.byContent[f.content()].misreading(f.Name); warning != "" {
			l.review.Misread++
			l.warn("%s", warning)
			continue
		}
		l.review.Unchanged++
		if same := l.byContent[f.content()]; same.Path != f.Path && same.Rows > 0 && (l.offered[same.Path] != nil || len(l.offered) == 1) {
			copies = append(copies, fmt.Sprintf("%s has the same content as %s, and was not loaded again", f.Name, same.Name))
		}
	}
	if err = l.reviewOldDates(ctx); err == nil {
		err = l.reviewGone(ctx)
	}
	if err == nil && len(l.present) > 0 {
		l.review.Skipped, err = l.skippedIn(ctx, func(id int64) bool { return l.present[id] })
	}
	l.review.Warnings = append(l.review.Warnings, copies...)
	return l.review, err
}

// reviewOldDates names the dates that only earlier versions of the load's files hold.
func (l *Ledger) reviewOldDates(ctx context.Context) error {
	files := slices.Concat(l.added, l.passed)
	var ids []int64
	for _, f := range files {
		for _, v := range l.olderVersions(f) {
			ids = append(ids, v.ID)
		}
	}
	if ids == nil {
		return nil
	}
	var holders, days []int64
	query := fmt.Sprintf("SELECT DISTINCT file_id, %s FROM %s o WHERE file_id IN %s ORDER BY ALL", l.day(), l.table.Name, list(ids))
	if err := bulk.Read(ctx, l.tx.Conn, query, &holders, &days); err != nil {
		return err
	}
	kept, quiet := map[int64][]int64{}, map[int64]bool{}
	for i, id := range holders {
		kept[id] = append(kept[id], days[i])
	}
	for _, f := range files {
		older := l.olderVersions(f)
		var all []int64
		for _, v := range older {
			all = append(all, kept[v.ID]...)
		}
		if all == nil {
			continue
		}
		previous := older[len(older)-1]
		switch own := kept[previous.ID]; {
		case l.table.Index("date") < 0:
			l.warn("%s has no rows, and those of its earlier version stay; to drop them, give --drop-old-dates", f.Name)
		case f.passed || own == nil || movesOn(f, previous, own):
			for _, day := range all {
				quiet[day] = true
			}
		case len(own) == len(all):
			l.warn("%s no longer holds %s, but the rows that its earlier version gave stay; to drop them, load it again with --drop-old-dates",
				f.Name, SomeDates(own))
		default:
			l.warn(`%s no longer holds %s, but the rows that its last version gave stay; to drop them, run sismo sql --write "DELETE FROM %s WHERE file_id = %d"`+
				" (--drop-old-dates would drop %s of older versions too)", f.Name, SomeDates(own), l.table.Name, previous.ID, plural.Count(len(all)-len(own), "date"))
		}
	}
	if len(quiet) > 0 {
		l.review.Notes = append(l.review.Notes,
			fmt.Sprintf("earlier versions still give %s (--drop-old-dates drops such dates)", SomeDates(slices.Sorted(maps.Keys(quiet)))))
	}
	return nil
}

// reviewGone names the files that have left the folders of the load, and whose rows stay. An archive that is thinned out is no fault.
func (l *Ledger) reviewGone(ctx context.Context) error {
	var ids []int64
	for _, old := range l.earlierFiles {
		if l.offered[old.Path] == nil && !l.present[old.ID] && l.Covers(old.Path) && !l.Exists(old.Path) {
			ids = append(ids, old.ID)
		}
	}
	holders, err := l.holders(ctx, ids)
	if err != nil || len(holders) == 0 {
		return err
	}
	last, paths := l.byID[holders[len(holders)-1]].Path, map[string]bool{}
	var own []int64
	for _, id := range holders {
		if paths[l.byID[id].Path] = true; l.byID[id].Path == last {
			own = append(own, id)
		}
	}
	note := fmt.Sprintf(`%s is gone, and its rows stay (sismo sql --write "DELETE FROM %s WHERE file_id IN %s" drops them)`, last, l.table.Name, list(own))
	if len(paths) > 1 {
		note += ", likewise for " + plural.Count(len(paths)-1, "more file")
	}
	l.review.Notes = append(l.review.Notes, note)
	return nil
}

// olderVersions lists the earlier files at the path of one of this load that had other bytes, and that no file of the load stands for.
func (l *Ledger) olderVersions(f *File) []*File {
	return slices.DeleteFunc(slices.Clone(l.versions[f.Identity]), func(v *File) bool { return v.SHA256 == f.SHA256 || l.present[v.ID] })
}

// longestStep is how many days may part two deliveries under one name: a half-year, with room to spare. A wrong year gives more.
const longestStep = 200

// movesOn reports whether a file looks like the next delivery under a reused name, and not like a correction.
func movesOn(f, previous *File, kept []int64) bool {
	last := kept[len(kept)-1]
	return f.Rows > 0 && f.Last > previous.Last && last < f.First && f.First-last <= longestStep
}

// SomeDates names sorted dates, or if they are many the first and the last few.
func SomeDates(days []int64) string {
	const ends = 3
	var names []string
	for i, day := range days {
		if i < ends || i >= len(days)-ends {
			names = append(names, cell.FormatDate(day))
		} else if i == ends {
			names = append(names, plural.Count(len(days)-2*ends, "more date"))
		}
	}
	return strings.Join(names, ", ")
}
