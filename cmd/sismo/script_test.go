package main

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) {
	// A zone far from UTC, set before Go or DuckDB first asks for it.
	if err := os.Setenv("TZ", "America/Mexico_City"); err != nil {
		panic(err)
	}
	testscript.Main(m, map[string]func(){"sismo": main})
}

// TestScripts runs the scenarios in testdata/script. Besides the standard commands they have:
//
//	exits CODE ARGS...      runs sismo within the test, at less cost than `exec sismo`, and checks its exit code
//	empty-warehouse FILE    spares the next command the making of the warehouse
//	unpack FROM TO          undoes gzip
//	needs-shared            sets $SHARED to the folder of reference data, or skips; it skips under -short too
//	cookbook PAGE           runs the queries of a page
//	python-reads FILE PAGE  reads a whole warehouse with Python's duckdb and runs the page's snippet, or skips
func TestScripts(t *testing.T) {
	shared, err := filepath.Abs("../../../shared")
	if err != nil {
		t.Fatal(err)
	}
	repo, _ := filepath.Abs("../..")
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join(repo, "cmd", "sismo", "testdata", "script"),
		Setup: func(env *testscript.Env) error {
			env.Setenv("TZ", os.Getenv("TZ"))
			env.Setenv("REPO", repo)
			env.Values[testingKey{}] = env.T()
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits":        exits,
			"cookbook":     cookbook,
			"python-reads": pythonReads,
			"empty-warehouse": func(ts *testscript.TestScript, _ bool, args []string) {
				ts.Check(writeEmptyWarehouse(ts.MkAbs(args[0])))
			},
			"unpack": func(ts *testscript.TestScript, _ bool, args []string) {
				ts.Check(unpack(ts.MkAbs(args[0]), ts.MkAbs(args[1])))
			},
			"needs-shared": func(ts *testscript.TestScript, _ bool, _ []string) {
				if _, err := os.Stat(shared); err != nil && os.Getenv("CI") == "true" {
					ts.Fatalf("the reference data are missing: %v", err)
				} else if err != nil {
					ts.Value(testingKey{}).(testscript.T).Skip("needs the reference data in ../shared")
				}
				if testing.Short() {
					ts.Value(testingKey{}).(testscript.T).Skip("slow")
				}
				ts.Setenv("SHARED", shared)
			},
		},
	})
}

func exits(ts *testscript.TestScript, _ bool, args []string) {
	if code := runInScript(ts, args[1:], "", ts.Stdout()); strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, want %s", code, args[0])
	}
}

// runInScript runs a command in the script's folder, with its secret, and returns the exit code.
func runInScript(ts *testscript.TestScript, args []string, stdin string, stdout io.Writer) int {
	process.Lock()
	defer process.Unlock()
	home, err := os.Getwd()
	ts.Check(errors.Join(err, os.Chdir(ts.MkAbs(".")), os.Setenv("SISMO_SECRET", ts.Getenv("SISMO_SECRET"))))
	defer func() { ts.Check(errors.Join(os.Chdir(home), os.Unsetenv("SISMO_SECRET"))) }()
	return runHere(args, stdin, stdout, ts.Stderr())
}

// askShell gives queries, each with its semicolon, to one `sismo sql`, and returns each one's rows as CSV without the header.
func askShell(ts *testscript.TestScript, db string, queries ...string) (all []string) {
	const divider = "next_query"
	var out strings.Builder
	input := strings.Join(queries, "\nSELECT 1 AS "+divider+";\n")
	code := runInScript(ts, []string{"sql", "--db", db, "--format", "csv"}, input, &out)
	for result := range strings.SplitSeq(out.String(), divider+"\n1\n") {
		_, rows, _ := strings.Cut(result, "\n")
		all = append(all, rows)
	}
	if code != 0 || len(all) != len(queries) {
		ts.Fatalf("failed: %s", queries[len(all)-1])
	}
	return all
}

type testingKey struct{}
