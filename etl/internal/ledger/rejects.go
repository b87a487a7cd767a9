package ledger

import (
	"context"
	"errors"
	"slices"

	"sismo/schema/bulk"
)

// Reject keeps bad rows of this load, given as the columns file_id, line, column_name, value, reason and row_text.
// One goroutine may call it while another adds files.
func (l *Ledger) Reject(columns ...any) error {
	l.hasRejects = true
	appender, err := bulk.NewAppender(l.tx.Conn, "rejected_rows", "file_id", "line", "column_name", "value", "reason", "row_text")
	if err != nil {
		return err
	}
	return errors.Join(appender.Append(columns...), appender.Close())
}

// Skipped counts the bad rows that earlier loads left out of some files.
type Skipped struct {
	Rows int64
	// Paths are those of the files, in the order of loading.
	Paths []string
}

// Skipped covers all earlier files that still have rows in the table.
func (l *Ledger) Skipped(ctx context.Context) (Skipped, error) {
	return l.skippedIn(ctx, func(id int64) bool { return l.byID[id] != nil })
}

func (l *Ledger) skippedIn(ctx context.Context, wanted func(id int64) bool) (s Skipped, err error) {
	var ids, counts []int64
	if err := bulk.Read(ctx, l.tx.Conn, "SELECT file_id, count(*) FROM rejected_rows GROUP BY file_id", &ids, &counts); err != nil {
		return s, err
	}
	rows := map[int64]int64{}
	for i, id := range ids {
		rows[id] = counts[i]
	}
	holders, err := l.holders(ctx, slices.DeleteFunc(ids, func(id int64) bool { return !wanted(id) }))
	for _, id := range holders {
		s.Rows, s.Paths = s.Rows+rows[id], append(s.Paths, l.byID[id].Path)
	}
	return s, err
}
