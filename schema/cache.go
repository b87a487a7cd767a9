package schema

import (
	"context"
	"errors"
	"fmt"
	"regexp"
)

// What the engine may still use under WithoutCache, beyond what it held for other ends. A scan pins a few blocks on each thread.
const (
	spareMemory     = 4 << 20
	memoryPerThread = 2 << 20
)

// isSize tells a limit from "", "none" and "-1". At the start those leave the engine its default, but in SET they would lift all limits.
var isSize = regexp.MustCompile(`^\s*[\d.]`)

// WithoutCache empties the engine's cache of the warehouse's file, and keeps it nearly empty while f runs.
//
// DuckDB keeps each block that it writes or reads until it meets its memory limit, and has no other way to give them up,
// so that limit is lowered for the while. It is the limit of all connections: f must need no more than a scan does,
// and nothing else may run.
func (w *Warehouse) WithoutCache(ctx context.Context, f func() error) error {
	var limit string
	var low int64
	var lowers bool
	// The engine writes a vast limit in PiB, which it cannot read.
	err := w.db.QueryRowContext(ctx, `SELECT current_setting('memory_limit'),
		(coalesce(sum(memory_usage_bytes) FILTER (tag <> 'BASE_TABLE'), 0) + ? + ? * current_setting('threads'))::BIGINT AS low,
		coalesce(low < try(parse_formatted_bytes(current_setting('memory_limit'))), true) FROM duckdb_memory()`,
		spareMemory, memoryPerThread).Scan(&limit, &low, &lowers)
	if err != nil {
		return err
	}
	if !isSize.MatchString(w.memoryLimit) {
		w.memoryLimit = limit // as the engine rounds it, and so kept, lest it shrink each time
	}
	if lowers {
		// If some blocks cannot go, the engine keeps its limit, which costs only memory.
		_, _ = w.db.ExecContext(ctx, fmt.Sprintf("SET memory_limit = '%dB'", low))
	}
	err = f()
	_, restoreErr := w.db.ExecContext(context.WithoutCancel(ctx), "SET memory_limit = "+Literal(w.memoryLimit))
	return errors.Join(err, restoreErr)
}
