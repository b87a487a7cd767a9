package bulk_test

import (
	"context"
	"database/sql"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"sismo/schema/bulk"
)

// stream opens a transaction on four threads, and a stream to the columns of a new table t.
func stream(ctx context.Context, t *testing.T, declared string, columns ...string) (*bulk.Stream, *sql.Conn) {
	t.Helper()
	db, err := sql.Open("duckdb", "?threads=4")
	must(t, err)
	conn, err := db.Conn(t.Context())
	must(t, err)
	_, err = conn.ExecContext(t.Context(), "CREATE TABLE t ("+declared+"); BEGIN")
	must(t, err)
	s, err := bulk.NewStream(ctx, db, conn, "t", columns...)
	must(t, err)
	t.Cleanup(func() {
		_ = s.Close() // the test has looked at its errors
		var left int
		must(t, db.QueryRow("SELECT count(*) FROM duckdb_databases() WHERE NOT internal").Scan(&left))
		if must(t, errors.Join(conn.Close(), db.Close())); left != 1 {
			t.Errorf("%d databases are attached", left)
		}
	})
	return s, conn
}

func count(t *testing.T, conn *sql.Conn, query string) (n int) {
	t.Helper()
	must(t, conn.QueryRowContext(t.Context(), query).Scan(&n))
	return n
}

func series(from, to int) (n []int64) {
	for i := from; i < to; i++ {
		n = append(n, int64(i))
	}
	return n
}

func TestStreamMatchesSQLInOrder(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	st, conn := stream(t.Context(), t,
		"i INT, d DATE, m DECIMAL(18,3), b BOOLEAN, x DOUBLE, s VARCHAR, c VARCHAR, none VARCHAR, blank BIGINT, seven BIGINT, other INT",
		"i", "d", "m", "b", "x", "s", "c", "none", "blank", "seven")
	d, m, b, x, s, c := formulaColumns()
	x[5] = math.Inf(-1)
	const copies = 65 // several row groups, whose ends fall inside the slices
	for k := range copies {
		must(t, st.Append(series(k*5000, (k+1)*5000), d, m, b, x, s, c, make([]string, 5000),
			slices.Repeat([]int64{bulk.Null}, 5000), slices.Repeat([]int64{7}, 5000)))
		if k == 1 {
			must(t, st.Flush())
			if n := count(t, conn, "SELECT count(*) FROM t"); n != 10000 {
				t.Errorf("%d rows after a flush", n)
			}
		}
	}
	must(t, st.Close())
	right := count(t, conn, `COMMIT; SELECT count(*) FROM t JOIN (`+formula+`) f USING (d) WHERE t.i = t.rowid AND t.i % 5000 = f.m * 1000
		AND (t.m, t.b, t.x, t.s, t.c) IS NOT DISTINCT FROM (f.m, f.b, f.x, f.s, f.c) AND none IS NULL AND blank IS NULL AND seven = 7`)
	if all := count(t, conn, "SELECT count(*) FROM t"); all != copies*5000 || right != all {
		t.Errorf("%d rows, of which %d are right and in their place", all, right)
	}
}

func TestStreamConvertsNothing(t *testing.T) {
	for name, columns := range map[string][]any{
		"float into decimal": {[]float64{1234.56}, []int64{1}, []int64{1}, []string{"a"}},
		"integer too large":  {[]int64{1}, []int64{1 << 40}, []int64{1}, []string{"a"}},
		"date too large":     {[]int64{1}, []int64{1}, []int64{1 << 40}, []string{"a"}},
		"split character":    {[]int64{1, 1}, []int64{1, 1}, []int64{1, 1}, []string{"ñ"[:1], "ñ"[1:]}},
		"broken text":        {[]int64{1}, []int64{1}, []int64{1}, []string{"\xff"}},
	} {
		s, _ := stream(t.Context(), t, "m DECIMAL(18,2), n INTEGER, d DATE, s VARCHAR", "m", "n", "d", "s")
		if errors.Join(s.Append(columns...), s.Close()) == nil {
			t.Errorf("%s: accepted", name)
		}
	}
}

func TestStreamStopsAtAFailure(t *testing.T) {
	for _, cause := range []string{"NOT NULL", "context canceled"} {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		s, conn := stream(ctx, t, "n BIGINT NOT NULL", "n")
		rows := series(0, 130000)
		err := errors.Join(s.Append(rows), s.Append(rows))
		if cause == "NOT NULL" {
			rows[7] = bulk.Null
		} else {
			cancel()
		}
		for err == nil {
			err = s.Append(rows)
		}
		if closeErr := s.Close(); !strings.Contains(err.Error(), cause) || closeErr == nil {
			t.Errorf("got %v and then %v, want %s", err, closeErr, cause)
		}
		if n := count(t, conn, "ROLLBACK; SELECT count(*) FROM t"); n != 0 {
			t.Errorf("%d rows survived the rollback", n)
		}
	}
}

func TestStreamPausesBetweenRowGroups(t *testing.T) {
	const group = 122880
	s, conn := stream(t.Context(), t, "n BIGINT", "n")
	var seen []int
	enough := errors.New("enough")
	s.PauseEvery(2, func() error {
		if seen = append(seen, count(t, conn, "SELECT count(*) FROM t")); len(seen) == 2 {
			return enough
		}
		return nil
	})
	if err := s.Append(series(0, 7*group)); !errors.Is(err, enough) || !slices.Equal(seen, []int{2 * group, 4 * group}) {
		t.Errorf("got %v after pauses at %v rows", err, seen)
	}
	if n := count(t, conn, "COMMIT; SELECT count(*) FROM t WHERE n = rowid"); n != 4*group {
		t.Errorf("%d rows are in their place", n)
	}
}
