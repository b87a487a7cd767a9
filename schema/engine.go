package schema

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"net/url"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/duckdb/duckdb-go/v2"
)

// catalog is the name under which the file is attached.
const catalog = "warehouse"

// fixedCalendar keeps DuckDB from taking its zone and calendar from the environment, where LANG=th_TH means the year 2567.
// They are settings of an extension, which cannot be given before the engine has started.
const fixedCalendar = "SET GLOBAL TimeZone = 'UTC'; SET GLOBAL Calendar = 'gregorian'; "

// engineSettings are all the other settings given to DuckDB.
func engineSettings(spill string, o Options) url.Values {
	settings := url.Values{
		// Central banks run offline: never reach for an extension.
		"autoinstall_known_extensions": {"false"},
		"autoload_known_extensions":    {"false"},
		"temp_directory":               {spill},
	}
	if o.MemoryLimit != "" {
		settings.Set("memory_limit", o.MemoryLimit)
	}
	if o.Threads > 0 {
		settings.Set("threads", strconv.Itoa(o.Threads))
	}
	return settings
}

// attach starts an engine on the file, in place of any earlier one.
//
// The engine starts in memory and the file is attached to it, because the
// driver reads a path as a URL, which breaks on names with "?" or "%".
func (w *Warehouse) attach(ctx context.Context, readOnly bool, o Options) error {
	if w.db != nil {
		if err := w.db.Close(); err != nil {
			return err
		}
	}
	file, err := filepath.Abs(w.path)
	if err != nil {
		return err
	}
	if len(w.spills) == 0 {
		s, err := spillFor(file)
		if err != nil {
			return err
		}
		w.spills = []spill{s}
	}
	var attached atomic.Bool
	connector, err := duckdb.NewConnector("?"+engineSettings(w.spills[0].dir, o).Encode(), func(conn driver.ExecerContext) error {
		if !attached.Load() {
			return nil
		}
		_, err := conn.ExecContext(context.Background(), "USE "+catalog, nil)
		return err
	})
	if err != nil {
		return fmt.Errorf("cannot start the database engine with memory limit %q; give one such as 500MB or 2GB: %w", o.MemoryLimit, err)
	}
	w.db = sql.OpenDB(connector)
	w.db.SetMaxIdleConns(64)
	mode := ""
	if readOnly {
		mode = ", READ_ONLY"
	}
	_, err = w.db.ExecContext(ctx, fmt.Sprintf(fixedCalendar+"ATTACH %s AS %s (TYPE duckdb%s); USE %[2]s", Literal(file), catalog, mode))
	attached.Store(true)
	return w.explainAttach(err)
}

// onOneThread runs f with the engine's other threads stopped. Each statement wakes them, and between
// a thousand that only change the catalog they spin for half as long as the work takes.
func (w *Warehouse) onOneThread(ctx context.Context, f func() error) error {
	var threads int
	if err := w.db.QueryRowContext(ctx, "SELECT current_setting('threads')").Scan(&threads); err != nil {
		return err
	}
	_, err := w.db.ExecContext(ctx, "SET threads = 1")
	if err == nil {
		err = f()
	}
	_, restoreErr := w.db.ExecContext(context.WithoutCancel(ctx), fmt.Sprint("SET threads = ", threads))
	return errors.Join(err, restoreErr)
}

// noLocks matches DuckDB's words for a lock that failed with no process holding it. It gives its own
// for ENOTSUP, and else the system's, which differ between glibc, musl and macOS.
var noLocks = regexp.MustCompile(`(?s)Could not set lock on file ".*": (File locks are not supported|No locks available|` +
	`(Operation )?[Nn]ot supported|Function not implemented|Invalid argument)`)

func (w *Warehouse) explainAttach(err error) error {
	if err == nil {
		return nil
	}
	text := err.Error()
	switch {
	case noLocks.MatchString(text), strings.Contains(text, "Could not set lock") && !lockHolder.MatchString(text) && cannotLock(w.path):
		return fmt.Errorf("%s is on a file system that cannot lock files, as some network shares cannot; "+
			"keep the warehouse on a local disk, or have the share mounted with locks: %w", w.path, err)
	case strings.Contains(text, "Could not set lock"), strings.Contains(text, "used by another process"):
		return lockedError(w.path, err)
	case strings.Contains(text, "Permission denied"), strings.Contains(text, "Read-only file system"):
		return fmt.Errorf("cannot write to %s; check its permissions or choose another --db: %w", w.path, err)
	case strings.Contains(text, "version number"), strings.Contains(text, "newer version"):
		return fmt.Errorf("%s was written by a newer DuckDB than this Sismo holds; upgrade Sismo (the file is unchanged)", w.path)
	}
	return fmt.Errorf("cannot open %s; if it is damaged, restore a backup or load the archive into a new --db: %w", w.path, err)
}

// EngineVersion returns the version of the embedded DuckDB.
func EngineVersion(ctx context.Context) (string, error) {
	db, err := sql.Open("duckdb", "")
	if err != nil {
		return "", err
	}
	defer func() { _ = db.Close() }()
	var version string
	err = db.QueryRowContext(ctx, "SELECT version()").Scan(&version)
	return version, err
}
