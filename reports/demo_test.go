package reports

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"sismo/reports/internal/browsertest"
	"sismo/reports/internal/query"
	"sismo/schema"
)

// scratch holds what tests share and so outlives any one of them.
var scratch string

func TestMain(m *testing.M) {
	var err error
	if scratch, err = os.MkdirTemp("", "sismo-reports-"); err != nil {
		panic(err)
	}
	code := m.Run()
	browsertest.Stop()
	_ = os.RemoveAll(scratch) // a leftover temporary folder fails no test
	os.Exit(code)
}

func execute(dir, program string, args ...string) error {
	cmd := exec.CommandContext(context.Background(), program, args...)
	cmd.Dir = dir
	if output, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s %v: %w\n%s", program, args, err, output)
	}
	return nil
}

var buildOnce = sync.OnceValue(func() error {
	return execute(".", "go", "build", "-ldflags=-s -w", "-o", filepath.Join(scratch, "sismo"), "sismo/cmd/sismo")
})

// needCommand builds the command once a run, or skips the test under -short.
func needCommand(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("builds the command")
	}
	must(t, buildOnce())
}

// sismo runs the command in a folder.
func sismo(t *testing.T, dir string, args ...string) {
	t.Helper()
	needCommand(t)
	must(t, execute(dir, filepath.Join(scratch, "sismo"), args...))
}

// demoCommand takes a demo to its edition of the third quarter of 2008, in demoEdition.
const (
	demoCommand = "demo --from 2008-08-01 --period 2008-Q3"
	demoEdition = "demo/site/editions/2008-Q3"
)

var demoOnce = sync.OnceValue(func() error {
	for _, command := range []string{
		demoCommand + " --to 2008-10-31",
		"study robustness --replications 10",
		"study robustness --replications 10 --network exposures --date 2008-10-31",
		"study formation --replications 5",
		"report --out site",
	} {
		if err := execute(scratch, filepath.Join(scratch, "sismo"), strings.Fields(command)...); err != nil {
			return err
		}
	}
	return nil
})

// shortDemo returns the site and the read-only warehouse of a three-month demo
// around the Lehman failure, with short studies. It is made once a run, so tests must not change it.
func shortDemo(t *testing.T) (out string, w *schema.Warehouse) {
	t.Helper()
	needCommand(t)
	must(t, demoOnce())
	return filepath.Join(scratch, "site"), open(t, filepath.Join(scratch, "sismo.duckdb"), schema.Options{ReadOnly: true})
}

var demoFiles map[string]string

// demoPages returns the files of shortDemo's site, read once a run, and its warehouse.
func demoPages(t *testing.T) (map[string]string, *schema.Warehouse) {
	t.Helper()
	out, w := shortDemo(t)
	if demoFiles == nil {
		demoFiles = contents(t, out)
	}
	return demoFiles, w
}

// asker opens a report's connection for the length of the test, with a function that queries it.
func asker(t *testing.T, w *schema.Warehouse) (*query.Conn, func(sql string) query.Table) {
	t.Helper()
	conn, err := query.Open(t.Context(), w.DB())
	must(t, err)
	t.Cleanup(func() { must(t, conn.Close()) })
	return conn, func(sql string) query.Table {
		answer, err := conn.Query(t.Context(), sql)
		must(t, err)
		return answer
	}
}

func TestDemoInBrowser(t *testing.T) {
	b := browser(t)
	out, _ := shortDemo(t)
	b.CheckSite(out)
}
