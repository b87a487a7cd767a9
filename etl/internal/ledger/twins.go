package ledger

import (
	"context"
	_ "embed"
	"fmt"
	"slices"

	"sismo/schema/bulk"
)

//go:embed twins.sql
var twinsQuery string

// Twin is an earlier file with the bytes of a file of this load, but read with other options.
// Old and New hold only their ID, Identity and Reading.
type Twin struct {
	Old, New File
	// Alike says that both gave the same count and total.
	Alike bool
}

// Twins lists the twins of the files of this load. Call it after Close.
func (l *Ledger) Twins(ctx context.Context) ([]Twin, error) {
	copies := map[string]int{}
	for _, f := range l.byID {
		copies[f.SHA256]++
	}
	if !slices.ContainsFunc(l.added, func(f *File) bool { return copies[f.SHA256] > 1 }) {
		return nil, nil
	}
	var ids, newIDs, alike []int64
	var paths, newPaths, selections, newSelections, readings, newReadings []string
	err := bulk.Read(ctx, l.tx.Conn, fmt.Sprintf(twinsQuery, l.loadID),
		&ids, &newIDs, &alike, &paths, &newPaths, &selections, &newSelections, &readings, &newReadings)
	if err != nil {
		return nil, err
	}
	twins := make([]Twin, len(ids))
	for i := range twins {
		twins[i] = Twin{
			Old:   File{ID: ids[i], Identity: Identity{paths[i], selections[i]}, Reading: readings[i]},
			New:   File{ID: newIDs[i], Identity: Identity{newPaths[i], newSelections[i]}, Reading: newReadings[i]},
			Alike: alike[i] != 0,
		}
	}
	return twins, nil
}

// repeated is the condition for the rows o of the old file that the new one may have doubled.
func (l *Ledger) repeated(t Twin) string {
	condition := fmt.Sprintf("o.file_id = %d", t.Old.ID)
	if t.New.Selection != t.Old.Selection && l.table.Index("date") >= 0 {
		condition += fmt.Sprintf(" AND o.date IN (SELECT date FROM %s WHERE file_id = %d)", l.table.Name, t.New.ID)
	}
	return condition
}

// Repeated counts the rows of the old file that the new one may have doubled.
func (l *Ledger) Repeated(ctx context.Context, t Twin) (rows int64, err error) {
	err = l.tx.QueryRowContext(ctx, "SELECT count(*) FROM "+l.table.Name+" o WHERE "+l.repeated(t)).Scan(&rows)
	return rows, err
}

// Supersede takes out the rows that Repeated counts, as replaced by this load. Call it after Close.
func (l *Ledger) Supersede(ctx context.Context, t Twin) error {
	l.noteReplacement(t.Old.ID, t.New.ID)
	if err := l.displace(ctx, l.repeated(t)); err != nil {
		return err
	}
	_, err := l.tx.ExecContext(ctx, fmt.Sprintf(`UPDATE loads SET rows_replaced = %d WHERE load_id = %d;
		UPDATE loaded_files SET replaced_by = %d WHERE file_id = %d AND replaced_by IS NULL`, l.replaced, l.loadID, t.New.ID, t.Old.ID))
	return err
}
