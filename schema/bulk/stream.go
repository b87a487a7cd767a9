package bulk

import (
	"cmp"
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"
	"time"

	"github.com/duckdb/duckdb-go/v2/mapping"

	"sismo/schema/quote"
)

// spareGroups is how many groups that the engine is done with are kept for reuse.
const spareGroups = 4

// streams numbers the databases in memory that hold the views of streams.
var streams atomic.Int64

// Stream is an Appender for many rows. It keeps their order, while the engine stores and compresses them on all its threads.
//
// From an Append until the next Flush or Close, one statement runs on its connection, which must be left alone.
// After an error the transaction must be rolled back.
type Stream struct {
	ctx      context.Context
	db       *sql.DB
	conn     *sql.Conn
	table    string
	names    []string
	storage  []storage
	database string
	feed     *feed
	group    *group
	spares   chan *group
	// sent counts the groups passed on, whole or not, since the last pause, which comes after every so many.
	sent, every int
	pause       func() error
	// ended gets the outcome of the running statement. It is nil if there is none.
	ended chan error
	err   error
}

// NewStream prepares to fill the named columns of a table through conn, one of the connections of db.
func NewStream(ctx context.Context, db *sql.DB, conn *sql.Conn, table string, columns ...string) (*Stream, error) {
	s := &Stream{
		ctx: ctx, db: db, conn: conn, table: table, names: columns,
		database: fmt.Sprintf("sismo_stream_%d", streams.Add(1)), spares: make(chan *group, spareGroups),
	}
	formats, err := s.describe()
	if err == nil {
		s.feed = newFeed(columns, formats)
		if err = s.show(); err != nil {
			_ = s.Close() // there may be nothing to detach
		}
	}
	if err != nil {
		return nil, fmt.Errorf("cannot add rows to %s: %w", table, err)
	}
	return s, nil
}

func (s *Stream) columnList() string {
	quoted := make([]string, len(s.names))
	for i, name := range s.names {
		quoted[i] = quote.Identifier(name)
	}
	return strings.Join(quoted, ", ")
}

// describe finds the storage and the Arrow format of each column.
func (s *Stream) describe() (formats []string, err error) {
	var types []string
	query := fmt.Sprintf("SELECT column_type FROM (DESCRIBE SELECT %s FROM %s)", s.columnList(), quote.Identifier(s.table))
	if err := Read(s.ctx, s.conn, query, &types); err != nil {
		return nil, err
	}
	for _, name := range types {
		held := int64s
		var format string
		switch name {
		case "BOOLEAN", "TINYINT", "SMALLINT", "INTEGER", "BIGINT": // the engine narrows them
			format = "l"
		case "DATE":
			held, format = int32s, "tdD"
		case "TIME":
			format = "ttu"
		case "TIMESTAMP":
			format = "tsu:"
		case "DOUBLE":
			held, format = doubles, "g"
		case "VARCHAR":
			held, format = texts, "u"
		default:
			var width, scale int
			if _, err := fmt.Sscanf(name, "DECIMAL(%d,%d)", &width, &scale); err != nil || width > 18 {
				return nil, fmt.Errorf("it has a column of type %s", name)
			}
			format = fmt.Sprintf("d:18,%d,64", scale)
		}
		s.storage, formats = append(s.storage, held), append(formats, format)
	}
	return formats, nil
}

// show makes the view of the feed. It holds addresses, so it must never reach a file, and it gets a new
// database because the transaction would not see a new view in one that it has already read.
func (s *Stream) show() error {
	conn, err := s.db.Conn(s.ctx)
	if err != nil {
		return err
	}
	defer func() { _ = conn.Raw(func(any) error { return driver.ErrBadConn }) }() // closes it, so that its USE does not return to the pool
	if _, err := conn.ExecContext(s.ctx, fmt.Sprintf("ATTACH ':memory:' AS %s; USE %[1]s", s.database)); err != nil {
		return err
	}
	return withNative(conn, func(native mapping.Connection) error { return s.feed.show(native, "feed") })
}

