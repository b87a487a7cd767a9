//go:build linux

package main

import (
	"bytes"
	"encoding/pem"
	"fmt"
	"io"
	"io/fs"
	"log"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"sismo/etl"
)

// sparkBench is a folder with an empty warehouse, beside the cluster.
type sparkBench struct {
	bench
	*cluster
}

// TestSpark holds all that needs the cluster, which is dear to start.
func TestSpark(t *testing.T) {
	t.Parallel()
	// Its queries are too short to repay more compiling, and much of the rest is the loading of classes.
	c := startSpark(t, "-XX:TieredStopAtLevel=1", "-XX:+UnlockDiagnosticVMOptions", "-XX:-BytecodeVerificationRemote")
	for _, test := range []struct {
		name string
		run  func(sparkBench)
	}{
		{"same results", sparkBench.sameResults}, {"ledger", sparkBench.ledger}, {"bad rows", sparkBench.badRows},
		{"its files", sparkBench.itsFiles}, {"connections", sparkBench.connections}, {"stops", sparkBench.stops},
	} {
		t.Run(test.name, func(t *testing.T) { test.run(sparkBench{bench{t, filepath.Dir(newWarehouse(t))}, c}) })
	}
}

// start begins a command. Its second result waits for the exit code, and checks that the output has the phrases and not the token.
func (b sparkBench) start(args ...string) (*exec.Cmd, func(code int, phrases ...string) string) {
	var out bytes.Buffer
	cmd := b.command("sismo", append([]string{oneThread}, args...)...)
	cmd.Env, cmd.Stdout, cmd.Stderr = append(withoutSpark(), "SSL_CERT_FILE=trusted.crt"), &out, &out
	b.check(cmd.Start())
	return cmd, func(code int, phrases ...string) string {
		b.Helper()
		_ = cmd.Wait() // the exit code says it all
		lacks := func(phrase string) bool { return !strings.Contains(out.String(), phrase) }
		if cmd.ProcessState.ExitCode() != code || slices.ContainsFunc(phrases, lacks) || !lacks(sparkToken) {
			b.Fatalf("sismo %v gave %v, want %d with %q and no token: %s", args, cmd.ProcessState, code, phrases, &out)
		}
		return out.String()
	}
}

func (b sparkBench) load(table, query string, flags ...string) func(code int, phrases ...string) string {
	_, wait := b.start(append([]string{"load", table, b.url(), "--query", query}, flags...)...)
	return wait
}

func (b sparkBench) expect(query string, want ...string) {
	b.Helper()
	got := answers(b, filepath.Join(b.dir, "sismo.duckdb"), "SELECT concat_ws(' ', *COLUMNS(*)) FROM ("+query+") ORDER BY 1")
	if !slices.Equal(got, want) {
		b.Errorf("%s\n got %q\nwant %q", query, got, want)
	}
}

func (b sparkBench) lake() string { return "parquet.`" + filepath.Join(b.dir, "lake") + "`" }

// sameResults also has Spark read our partitioned export.
func (b sparkBench) sameResults() {
	const thursday, monday = "2013-01-10", "2013-01-14"
	size := etl.SyntheticOptions{Seed: 1, From: businessDay(3), To: businessDay(5), Banks: 12, PaymentsPerDay: 4000}
	archive, err := etl.WriteSynthetic(b.Context(), b.dir, size, nil)
	b.check(err)
	for _, source := range archive.Sources {
		if source.Table == "payments" {
			b.run(loadCommand(source, source.Paths...)...)
		}
	}
	// Cycles of seven hours that straddle midnight, reversals, and amounts on either side of the threshold.
	b.run("sql", "--write", `UPDATE payments SET cycle = if(date = '`+thursday+`' OR hash(id) % 9 = 0, NULL, hour(time + INTERVAL 6 HOUR) // 7),
		amount = CASE hash(id) % 50 WHEN 0 THEN -amount WHEN 1 THEN 10000000 WHEN 2 THEN 9999999.999 ELSE amount END`)
	b.run("export", "payments", "--out", "lake", "--partition")
	results := func(db string) []string {
		b.run("compute", "networks", "liquidity", "--db", db, "--set", "day_start="+archive.DayStart)
		return answers(b, filepath.Join(b.dir, db), resultsOfSums()...)
	}
	want := results("sismo.duckdb")
	for db, columns := range map[string]string{
		"dates.duckdb": "date, time",
		// Instants, six hours ahead of Mexico City. A day opens at 18:00 on the business day before.
		"instants.duckdb": `CAST(concat(date - IF(time < '18', 0, IF(date = '` + monday + `', 3, 1)), ' ', time, '-06:00') AS TIMESTAMP) AS timestamp`,
	} {
		b.check(writeEmptyWarehouse(filepath.Join(b.dir, db)))
		b.load("payments", "SELECT "+columns+", cycle, id, sender, receiver, amount FROM "+b.lake(), "--db", db,
			"--set", "day_start="+archive.DayStart, "--set", "time_zone=America/Mexico_City")(0, "Spark summed", "3 dates from "+thursday+" to "+monday)
		compareSummed(b.T, want, results(db))
	}
}

