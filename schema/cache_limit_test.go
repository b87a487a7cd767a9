package schema

import "testing"

func TestWithoutCacheRestoresLimitsThatAreVastOrNoSize(t *testing.T) {
	const limit = "SELECT current_setting('memory_limit')"
	for _, given := range []string{"none", "-1", "5000TB"} {
		w := &Warehouse{path: t.TempDir() + "/w.duckdb", memoryLimit: given, spills: []spill{{dir: t.TempDir()}}}
		must(t, w.attach(t.Context(), false, Options{MemoryLimit: given, Threads: 1})) // an engine will do, without tables
		t.Cleanup(func() { must(t, w.db.Close()) })
		inUnits := func() string { return scalar(t, w, "SELECT right(("+limit+"), 3)") } // restoring may round the figure
		before := inUnits()
		for range 2 {
			must(t, w.WithoutCache(t.Context(), func() error {
				if got := inUnits(); got != "MiB" {
					t.Errorf("%s was not lowered, and is in %s", given, got)
				}
				return nil
			}))
			if inUnits() != before {
				t.Errorf("%s has become %s", given, scalar(t, w, limit))
			}
		}
	}
}