// Append adds rows, given as one slice per column, all of one length. It keeps no reference to them.
func (s *Stream) Append(columns ...any) error {
	if s.err != nil {
		return s.err
	}
	rows, err := checkColumns(s.table, s.names, s.storage, columns)
	if err != nil {
		return err
	}
	for from := 0; from < rows && s.err == nil; {
		if s.pause != nil && s.sent >= s.every {
			if s.Flush() == nil {
				s.sent, s.err = 0, s.pause()
			}
			continue
		}
		g := s.current()
		to := min(rows, from+groupRows-g.rows)
		for i, column := range columns {
			if err := g.columns[i].add(g.rows, column, from, to); err != nil {
				s.err = fmt.Errorf("%s.%s: %w", s.table, s.names[i], err)
				return s.err
			}
		}
		if g.rows, from = g.rows+to-from, to; g.full() {
			s.send()
		}
	}
	return s.err
}

// PauseEvery has Append flush after every so many of the engine's row groups, and then call f while the connection is free.
func (s *Stream) PauseEvery(groups int, f func() error) { s.every, s.pause = groups, f }

// current returns the group being filled.
func (s *Stream) current() *group {
	if s.group != nil {
		return s.group
	}
	select {
	case s.group = <-s.spares:
	default:
		s.group = &group{columns: make([]arrowColumn, len(s.storage)), spares: s.spares}
		for i, held := range s.storage {
			s.group.columns[i].storage = held
		}
	}
	return s.group
}

// send passes the current group to the statement, which it starts if need be.
func (s *Stream) send() {
	if s.err = s.ctx.Err(); s.err != nil {
		return
	}
	if s.ended == nil {
		ended := make(chan error, 1)
		s.ended, s.feed.groups = ended, make(chan *group, 1)
		go func() {
			// Only the end of the feed may stop it: a cancelled statement can return while the engine's threads read on.
			insert := fmt.Sprintf("INSERT INTO %s (%s) FROM %s.feed", quote.Identifier(s.table), s.columnList(), s.database)
			ended <- withNative(s.conn, func(native mapping.Connection) error { return runPatiently(native, insert) })
		}()
	}
	select {
	case s.feed.groups <- s.group:
	case err := <-s.ended:
		close(s.feed.groups)
		s.end(cmp.Or(err, errors.New("the engine stopped reading")))
	}
	s.group, s.sent = nil, s.sent+1
}

// runPatiently runs a statement that may wait long for its rows. The engine's own loop would keep a core busy
// whenever another of its threads has taken the only task, as it may under a small memory limit.
func runPatiently(native mapping.Connection, statement string) error {
	var prepared mapping.PreparedStatement
	defer mapping.DestroyPrepare(&prepared)
	if mapping.Prepare(native, statement, &prepared) == mapping.StateError {
		return errors.New(mapping.PrepareError(prepared))
	}
	var pending mapping.PendingResult
	defer mapping.DestroyPending(&pending)
	if mapping.PendingPrepared(prepared, &pending) == mapping.StateError {
		return errors.New(mapping.PendingError(pending))
	}
	for state := mapping.PendingStateResultNotReady; state != mapping.PendingStateResultReady; {
		switch state = mapping.PendingExecuteTask(pending); state {
		case mapping.PendingStateError:
			return errors.New(mapping.PendingError(pending))
		case mapping.PendingStateNoTasksAvailable:
			time.Sleep(500 * time.Microsecond)
		}
	}
	var result mapping.Result
	defer mapping.DestroyResult(&result)
	if mapping.ExecutePending(pending, &result) == mapping.StateError {
		return errors.New(mapping.ResultError(&result))
	}
	return nil
}

func (s *Stream) end(err error) {
	if s.ended = nil; err != nil && s.err == nil {
		s.err = fmt.Errorf("cannot add rows to %s: %w", s.table, err)
	}
}

// Flush waits until the rows so far are in the table, and leaves the connection free.
func (s *Stream) Flush() error {
	if s.group != nil && s.err == nil {
		s.send()
	}
	if s.ended != nil {
		close(s.feed.groups)
		s.end(<-s.ended)
	}
	return s.err
}

// Close flushes the stream and frees it. Further calls do nothing.
func (s *Stream) Close() error {
	if s.feed == nil {
		return nil
	}
	err := s.Flush()
	_, detachErr := s.db.ExecContext(context.WithoutCancel(s.ctx), "DETACH "+s.database)
	s.feed.close()
	s.feed, s.err = nil, fmt.Errorf("bulk: the stream to %s is closed", s.table)
	return cmp.Or(err, detachErr)
}