func (b sparkBench) ledger() {
	fill := func(amount int) {
		b.run("export", "--out", "lake", "--partition", fmt.Sprintf(`FROM (VALUES (DATE '2008-09-15', '012', 'B', 5), ('2008-09-15', '012', 'B', 7),
			('2008-09-16', 'B', '012', %d)) t(date, sender, receiver, amount)`, amount))
	}
	run := func(phrases ...string) {
		b.Helper()
		_, wait := b.start("run")
		wait(0, phrases...)
	}
	const rows = "SELECT date, sender, amount, transactions FROM payments"
	b.write("sismo.toml", fmt.Appendf(nil, "[[sources]]\ntable = 'payments'\npaths = [%q]\nquery = %q\nfrom = 2008-09-01\n", b.url(), "SELECT * FROM "+b.lake()))
	fill(1)
	run("Loaded 2 rows", "from 3 rows")
	run("Nothing new", "2 dates already loaded")
	fill(2)
	run("for 2008-09-16", "replaced 1 earlier row", "1 date already loaded")
	b.expect(rows, "2008-09-15 012 12.000 2", "2008-09-16 B 2.000 1")

	_, wait := b.start("compute", "networks", "--set", "payments.large_threshold=6")
	wait(0, "Warning: payments for 2008-09-15, 2008-09-16 must be loaded again", "payments.large_threshold=10000000")
	_, wait = b.start("report")
	wait(0, "payments_large and payments_small are wrong")
	if out := b.load("payments", "SELECT * FROM "+b.lake())(0, "Loaded 3 rows"); strings.Contains(out, "Warning") {
		b.Error(out)
	}
	b.expect(rows, "2008-09-15 012 5.000 1", "2008-09-15 012 7.000 1", "2008-09-16 B 2.000 1")

	b.check(fs.WalkDir(os.DirFS(b.dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && name != "sismo.toml" && bytes.Contains(b.read(name), []byte(sparkToken)) {
			b.Errorf("%s holds the token", name)
		}
		return err
	}))
}

func (b sparkBench) badRows() {
	const payments = `SELECT DATE '2008-09-15' AS date, 'A' AS sender, 'B' AS receiver, %s AS amount FROM VALUES (1), (2), (NULL), (NULL), (0.0005) t(x)`
	b.load("payments", fmt.Sprintf(payments, "string(x)"))(1, "CAST it to DECIMAL")
	b.load("payments", fmt.Sprintf(payments, "x"))(1, "column amount", "is empty")
	b.load("payments", fmt.Sprintf(payments, "x"), "--skip-bad-rows")(0, "skipped 3 bad rows")
	b.expect("SELECT amount, transactions FROM payments", "3.000 2")

	const claims = "SELECT TIMESTAMP_NTZ '2008-09-15' AS date, '007' AS lender, 12D AS borrower, %s AS amount FROM range(2)"
	b.load("exposures", fmt.Sprintf(claims, "rand()"))(1, "changed while they were being read")
	b.load("exposures", fmt.Sprintf(claims, "0.1D"))(0, "Loaded 2 rows")
	b.expect("SELECT date, lender, borrower, amount FROM exposures", "2008-09-15 007 12 0.1", "2008-09-15 007 12 0.1")
}

