// Package browsertest opens a report's files in Chromium for tests.
// Only tests may import it, and it imports nothing of Sismo.
package browsertest

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/go-rod/rod"
)

const patience = 3 * time.Minute // for one page, however slow the machine

// Browser is a test's use of the one headless Chromium that a package's tests share. They must not run in parallel.
type Browser struct {
	t   *testing.T
	tab *tab
}

// Require skips a test that lacks something, or fails it when CI=true.
func Require(t *testing.T, present bool, what string) {
	t.Helper()
	if present {
		return
	}
	if os.Getenv("CI") == "true" {
		t.Fatalf("needs %s", what)
	}
	t.Skipf("needs %s", what)
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// chromium is started by the first test that needs it. Starting it, or a new tab, costs more than most pages do.
var chromium struct {
	once sync.Once
	tab  *tab
	err  error
	stop func()
}

// Start gives a test the Chromium on PATH, or skips it under -short. It never downloads one.
// The package's TestMain must call Stop.
func Start(t *testing.T) *Browser {
	t.Helper()
	if testing.Short() {
		t.Skip("opens a browser")
	}
	var program string
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil && program == "" {
			program = path
		}
	}
	Require(t, program != "", "Chromium on PATH")
	chromium.once.Do(func() { chromium.tab, chromium.err = launch(program) })
	must(t, chromium.err)
	return &Browser{t: t, tab: chromium.tab}
}

// Stop ends the browser, if a test started it.
func Stop() {
	if chromium.stop != nil {
		chromium.stop()
	}
}

// launch runs Chromium with a fresh profile, and opens the tab.
func launch(program string) (*tab, error) {
	profile, err := os.MkdirTemp("", "sismo-chromium-")
	if err != nil {
		return nil, err
	}
	flags := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--remote-debugging-port=0", "--user-data-dir=" + profile,
		// These spare work that no page sees: the browser's own interface, further processes,
		// earlier pages kept alive, parsing ECharts anew for each page, and optimising scripts that run for under a second.
		"--kiosk", "--window-size=200,200", "--disable-extensions", "--in-process-gpu",
		"--js-flags=--no-flush-bytecode,--min-semi-space-size=64,--single-threaded-gc,--no-maglev,--no-turbofan,--no-lazy-feedback-allocation",
		"--disable-features=SpareRendererForSitePerProcess,BackForwardCache,RenderDocument,WebUIOmniboxPopup,WebUIOmniboxAimPopup,InitialWebUI,ScriptStreaming",
	}
	if os.Geteuid() == 0 {
		flags = append(flags, "--no-sandbox")
	}
	ctx, cancel := context.WithCancel(context.Background())
	cmd := exec.CommandContext(ctx, program, append(flags, "about:blank")...)
	cmd.Env = append(os.Environ(), "TZ=America/Mexico_City") // west of UTC, where a careless date slips a day
	browser := rod.New().Context(ctx).NoDefaultDevice()
	connected := false
	chromium.stop = func() {
		if connected {
			_ = browser.Timeout(patience).Close()
		}
		cancel()
		_ = cmd.Wait() // it was killed, if it had not closed
		_ = os.RemoveAll(profile)
	}
	log, err := cmd.StderrPipe()
	if err != nil {
		return nil, err
	}
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	defer time.AfterFunc(patience, cancel).Stop()
	url, err := controlURL(log)
	if err != nil {
		return nil, err
	}
	if err := browser.ControlURL(url).Connect(); err != nil {
		return nil, err
	}
	connected = true
	return newTab(browser, filepath.Join(profile, "blank.html"))
}

// controlURL waits for Chromium to print where it takes commands.
func controlURL(log io.Reader) (string, error) {
	var seen []string
	for lines := bufio.NewScanner(log); lines.Scan(); {
		if url, ok := strings.CutPrefix(lines.Text(), "DevTools listening on "); ok {
			go func() { _, _ = io.Copy(io.Discard, log) }()
			return url, nil
		}
		seen = append(seen, lines.Text())
	}
	return "", fmt.Errorf("the browser did not start:\n%s", strings.Join(seen, "\n"))
}
