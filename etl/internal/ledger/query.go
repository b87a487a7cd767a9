package ledger

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"sismo/schema/bulk"
)

// Absent lists the earlier files below a URL that still have rows in the table, but that are wanted and not among some files:
// the dates that a query no longer gives. Each is the latest version that has rows. Call it before Offer.
func (l *Ledger) Absent(ctx context.Context, below Identity, files []*File, wanted func(*File) bool) ([]*File, error) {
	given := map[string]bool{}
	for _, f := range files {
		given[f.Path] = true
	}
	var ids []int64
	for _, old := range l.earlierFiles {
		if strings.HasPrefix(old.Path, below.Path) && old.Selection == below.Selection && old.Rows > 0 && !given[old.Path] && wanted(old) {
			ids = append(ids, old.ID)
		}
	}
	holders, err := l.holders(ctx, ids)
	absent := map[string]*File{}
	for _, id := range holders {
		absent[l.byID[id].Path] = l.byID[id]
	}
	return slices.SortedFunc(maps.Values(absent), func(a, b *File) int { return strings.Compare(a.Path, b.Path) }), err
}

// Latest returns the last version of a file that an earlier load has read, or nil.
func (l *Ledger) Latest(f *File) *File {
	if versions := l.versions[f.Identity]; versions != nil {
		return versions[len(versions)-1]
	}
	return nil
}

// holders picks, in order, those of some files that have rows in the table.
func (l *Ledger) holders(ctx context.Context, ids []int64) (holders []int64, err error) {
	if len(ids) == 0 {
		return nil, nil
	}
	query := fmt.Sprintf("SELECT DISTINCT file_id FROM %s WHERE file_id IN %s ORDER BY 1", l.table.Name, list(ids))
	err = bulk.Read(ctx, l.tx.Conn, query, &holders)
	return holders, err
}