// itsFiles loads what Spark writes by default: INT96 in Parquet, CSV without a header, and JSON without its nulls.
func (b sparkBench) itsFiles() {
	const payments = `SELECT * FROM VALUES (TIMESTAMP '2008-09-15 15:31:00.25Z', '007', 'Bajío, SA', 123456789012345.678, NULL),
		(TIMESTAMP '2008-09-16 03:00:00Z', 'Bajío, SA', '007', 0.5, 3) t(timestamp, sender, receiver, amount, cycle)`
	for format, flags := range map[string][]string{
		"parquet": nil, "json": nil, "csv": {"--no-header", "--map", "time=#1,sender=#2,receiver=#3,amount=#4,cycle=#5"},
	} {
		b.eval(b, "spark.sql(%q).write.%s(%q)", payments, format, filepath.Join(b.dir, format))
		_, wait := b.start(append([]string{"load", "payments", format, "--set", "time_zone=America/Mexico_City"}, flags...)...)
		if out := wait(0); strings.Contains(out, "Warning") {
			b.Error(out)
		}
		b.expect("SELECT date, time, sender, receiver, amount, cycle FROM payments",
			"2008-09-15 10:31:00.25 007 Bajío, SA 123456789012345.678", "2008-09-15 22:00:00 Bajío, SA 007 0.500 3")
		b.run("undo")
	}
}

// gateway is a server of TLS in front of the cluster.
func (b sparkBench) gateway() (*httptest.Server, string) {
	relay, plain := httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: b.address}), new(http.Protocols)
	plain.SetUnencryptedHTTP2(true)
	relay.Transport, relay.ErrorLog = &http.Transport{Protocols: plain}, log.New(io.Discard, "", 0)
	server := httptest.NewUnstartedServer(relay)
	server.EnableHTTP2, server.Config.ErrorLog = true, relay.ErrorLog
	server.StartTLS()
	b.Cleanup(server.Close)
	return server, strings.Replace(b.url(), b.address, server.Listener.Addr().String(), 1) + ";use_ssl=true"
}

func (b sparkBench) trust(server *httptest.Server) {
	b.write("trusted.crt", pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw}))
}

func (b sparkBench) connections() {
	load := func(url string, code int, phrase string) {
		b.Helper()
		_, wait := b.start("load", "institutions", url, "--query", "SELECT 'A' AS institution")
		wait(code, phrase)
	}
	load(b.url()+"-mistyped", 1, "cannot connect")
	load(b.url()+";use_ssl=true", 1, "handshake")
	server, secure := b.gateway()
	load(secure, 1, "certificate")
	b.trust(server)
	load(secure, 0, "Loaded 1 row")

	silent := httptest.NewUnstartedServer(nil)
	defer silent.Close()
	load("sc://"+silent.Listener.Addr().String()+"/;connect_timeout=1", 1, "did not answer within 1s")
	b.load("institutions", "SELECT * FROM absent")(1, "TABLE_OR_VIEW_NOT_FOUND")
	_, wait := b.start("load", b.url(), "institutions")
	wait(2, "is not a table")
}

// stops ends a query that runs on both executors, in three ways.
func (b sparkBench) stops() {
	const endless = `SELECT DATE '2008-09-15' AS date, java_method('java.lang.Thread', 'sleep', 3600000L + id) AS sender, 'B' AS receiver, 1 AS amount
		FROM range(0, 2, 1, 2)`
	begin := func(url string) (*exec.Cmd, func(int, ...string) string) {
		b.eval(b, "wait_for(lambda: sum(tasks()) == 0)")
		cmd, wait := b.start("load", "payments", url, "--query", endless)
		b.eval(b, "wait_for(lambda: sorted(tasks()) == [0, 1, 1])")
		return cmd, wait
	}
	cmd, wait := begin(b.url())
	b.check(cmd.Process.Signal(os.Interrupt))
	wait(1, "interrupted")

	server, secure := b.gateway()
	b.trust(server)
	_, wait = begin(secure)
	server.CloseClientConnections()
	wait(1, "the connection was lost")

	_, wait = begin(b.url())
	b.eval(b, "kill_executors()")
	wait(1, "ExecutorLostFailure", "nothing was loaded")
	b.expect("SELECT count(*), (SELECT count(*) FROM loaded_files) FROM payments", "0 0")
}
