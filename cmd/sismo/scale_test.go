//go:build linux

package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"sismo/etl"
)

// usage is what some sismo processes took: their time on the clock and on the processors, and the most memory of any.
type usage struct {
	seconds, processor, megabytes float64
}

func measure(b *testing.B, dir string, commands ...[]string) (u usage) {
	b.Helper()
	for _, args := range commands {
		cmd := exec.Command("sismo", args...)
		if slices.Contains(args, "--threads=1") {
			// One thread of Go would still overlap with one in the engine.
			cmd = exec.Command("taskset", append([]string{"--cpu-list", "0", "sismo"}, args...)...)
		}
		var out bytes.Buffer
		cmd.Dir, cmd.Stdout, cmd.Stderr = dir, &out, &out
		start := time.Now()
		megabytes, err := runWatched(cmd)
		if err != nil {
			b.Fatalf("sismo %v: %v: %s", args, err, &out)
		}
		u.seconds += time.Since(start).Seconds()
		u.processor += (cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()).Seconds()
		u.megabytes = max(u.megabytes, megabytes)
	}
	return u
}

// runWatched runs a command and returns its peak memory. The peak that the system gives at the end will not do:
// it is never less than that of the benchmark's own process.
func runWatched(cmd *exec.Cmd) (megabytes float64, err error) {
	if err := cmd.Start(); err != nil {
		return 0, err
	}
	ended := make(chan error)
	go func() { ended <- cmd.Wait() }()
	for {
		status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", cmd.Process.Pid)) // it is gone once the process has ended
		_, peak, _ := strings.Cut(string(status), "VmHWM:")
		var kilobytes float64
		if _, err := fmt.Sscan(peak, &kilobytes); err == nil {
			megabytes = kilobytes / 1024
		}
		select {
		case err := <-ended:
			return megabytes, err
		case <-time.After(20 * time.Millisecond):
		}
	}
}

// synthetic writes an archive and returns the commands that load it.
func synthetic(b *testing.B, dir string, o etl.SyntheticOptions) (loads [][]string) {
	archive, err := etl.WriteSynthetic(b.Context(), dir, o, func(int, int) {})
	if err != nil {
		b.Fatal(err)
	}
	for _, source := range archive.Sources {
		loads = append(loads, append(loadCommand(source, source.Paths...), "--set", "day_start="+archive.DayStart, "--set", "synthetic=true"))
	}
	return loads
}

func loadCommand(source etl.SyntheticSource, paths ...string) []string {
	args := append([]string{"load", source.Table}, paths...)
	for column, header := range source.Map {
		args = append(args, "--map", column+"="+header)
	}
	return args
}

// BenchmarkScale takes synthetic archives through load, compute and report as
// real processes. Each size after a family's first also shows its ratios to that.
func BenchmarkScale(b *testing.B) {
	var first usage
	for _, size := range []struct {
		name                              string
		days, banks, participants, perDay int
	}{
		{"spei/tenth", 15, 50, 98, 895_000}, {"spei/full", 152, 50, 98, 895_000},
		{"demo/base", 150, 40, 43, 2000}, {"demo/dates=10x", 1500, 40, 43, 2000}, {"demo/banks=10x", 150, 400, 430, 20_000},
	} {
		b.Run(size.name, func(b *testing.B) {
			dir := b.TempDir()
			load := measure(b, dir, synthetic(b, dir, etl.SyntheticOptions{Seed: 1, From: businessDay(0), To: businessDay(size.days - 1),
				Banks: size.banks, Participants: size.participants, PaymentsPerDay: size.perDay})...)
			compute, report := measure(b, dir, []string{"compute"}), measure(b, dir, []string{"report"})
			all := usage{seconds: load.seconds + compute.seconds + report.seconds, megabytes: max(load.megabytes, compute.megabytes, report.megabytes)}
			for step, u := range map[string]usage{"load": load, "compute": compute, "report": report} {
				b.ReportMetric(u.seconds, step+"-s")
				b.ReportMetric(u.megabytes, step+"-MB")
			}
			if info, err := os.Stat(filepath.Join(dir, "sismo.duckdb")); err == nil {
				b.ReportMetric(float64(info.Size())/1e6, "file-MB")
			}
			if strings.HasSuffix(size.name, "tenth") || strings.HasSuffix(size.name, "base") {
				first = all
			} else if first.seconds > 0 {
				b.ReportMetric(all.seconds/first.seconds, "x-time")
				b.ReportMetric(all.megabytes/first.megabytes, "x-memory")
			}
			b.ReportMetric(0, "ns/op")
		})
	}
}

// BenchmarkScaleSparse takes one date of 5,000 banks and 25,000 exposures to its report.
func BenchmarkScaleSparse(b *testing.B) {
	dir := b.TempDir()
	rows := []byte("date,lender,borrower,amount\n")
	for i := range 25_000 {
		rows = fmt.Appendf(rows, "2008-09-15,B%d,B%d,%d\n", i%5000, (i*i/7+i*131)%4999, 1+i*7919%100_000)
	}
	if err := os.WriteFile(filepath.Join(dir, "sparse.csv"), rows, 0o600); err != nil {
		b.Fatal(err)
	}
	u := measure(b, dir, []string{"load", "exposures", "sparse.csv"}, []string{"compute"}, []string{"report"})
	b.ReportMetric(u.seconds, "s")
	b.ReportMetric(u.megabytes, "MB")
	b.ReportMetric(0, "ns/op")
}

// BenchmarkComputeDemo computes the six-year demo on one core and on two, and
// then again after its last day is added.
func BenchmarkComputeDemo(b *testing.B) {
	dir := b.TempDir()
	measure(b, dir, synthetic(b, dir, etl.DefaultSyntheticOptions())...)
	var hold, restore string
	for _, table := range []string{"exposures", "payments", "loans"} {
		hold += fmt.Sprintf("CREATE TABLE held_%s AS FROM %[1]s WHERE date >= '2010-12-30'; DELETE FROM %[1]s WHERE date >= '2010-12-30';", table)
		restore += fmt.Sprintf("INSERT INTO %s FROM held_%[1]s WHERE date = '2010-12-30';", table)
	}
	measure(b, dir, []string{"sql", "--write", hold + "DELETE FROM balance_sheets WHERE date >= '2010-12-30'"})
	loaded, err := os.ReadFile(filepath.Join(dir, "sismo.duckdb"))
	if err == nil {
		err = os.WriteFile(filepath.Join(dir, "copy.duckdb"), loaded, 0o600)
	}
	if err != nil {
		b.Fatal(err)
	}
	one := measure(b, dir, []string{"compute", "--threads=1", "--db", "copy.duckdb"})
	two := measure(b, dir, []string{"compute", "--threads", "2"})
	measure(b, dir, []string{"sql", "--write", restore})
	added := measure(b, dir, []string{"compute", "--threads", "2"})
	b.ReportMetric(two.seconds, "s-on-two-cores")
	b.ReportMetric(one.seconds/two.seconds, "x-one-core")
	b.ReportMetric(two.seconds/added.seconds, "x-adding-a-day")
	b.ReportMetric(0, "ns/op")
}
