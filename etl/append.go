package etl

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"runtime/debug"

	"golang.org/x/sync/errgroup"

	"sismo/etl/internal/batch"
	"sismo/etl/internal/convert"
	"sismo/etl/internal/fact"
	"sismo/etl/internal/ledger"
	"sismo/schema"
	"sismo/schema/bulk"
)

// spareBatches is how far reading may run ahead of appending.
const spareBatches = 6

// heldRejects is about how many bytes of bad rows may wait, since writing them interrupts the stream of good ones.
const heldRejects = 8 << 20

// cachedGroups is how many row groups of a query, of 122,880 rows each, may stay in the engine's cache. Each pause leaves some blocks part empty.
const cachedGroups = 16

// sparingly runs f, which may scan the new rows. In a load of a query it keeps them out of the engine's cache, so that memory does not
// grow with them. A load of files cannot: the engine may be reading a Parquet file, and needs its whole limit.
func (l *loader) sparingly(ctx context.Context, f func() error) error {
	if l.query == nil {
		return f()
	}
	return l.w.WithoutCache(ctx, f)
}

// store takes the batches of a load.
type store struct {
	stream  *bulk.Stream
	record  *ledger.Ledger
	rejects [][]any
	held    int
}

func (s *store) add(b *batch.Batch) error {
	columns := b.Columns()
	s.record.Sketch(columns)
	if err := s.stream.Append(columns...); err != nil {
		return err
	}
	if bad, size := b.Rejected(); bad != nil {
		s.rejects, s.held = append(s.rejects, bad), s.held+size
	}
	if s.held < heldRejects {
		return nil
	}
	return s.flush()
}

func (s *store) flush() error {
	err := s.stream.Flush()
	for i := 0; i < len(s.rejects) && err == nil; i++ {
		err = s.record.Reject(s.rejects[i]...)
	}
	s.rejects, s.held = nil, 0
	return err
}

// appendBatches runs produce, and meanwhile appends the batches that it gives to its sink.
// Once it has given one, produce must leave the transaction alone.
func (l *loader) appendBatches(ctx context.Context, tx *schema.Tx, produce func(convert.Sink) error) error {
	table := l.rules.Table
	stream, err := bulk.NewStream(ctx, l.w.DB(), tx.Conn, table.Name, append(table.ColumnNames(), "file_id")...)
	if err != nil {
		return err
	}
	if l.query != nil {
		stream.PauseEvery(cachedGroups, func() error {
			debug.FreeOSMemory() // or garbage would gather until it is as large as all that is in use
			return l.w.WithoutCache(ctx, func() error { return nil })
		})
	}
	full, empty := make(chan *batch.Batch, spareBatches+1), make(chan *batch.Batch, spareBatches+1)
	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error {
		s := store{stream: stream, record: l.ledger}
		for b := range full {
			if err := s.add(b); err != nil {
				return err
			}
			b.Reset()
			empty <- b
		}
		return s.flush()
	})
	made := 0
	err = produce(func(b *batch.Batch) (*batch.Batch, error) {
		full <- b
		if len(empty) == 0 && made < spareBatches {
			made++
			return batch.New(table), nil
		}
		select {
		case b = <-empty:
			return b, nil
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	})
	close(full)
	if appendErr := group.Wait(); appendErr != nil {
		err = appendErr
	}
	if closeErr := stream.Close(); err == nil {
		err = closeErr
	}
	return err
}

// tally is the count and the total of the rows read.
type tally struct {
	rows      int64
	exact     big.Rat
	sum, size float64
}

func (t *tally) add(stats convert.Stats) {
	t.rows += stats.Rows
	t.exact.Add(&t.exact, stats.Total.Exact())
	t.sum += stats.Total.Float()
	t.size += stats.Total.Size
}

// reconcile checks that the rows of a table that meet a condition are, in count and total, the rows read.
func (t *tally) reconcile(ctx context.Context, tx *schema.Tx, table *fact.Table, condition string) error {
	if math.IsInf(t.size, 0) {
		return errors.New("the amounts are too large to add up; check the files and their unit")
	}
	amount, total, exact := table.Index("amount"), "0", true
	if amount >= 0 {
		total, exact = "coalesce(sum(amount), 0)", table.Columns[amount].Type == fact.Money
	}
	var rows int64
	var text string
	query := fmt.Sprintf("SELECT count(*), (%s)::VARCHAR FROM %s WHERE %s", total, table.Name, condition)
	if err := tx.QueryRowContext(ctx, query).Scan(&rows, &text); err != nil {
		return err
	}
	stored, agrees := new(big.Rat).SetString(text)
	if agrees && exact {
		agrees = stored.Cmp(&t.exact) == 0
	} else if agrees {
		sum, _ := stored.Float64()
		agrees = math.Abs(sum-t.sum) <= float64(rows+2)*0x1p-52*t.size // the most that the order of adding can change
	}
	if rows != t.rows || !agrees {
		return fmt.Errorf("%s would hold %d new rows with a total of %s, but %d with a total of %v were read, so nothing was loaded; please report this fault",
			table.Name, rows, text, t.rows, t.sum)
	}
	return nil
}
