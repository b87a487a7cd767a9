package schema

import (
	"context"
	"errors"
	"testing"
)

func TestWithoutCacheHoldsNoRowsAndRestoresTheLimit(t *testing.T) {
	skipIfShort(t)
	const cached = "SELECT sum(memory_usage_bytes) > 12e6 FROM duckdb_memory() WHERE tag = 'BASE_TABLE'"
	const limit, total = "SELECT current_setting('memory_limit')", "SELECT bit_xor(n) FROM t"
	w := create(t, "w.duckdb")
	_, err := w.DB().Exec("CREATE TABLE t AS SELECT hash(i) AS n FROM range(2_500_000) r(i)") // 20 MB that no compression shrinks
	must(t, err)
	for _, given := range []string{"", "100MB"} {
		w = reopen(t, w, Options{MemoryLimit: given, Threads: 2})
		want, before := scalar(t, w, total), scalar(t, w, limit)
		if scalar(t, w, cached) != "true" {
			t.Fatal("a scan no longer fills the cache, so WithoutCache may not be needed")
		}
		ctx, cancel := context.WithCancel(t.Context())
		err = w.WithoutCache(ctx, func() error {
			if got := scalar(t, w, total); got != want || scalar(t, w, cached) != "false" {
				t.Errorf("the scan gave %s for %s, or left its rows in the cache", got, want)
			}
			cancel()
			return ctx.Err()
		})
		after := scalar(t, w, limit)
		if !errors.Is(err, context.Canceled) || (given != "" && after != before) {
			t.Errorf("got %v, and a limit of %s for %s", err, after, before)
		}
		must(t, w.WithoutCache(t.Context(), func() error { return nil }))
		if scalar(t, w, total); scalar(t, w, cached) != "true" || scalar(t, w, limit) != after {
			t.Errorf("the limit of %s has become %s", after, scalar(t, w, limit))
		}
	}
}
