package browsertest

import (
	"errors"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/go-rod/rod"
	"github.com/go-rod/rod/lib/proto"
)

// tab is where every page is opened, with the faults seen while the latest ran.
type tab struct {
	rod *rod.Page
	// blank is an empty file. Passing through about:blank would cost a new process and the compiled scripts.
	blank string
	width int
	// checked holds the pages that CheckSite has met.
	checked map[string]bool

	mu     sync.Mutex
	faults []string
}

func newTab(browser *rod.Browser, blank string) (*tab, error) {
	page, err := browser.Page(proto.TargetCreateTarget{})
	if err != nil {
		return nil, err
	}
	t := &tab{rod: page, blank: blank, checked: map[string]bool{}}
	go page.EachEvent(
		func(e *proto.RuntimeExceptionThrown) {
			t.fault("exception: " + e.ExceptionDetails.Exception.Description)
		},
		func(e *proto.RuntimeConsoleAPICalled) {
			if len(e.Args) > 0 {
				t.fault("console: " + e.Args[0].Value.String())
			}
		},
		func(e *proto.LogEntryAdded) {
			if e.Entry.Level == proto.LogLogEntryLevelError {
				t.fault("console: " + e.Entry.Text + " " + e.Entry.URL)
			}
		},
		func(e *proto.NetworkRequestWillBeSent) {
			if !strings.HasPrefix(e.Request.URL, "file:") && !strings.HasPrefix(e.Request.URL, "data:") {
				t.fault("network request: " + e.Request.URL)
			}
		},
		func(e *proto.PageJavascriptDialogOpening) {
			t.fault("dialog: " + e.Message)
			_ = proto.PageHandleJavaScriptDialog{}.Call(page) // the fault is already recorded
		},
	)()
	return t, errors.Join(
		os.WriteFile(blank, nil, 0o666),
		proto.NetworkEmulateNetworkConditions{Offline: true, DownloadThroughput: -1, UploadThroughput: -1}.Call(page),
		proto.EmulationSetScrollbarsHidden{Hidden: true}.Call(page))
}

func (t *tab) fault(text string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.faults = append(t.faults, text)
}

func (t *tab) seen() []string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return slices.Clone(t.faults)
}

func (t *tab) forget() {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.faults = nil
}
