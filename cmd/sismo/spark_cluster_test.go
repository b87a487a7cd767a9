//go:build linux

package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"syscall"
	"testing"
	"time"
)

const sparkToken = "s3cret-of-the-cluster"

// cluster is a Spark of the test's own on loopback: see testdata/spark.py.
type cluster struct {
	address  string
	requests *json.Encoder
	answers  *json.Decoder
	log      string
}

var sparkVariable = regexp.MustCompile(`^((PY)?SPARK_|HADOOP_|YARN_|MASTER=)`)

// withoutSpark is the environment less what could lead to another cluster.
func withoutSpark() []string { return slices.DeleteFunc(os.Environ(), sparkVariable.MatchString) }

func startSpark(t testing.TB, javaOptions ...string) *cluster {
	if testing.Short() {
		t.Skip("starts Spark")
	}
	check := func(err error) {
		if t.Helper(); err != nil {
			t.Fatal(err)
		}
	}
	_, err := exec.LookPath("java")
	if err == nil {
		err = exec.Command("python3", "-c", "import importlib.util, sys; sys.exit(not importlib.util.find_spec('pyspark'))").Run()
	}
	if err != nil && os.Getenv("CI") != "true" {
		t.Skip("needs java, and python3 with pyspark")
	}
	script, err := filepath.Abs("testdata/spark.py")
	check(err)
	cmd := exec.Command("python3", append([]string{script}, javaOptions...)...)
	cmd.Dir, cmd.Env, cmd.SysProcAttr = t.TempDir(), append(withoutSpark(), "SPARK_CONNECT_AUTHENTICATE_TOKEN="+sparkToken), &syscall.SysProcAttr{Setpgid: true}
	log, err := os.Create(filepath.Join(cmd.Dir, "log"))
	check(err)
	in, err := cmd.StdinPipe()
	check(err)
	out, err := cmd.StdoutPipe()
	check(err)
	cmd.Stderr = log
	check(cmd.Start())
	t.Cleanup(func() {
		_ = syscall.Kill(-cmd.Process.Pid, syscall.SIGKILL) // its own group: the driver and the executors
		_, _ = cmd.Wait(), log.Close()
	})
	c := &cluster{requests: json.NewEncoder(in), answers: json.NewDecoder(out), log: log.Name()}
	c.address = "127.0.0.1:" + c.answer(t)
	return c
}

func (c *cluster) url() string { return "sc://" + c.address + "/;token=" + sparkToken }

// eval has the driver work out a Python expression.
func (c *cluster) eval(t testing.TB, format string, args ...any) {
	t.Helper()
	if err := c.requests.Encode(fmt.Sprintf(format, args...)); err != nil {
		t.Fatal(err)
	}
	c.answer(t)
}

func (c *cluster) answer(t testing.TB) string {
	t.Helper()
	var a struct{ Value, Error string }
	if err := c.answers.Decode(&a); err != nil {
		log, _ := os.ReadFile(c.log)
		t.Fatalf("Spark has ended (%v): %.5000s", err, log)
	} else if a.Error != "" {
		t.Fatalf("Spark: %.2000s", a.Error)
	}
	return a.Value
}

// BenchmarkScaleSpark loads synthetic days of SPEI's size through Spark, at three sizes, and then again with nothing new.
func BenchmarkScaleSpark(b *testing.B) {
	const days = 48
	dir := b.TempDir()
	folder, _ := deliver(b, dir, 1, days)
	measure(b, dir, []string{"sql", "--db", newWarehouse(b), fmt.Sprintf(`COPY (SELECT fecha AS date, hora AS time, emisor AS sender, receptor AS receiver,
		importe AS amount FROM read_csv('%s/payments/*/*.csv', types = {hora: 'VARCHAR', emisor: 'VARCHAR', receptor: 'VARCHAR', importe: 'DECIMAL(18, 2)'}))
		TO '%s/lake' (FORMAT parquet, PARTITION_BY date)`, folder, dir)})
	c := startSpark(b)
	for _, size := range []int{days / 8, days / 2, days} {
		b.Run(fmt.Sprint("days=", size), func(b *testing.B) {
			db := newWarehouse(b)
			load := []string{"load", "payments", c.url(), "--query", "SELECT * FROM parquet.`" + dir + "/lake`", "--db", db,
				"--to", businessDay(size).Format(time.DateOnly)}
			first, again := measure(b, dir, load), measure(b, dir, load)
			var payments, sums float64
			if _, err := fmt.Sscan(answers(b, db, "SELECT sum(transactions) || ' ' || count(*) FROM payments")[0], &payments, &sums); err != nil {
				b.Fatal(err)
			}
			for unit, value := range map[string]float64{"payments": payments, "rows-sent": sums, "s": first.seconds, "sismo-cpu-s": first.processor,
				"sismo-MB": first.megabytes, "s-again": again.seconds, "ns/op": 0} {
				b.ReportMetric(value, unit)
			}
		})
	}
}
