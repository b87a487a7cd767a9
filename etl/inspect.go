package etl

import (
	"context"
	"slices"
	"time"

	"sismo/etl/internal/fact"
	"sismo/etl/internal/inspect"
	"sismo/etl/internal/ledger"
	"sismo/schema"
)

// Coverage says what a fact table holds.
type Coverage struct {
	Table       string
	Rows, Files int
	// Dates counts distinct dates. First and Last are zero when there are none.
	Dates       int
	First, Last time.Time
	// Gaps says in words which business days, months or quarters are missing.
	Gaps string
}

// Inspection is what Inspect found.
type Inspection struct {
	Coverage []Coverage
	// Suspects describes likely errors in the data, one line each.
	Suspects []string
}

// Inspect describes the fact tables. Unless quick, it also reads all their rows
// in search of likely errors.
func Inspect(ctx context.Context, w *schema.Warehouse, quick bool) (Inspection, error) {
	var found Inspection
	conn, err := w.DB().Conn(ctx)
	if err != nil {
		return found, err
	}
	defer func() { _ = conn.Close() }()
	for _, name := range FactTables() {
		table, err := inspect.Read(ctx, conn, name)
		if err != nil {
			return found, err
		}
		c := Coverage{Table: name, Rows: table.Rows, Files: table.Files, Dates: len(table.Dates),
			Gaps: table.Gaps(w.Settings().List(schema.Holidays))}
		if c.Dates > 0 {
			c.First, c.Last = table.Dates[0], table.Dates[c.Dates-1]
		}
		found.Coverage = append(found.Coverage, c)
		if !quick {
			suspects, err := table.Suspects(ctx, conn)
			if err != nil {
				return found, err
			}
			missing, err := missingRows(ctx, w, name)
			if err != nil {
				return found, err
			}
			found.Suspects = slices.Concat(found.Suspects, suspects, missing)
		}
	}
	return found, nil
}

// missingRows describes the files of a table that have lost rows for no known reason, and those whose bad rows were skipped.
func missingRows(ctx context.Context, w *schema.Warehouse, name string) ([]string, error) {
	table, _ := fact.Find(name) // the name is one of its own
	tx, err := w.Begin(ctx)
	if err != nil {
		return nil, err
	}
	defer tx.Rollback()
	record, err := ledger.Open(ctx, tx, table, ledger.Options{Exists: mayExist})
	if err != nil {
		return nil, err
	}
	lines, err := record.Missing(ctx)
	if err != nil {
		return nil, err
	}
	lines = firstFew(lines)
	skipped, err := record.Skipped(ctx)
	if skipped.Rows > 0 {
		lines = append(lines, lackingBadRows(skipped))
	}
	for i := range lines {
		lines[i] = name + ": " + lines[i]
	}
	return lines, err
}
