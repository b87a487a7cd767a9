package main

import (
	"bytes"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"

	"sismo/analytics"
	"sismo/schema"
)

// emptyWarehouse is the file of a warehouse with all its tables and no data.
// Making one costs as much as ten commands on it, so tests take copies.
var emptyWarehouse = sync.OnceValues(func() ([]byte, error) {
	dir, err := os.MkdirTemp("", "sismo")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	w, err := schema.Open(context.Background(), filepath.Join(dir, "empty.duckdb"), schema.Options{Create: true, Threads: 1})
	if err != nil {
		return nil, err
	}
	if err := errors.Join(analytics.Prepare(context.Background(), w), w.Close()); err != nil {
		return nil, err
	}
	return os.ReadFile(w.Path())
})

func writeEmptyWarehouse(path string) error {
	content, err := emptyWarehouse()
	if err != nil {
		return err
	}
	return os.WriteFile(path, content, 0o600)
}

// newWarehouse returns the path of an empty warehouse.
func newWarehouse(t testing.TB) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "sismo.duckdb")
	if err := writeEmptyWarehouse(path); err != nil {
		t.Fatal(err)
	}
	return path
}

func skipIfShort(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
}

// oneThread is the flag for commands whose threads are not under test: on a few rows a second one only spins.
// A later --threads overrides it.
const oneThread = "--threads=1"

// process guards what commands in the test's process share: the working directory, the environment and the number of cores.
var process sync.Mutex

// runHere runs a command in the test's process, which the caller has locked, and returns the exit code.
func runHere(args []string, stdin string, stdout, stderr io.Writer) int {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	return run(context.Background(), append([]string{oneThread}, args...), strings.NewReader(stdin), stdout, stderr)
}

// inProcess runs a command that must succeed, and returns its output.
func inProcess(t *testing.T, args ...string) string {
	t.Helper()
	process.Lock()
	defer process.Unlock()
	var stdout, stderr bytes.Buffer
	if code := runHere(args, "", &stdout, &stderr); code != 0 {
		t.Fatalf("sismo %v: %s", args, &stderr)
	}
	return stdout.String()
}

// answers runs queries of one text column as a plain DuckDB client would.
func answers(t testing.TB, path string, queries ...string) (all []string) {
	db, err := sql.Open("duckdb", path+"?access_mode=read_only&threads=1")
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = db.Close() }()
	for _, query := range queries {
		var column []any
		if err := db.QueryRow("SELECT list(x) FROM (" + query + ") t(x)").Scan(&column); err != nil || len(column) == 0 {
			t.Fatalf("%s: %v", query, err)
		}
		for _, value := range column {
			all = append(all, fmt.Sprint(value))
		}
	}
	return all
}
