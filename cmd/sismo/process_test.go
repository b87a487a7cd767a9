//go:build unix

package main

import (
	"bufio"
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

// bench is a folder in which real sismo processes run.
type bench struct {
	*testing.T
	dir string
}

// stage is a command, with the time and the final state of a run left in peace.
type stage struct {
	args  []string
	took  time.Duration
	after string
}

// rehearsal is what all benches start from, made by the first.
var rehearsal struct {
	sync.Once
	csv, warehouse []byte
	before         string
	load, compute  stage
}

// newBench gives a warehouse with ten days of synthetic payments, and rest.csv with five more.
// Its rows are more than DuckDB's row group of 122,880, which it writes to the file before the commit.
func newBench(t *testing.T) bench {
	skipIfShort(t)
	t.Parallel()
	rehearsal.Do(bench{t, filepath.Dir(newWarehouse(t))}.rehearse)
	if rehearsal.compute.after == "" {
		t.Fatal("the rehearsal failed in another test")
	}
	b := bench{t, t.TempDir()}
	b.write("rest.csv", rehearsal.csv)
	b.write("sismo.duckdb", rehearsal.warehouse)
	return b
}

// smallBench gives a warehouse with one exposure.
func smallBench(t *testing.T) bench {
	skipIfShort(t)
	t.Parallel()
	b := bench{t, filepath.Dir(newWarehouse(t))}
	b.write("1.csv", []byte("date,lender,borrower,amount\n2008-09-15,A,B,1\n"))
	b.run("load", "exposures", "1.csv")
	return b
}

func (b bench) rehearse() {
	const payments = `COPY (SELECT DATE '2008-09-01' + least(i // 1500, 10 + i // 30000)::INT AS date,
		TIME '08:00' + INTERVAL (hash(i) %% 500) MINUTE AS time,
		'B' || hash(i, 1) %% 13 AS sender, 'B' || hash(hash(i, 2)) %% 13 AS receiver, hash(i, 3) %% 100000 AS amount, i AS id
		FROM range(%d, %d) r(i)) TO '%s'`
	b.write("events.csv", []byte("date,name\n2008-06-02,CLS\n"))
	b.run("load", "events", "events.csv")
	b.run("sql", fmt.Sprintf(payments+";"+payments, 0, 15000, "first.csv", 15000, 140000, "rest.csv"))
	b.run("load", "payments", "first.csv")
	rehearsal.csv = b.read("rest.csv")
	rehearsal.warehouse, rehearsal.before = b.read("sismo.duckdb"), b.state("sismo.duckdb")
	perform := func(args ...string) stage {
		b.write("sismo.duckdb", rehearsal.warehouse)
		start := time.Now()
		b.run(append(args, "--threads=0")...) // all of them, as in the runs that are cut short
		took := time.Since(start)
		return stage{args, took, b.state("sismo.duckdb")}
	}
	rehearsal.load = perform("load", "payments", "rest.csv")
	rehearsal.compute = perform("compute")
}

func (b bench) check(err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

func (b bench) command(name string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(b.Context(), name, args...)
	cmd.Dir = b.dir
	return cmd
}

// run runs a command that must succeed, on one thread.
func (b bench) run(args ...string) {
	b.Helper()
	if out, err := b.command("sismo", append([]string{oneThread}, args...)...).CombinedOutput(); err != nil {
		b.Fatalf("sismo %v: %v: %s", args, err, out)
	}
}

func (b bench) read(name string) []byte {
	content, err := os.ReadFile(filepath.Join(b.dir, name))
	b.check(err)
	return content
}

func (b bench) write(name string, content []byte) {
	b.check(os.WriteFile(filepath.Join(b.dir, name), content, 0o600))
}

// consistent ends the state of a warehouse in which no date has a result without its record, or the reverse.
const consistent = "half done: 0\n"

// state sums up the content of the facts, the ledger and the main results. Paths count without the bench's folder.
func (b bench) state(db string) string {
	var queries []string
	for _, table := range []string{"payments", "(SELECT * REPLACE (parse_filename(path) AS path) FROM loaded_files)", "links", "node_measures", "computations"} {
		queries = append(queries, "SELECT count(*) || ' ' || coalesce(sum(hash(t)), 0) FROM "+table+" t")
	}
	queries = append(queries, `SELECT 'half done: ' || count(*) FROM (SELECT DISTINCT date FROM node_measures) m
		FULL JOIN (SELECT date FROM computations WHERE analysis = 'networks' AND stage = 'measures') c ON m.date = c.date
		WHERE m.date IS NULL OR c.date IS NULL`)
	return inProcess(b.T, "sql", "--db", filepath.Join(b.dir, db), "--format", "csv", "SELECT concat_ws('; ', ("+strings.Join(queries, "), (")+")) AS state")
}

// survive has stop cut short a load and a compute, each on copies of the
// warehouse. Each must leave a good state, from which a second run reaches the
// state of a run left in peace.
func (b bench) survive(attempts int, stop func(attempt int, whole time.Duration, args []string)) {
	for _, s := range []stage{rehearsal.load, rehearsal.compute} {
		for i := range attempts {
			db := fmt.Sprint(s.args[0], i, ".duckdb")
			b.write(db, rehearsal.warehouse)
			args := append([]string{"--db", db}, s.args...)
			stop(i, s.took, args)
			state := b.state(db)
			if s.args[0] == "load" && state != rehearsal.before && state != s.after || !strings.HasSuffix(state, consistent) {
				b.Errorf("%v was left half done: %s", args, state)
			}
			if b.run(args...); b.state(db) != s.after {
				b.Errorf("%v did not end as an uninterrupted run does", args)
			}
		}
	}
}

func TestExitCodeReachesTheShell(t *testing.T) {
	b := bench{t, t.TempDir()}
	for want, arg := range []string{"--help", "status", "comptue"} {
		cmd := b.command("sismo", arg)
		if err := cmd.Run(); cmd.ProcessState.ExitCode() != want {
			t.Errorf("sismo %s gave %v, want the exit code %d", arg, err, want)
		}
	}
}

func TestSignalsLeaveAGoodState(t *testing.T) {
	b := newBench(t)
	signals := []syscall.Signal{syscall.SIGKILL, syscall.SIGINT, syscall.SIGKILL, syscall.SIGKILL}
	b.survive(len(signals), func(attempt int, whole time.Duration, args []string) {
		cmd, stderr := b.command("sismo", args...), &bytes.Buffer{}
		cmd.Stderr = stderr
		b.check(cmd.Start())
		// The time only spreads the signals over the run; any moment must do.
		time.Sleep(whole * time.Duration(attempt+1) / time.Duration(len(signals)+1))
		_ = cmd.Process.Signal(signals[attempt])
		_ = cmd.Wait()
		if cmd.ProcessState.ExitCode() > 0 && !strings.Contains(stderr.String(), "interrupted") {
			t.Errorf("%v said: %s", args, stderr)
		}
	})
}

// A limit on the size of files makes writes fail as they do on a full disk.
func TestFullDiskLeavesAGoodState(t *testing.T) {
	b := newBench(t)
	b.survive(2, func(attempt int, _ time.Duration, args []string) {
		blocks := []int{64, 4000}[attempt] // of 512 bytes
		out, err := b.command("sh", append([]string{"-c", fmt.Sprintf(`ulimit -f %d; exec sismo "$@"`, blocks), "sh"}, args...)...).CombinedOutput()
		if (attempt == 0 || err != nil) && !strings.Contains(string(out), "the disk is full") {
			t.Errorf("%v gave %v: %s", args, err, out)
		}
	})
}

func TestLockIsExplainedAndCanBeWaitedFor(t *testing.T) {
	b := smallBench(t)
	holder := b.command("sismo", "sql", "--format", "csv", oneThread)
	input, err := holder.StdinPipe()
	b.check(err)
	output, err := holder.StdoutPipe()
	b.check(err)
	b.check(holder.Start())
	fmt.Fprintln(input, "SELECT 1;")
	_, err = bufio.NewReader(output).ReadString('\n')
	b.check(err)

	out, err := b.command("sismo", "compute").CombinedOutput()
	if want := fmt.Sprintf("PID %d); close it there, or add --wait", holder.Process.Pid); err == nil || !strings.Contains(string(out), want) {
		t.Errorf("got %v: %s", err, out)
	}
	b.run("status") // readers share the file

	waiter := b.command("sismo", "compute", "--wait", oneThread)
	notes, err := waiter.StderrPipe()
	b.check(err)
	b.check(waiter.Start())
	if line, _ := bufio.NewReader(notes).ReadString('\n'); !strings.HasPrefix(line, "Waiting for another process") {
		t.Errorf("the waiter said %q", line)
	}
	b.check(input.Close())
	b.check(holder.Wait())
	b.check(waiter.Wait())
}
