// Package schema opens the warehouse, one DuckDB file, and keeps its tables,
// their comments and its settings up to date. It knows nothing of input files,
// models or pages.
//
// Of Sismo it may import only schema/durable, schema/quote and schema/sqltext.
package schema

import (
	"context"
	"database/sql"
	"errors"
	"os"
	"sync"
	"time"

	"sismo/schema/quote"
)

// Options says how to open a warehouse. The zero value opens an existing one
// for writing.
type Options struct {
	// Create makes the warehouse if there is none.
	Create bool
	// ReadOnly refuses writes, and lets other readers open the file too.
	ReadOnly bool
	// MemoryLimit caps the engine's memory, as in "2GB"; beyond it the engine
	// spills to disk. Empty leaves DuckDB's default, most of the machine's.
	MemoryLimit string
	// Threads is the number of engine threads; 0 means one per core.
	Threads int
	// Wait is how long to keep trying while another process holds the file.
	Wait time.Duration
	// Waiting, if set, is called once when such a wait begins.
	Waiting func(*LockedError)
	// Memo keeps a [Memo]. The caller must then change fact tables only by loading files.
	Memo bool
}

// Warehouse is an open warehouse. Its tables need no catalog or schema prefix.
type Warehouse struct {
	db       *sql.DB
	copy     *Copy
	path     string
	readOnly bool
	created  bool
	settings Settings
	release  func()
	// memoryLimit is what WithoutCache restores.
	memoryLimit string
	// creation, if set, ends the hold that keeps other processes off a file that this Open may have made.
	creation func()
	// spills holds the engine's spill folder, then any that a user's SQL has asked for.
	spills []spill
	// protected lists the files that no output may replace.
	protected []string
	// memo is nil unless asked for, and header then the file itself.
	memo   *Memo
	header *os.File
	// prepared holds, for each connection of QueryGuarded, the statements that putOff keeps.
	prepared sync.Map
}

// Open opens the warehouse at path and migrates it to this version's format.
// A file that is not a warehouse, or comes from a newer Sismo, is refused
// untouched. A file that another process holds gives a *LockedError.
func Open(ctx context.Context, path string, o Options) (*Warehouse, error) {
	deadline := time.Now().Add(o.Wait)
	for first := true; ; first = false {
		w, err := open(ctx, path, o)
		var locked *LockedError
		if !errors.As(err, &locked) || !time.Now().Before(deadline) {
			return w, err
		}
		if first && o.Waiting != nil {
			o.Waiting(locked)
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(200 * time.Millisecond):
		}
	}
}

func open(ctx context.Context, path string, o Options) (*Warehouse, error) {
	release, err := claim(path)
	if err != nil {
		return nil, err
	}
	creation, err := holdCreation(path, o.Create)
	if err != nil {
		release()
		return nil, err
	}
	w := &Warehouse{path: path, readOnly: o.ReadOnly, memoryLimit: o.MemoryLimit, release: release, creation: creation}
	w.Protect(path)
	exists, err := checkFile(path, o.Create)
	if err == nil {
		err = w.connect(ctx, exists, o)
	}
	if err == nil {
		w.settings, _, err = w.storedSettings(ctx)
	}
	if err == nil && o.Memo {
		err = w.openMemo()
	}
	if err != nil {
		return nil, errors.Join(err, w.Discard())
	}
	if !w.created {
		w.endCreation()
	}
	return w, nil
}

// connect looks at an existing file read-only first, because opening a
// stranger's database for writing would fold its log into it.
func (w *Warehouse) connect(ctx context.Context, exists bool, o Options) error {
	// Attaching is most of the cost of a short command. With no log it changes
	// nothing, so a writer tries once directly; the long way explains a failure.
	if exists && !o.ReadOnly && !hasLog(w.path) && w.attach(ctx, false, o) == nil {
		if version, err := w.formatVersion(ctx); err == nil && version == Version() {
			return w.refuseCopy(ctx, version)
		}
	}
	if exists {
		if err := w.attach(ctx, true, o); err != nil {
			return err
		}
		version, err := w.formatVersion(ctx)
		if err != nil {
			return err
		}
		if version == 0 && !o.Create {
			return missingError(w.path)
		}
		if err := w.refuseCopy(ctx, version); err != nil {
			return err
		}
		if o.ReadOnly && version == Version() {
			return nil
		}
	}
	if err := w.attach(ctx, false, o); err != nil {
		var locked *LockedError
		w.created = !exists && !errors.As(err, &locked)
		return err
	}
	// Another process may have made or migrated the file since the first look.
	version, err := w.formatVersion(ctx)
	if err != nil {
		return err
	}
	w.created = !exists && version == 0
	if err := w.migrate(ctx, version, migrations()); err != nil {
		return err
	}
	if o.ReadOnly {
		return w.attach(ctx, true, o)
	}
	return nil
}

// DB returns the pool of connections to the warehouse.
func (w *Warehouse) DB() *sql.DB { return w.db }

// Path returns the name of the warehouse's file, as given to Open.
func (w *Warehouse) Path() string { return w.path }

// Close writes what is pending into the file and releases it.
func (w *Warehouse) Close() error {
	defer w.endCreation()
	return w.close()
}

func (w *Warehouse) close() error {
	var err error
	if w.db != nil {
		err = w.db.Close()
		w.db = nil
	}
	for _, s := range w.spills {
		err = errors.Join(err, s.remove())
	}
	w.spills = nil
	if w.header != nil {
		err = errors.Join(err, w.header.Close())
		w.header = nil
	}
	w.release()
	return err
}

// Discard closes the warehouse, and removes its file if this Open created it,
// so that a first load that fails leaves nothing behind.
func (w *Warehouse) Discard() error {
	defer w.endCreation()
	err := w.close()
	if w.created {
		w.created = false
		for _, name := range []string{w.path + ".wal", w.path} {
			if e := os.Remove(name); !errors.Is(e, os.ErrNotExist) {
				err = errors.Join(err, e)
			}
		}
	}
	return err
}

// Tx is a transaction on a connection of its own. Unlike sql.Tx it exposes the
// connection, which bulk transfers need.
type Tx struct {
	*sql.Conn
	done bool
}

// Begin starts a transaction. Defer Rollback, which does nothing after Commit.
func (w *Warehouse) Begin(ctx context.Context) (*Tx, error) {
	conn, err := w.db.Conn(ctx)
	if err != nil {
		return nil, err
	}
	// Not cancellable: a BEGIN that both took effect and failed would leave a
	// transaction open on a pooled connection.
	if _, err := conn.ExecContext(context.WithoutCancel(ctx), "BEGIN"); err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	return &Tx{Conn: conn}, nil
}

// Commit makes the transaction's changes durable.
func (tx *Tx) Commit() error {
	if tx.done {
		return sql.ErrTxDone
	}
	tx.done = true
	_, err := tx.ExecContext(context.Background(), "COMMIT")
	return errors.Join(err, tx.Close())
}

// Rollback drops the transaction's changes, unless it has ended already.
func (tx *Tx) Rollback() {
	if tx.done {
		return
	}
	tx.done = true
	// If this fails the engine has dropped the changes by itself.
	_, _ = tx.ExecContext(context.Background(), "ROLLBACK")
	_ = tx.Close()
}

// Literal quotes text as a SQL string, for the places that take no parameter.
func Literal(text string) string { return quote.Literal(text) }

// Identifier quotes a table or column name.
func Identifier(name string) string { return quote.Identifier(name) }
