//go:build unix

package main

import (
	"bufio"
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// shell starts `sismo sql` and waits until it has opened its file. ask gives a query's one value.
func (b bench) shell(args ...string) (ask func(query string) string, end func()) {
	cmd := b.command("sismo", append([]string{"sql", "--format", "csv"}, args...)...)
	input, err := cmd.StdinPipe()
	b.check(err)
	output, err := cmd.StdoutPipe()
	b.check(err)
	b.check(cmd.Start())
	lines := bufio.NewScanner(output)
	ask = func(query string) string {
		fmt.Fprintln(input, query+";")
		lines.Scan() // the header
		if !lines.Scan() {
			b.Fatalf("no answer to %s", query)
		}
		return lines.Text()
	}
	ask("SELECT 1")
	return ask, func() {
		b.check(input.Close())
		b.check(cmd.Wait())
	}
}

// expect runs a command, checks its exit code and standard error, and returns its output.
func (b bench) expect(code int, note string, args ...string) string {
	b.Helper()
	cmd, stderr := b.command(args[0], args[1:]...), &bytes.Buffer{}
	cmd.Stderr = stderr
	out, _ := cmd.Output()
	if cmd.ProcessState.ExitCode() != code || !strings.Contains(stderr.String(), note) {
		b.Fatalf("%v exited with %d, want %d and %q: %s", args, cmd.ProcessState.ExitCode(), code, note, stderr)
	}
	return string(out)
}

func TestReadersShareThePublishedCopy(t *testing.T) {
	b := smallBench(t)
	const dates = "SELECT count(DISTINCT date) AS n FROM links"
	b.write("sismo.toml", []byte("db = 'sismo.duckdb'\npublish = 'copy.duckdb'\nthreads = 1\n"))
	b.run("compute", "networks")
	first := b.read("copy.duckdb")
	askOld, endOld := b.shell("--db", "copy.duckdb")

	// Neither a partial compute nor one on another warehouse touches the copy.
	b.write("2.csv", []byte("date,lender,borrower,amount\n2008-09-16,A,B,2\n2008-09-17,B,A,3\n"))
	b.run("load", "exposures", "2.csv")
	b.expect(0, "Did not publish copy.duckdb", "sismo", "compute", "networks", "--from", "2008-09-17")
	b.write("other.duckdb", b.read("sismo.duckdb"))
	b.expect(0, "Nothing is published", "sismo", "compute", "networks", "--db", "other.duckdb")

	// While a writer holds the warehouse, queries go to the copy, and cannot harm either.
	_, endWriter := b.shell("--write")
	if out := b.expect(0, "reads its published copy copy.duckdb, made ", "sismo", "export", dates); !strings.HasSuffix(strings.TrimSpace(out), "\n1") {
		t.Errorf("the copy gave %q", out)
	}
	b.expect(1, "is the warehouse itself", "sismo", "sql", "COPY links TO 'sismo.duckdb'")
	b.expect(1, "add --wait", "sismo", "sql", "--write", dates)
	b.expect(1, "is in use by another process", "sismo", "sql", "--wait=1ms", dates)
	endWriter()

	// The disk fills as the copy is written. The results are in the warehouse by then.
	b.write("sismo.duckdb", b.read("other.duckdb"))
	b.expect(1, "readers keep any earlier copy", "sh", "-c", "ulimit -f 64; exec sismo compute networks")
	if !bytes.Equal(b.read("copy.duckdb"), first) {
		t.Error("the copy has changed")
	}

	// A killed run leaves its draft.
	b.check(os.Mkdir(filepath.Join(b.dir, ".copy.duckdb.publishing"), 0o700))
	b.write(".copy.duckdb.publishing/copy.duckdb", first[:len(first)/2])
	b.run("compute", "networks")
	if old, now := askOld(dates), answers(t, filepath.Join(b.dir, "copy.duckdb"), dates)[0]; old != "1" || now != "3" {
		t.Errorf("the old reader sees %s dates and a new one %s, want 1 and 3", old, now)
	}
	endOld()
	if left, _ := filepath.Glob(filepath.Join(b.dir, ".copy*")); left != nil {
		t.Errorf("left behind: %v", left)
	}
}
