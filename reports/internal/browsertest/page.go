package browsertest

import (
	"crypto/sha256"
	_ "embed"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/go-rod/rod"
	"github.com/go-rod/rod/lib/proto"
)

// Widths of the screens on which pages are checked, in CSS pixels.
const (
	Wide   = 1280
	Narrow = 390
)

//go:embed inspect.js
var inspect string

// Page is an open file. It lasts until the next is opened.
type Page struct {
	t    *testing.T
	rod  *rod.Page
	tab  *tab
	file string
}

// CheckSite checks the links of every page in a folder, and opens at most two pages of
// each kind, wide and narrow. Further checks get each wide page while it is open, which spares drawing it again.
// If SISMO_SCREENSHOTS names a folder, it also saves their pictures there.
func (b *Browser) CheckSite(dir string, further ...func(name string, page *Page)) {
	b.t.Helper()
	files, err := filepath.Glob(filepath.Join(dir, "*.html"))
	if err != nil || len(files) == 0 {
		b.t.Fatalf("no pages in %s", dir)
	}
	for _, fault := range linkFaults(files) {
		b.t.Error(fault)
	}
	for _, width := range []int{Narrow, Wide} {
		for _, file := range sample(files) {
			shots := os.Getenv("SISMO_SCREENSHOTS")
			if b.isRepeat(file, width) && shots == "" && further == nil {
				continue
			}
			page := b.Open(file, width)
			page.Check()
			if shots != "" {
				picture, err := page.rod.Screenshot(true, nil)
				must(b.t, err)
				name := fmt.Sprintf("%s.%s.%d.png", filepath.Base(b.t.Name()), filepath.Base(file), width)
				must(b.t, os.WriteFile(filepath.Join(shots, name), picture, 0o666))
			}
			for _, check := range further {
				if width == Wide {
					check(filepath.Base(file), page)
				}
			}
		}
	}
}

var menu = regexp.MustCompile(`(?s)<nav\b.*?</nav>`)

// isRepeat reports whether CheckSite has met a page at this width that differs only in its menu, as those of methods mostly do.
// Every site's menu is seen on its index.
func (b *Browser) isRepeat(file string, width int) bool {
	b.t.Helper()
	content, err := os.ReadFile(file)
	must(b.t, err)
	key := fmt.Sprint(width, sha256.Sum256(menu.ReplaceAll(content, nil)))
	met := b.tab.checked[key]
	b.tab.checked[key] = true
	return met && filepath.Base(file) != "index.html"
}

// Open loads a file with the network switched off. It takes the place of the page opened before.
func (b *Browser) Open(file string, width int) *Page {
	b.t.Helper()
	file, err := filepath.Abs(file)
	must(b.t, err)
	p := &Page{t: b.t, tab: b.tab, rod: b.tab.rod.Timeout(patience), file: file}
	b.t.Cleanup(func() { p.rod.CancelTimeout() })
	if width != b.tab.width {
		// The earlier page leaves first, so that it is not drawn again at the new width.
		must(b.t, p.rod.Navigate(address(b.tab.blank)))
		must(b.t, p.rod.SetViewport(&proto.EmulationSetDeviceMetricsOverride{Width: width, Height: 900, DeviceScaleFactor: 1}))
		b.tab.width = width
	}
	b.tab.forget()
	must(b.t, p.rod.Navigate(address(file)))
	must(b.t, p.rod.WaitLoad())
	return p
}

func address(file string) string {
	return (&url.URL{Scheme: "file", Path: filepath.ToSlash(file)}).String()
}

// Hover moves the mouse to a point of the screen.
func (p *Page) Hover(x, y float64) {
	p.t.Helper()
	must(p.t, proto.InputDispatchMouseEvent{Type: proto.InputDispatchMouseEventTypeMouseMoved, X: x, Y: y}.Call(p.rod))
}

// Eval calls a JavaScript function in the page and stores its result in out.
func (p *Page) Eval(out any, function string, args ...any) {
	p.t.Helper()
	result, err := p.rod.Eval(function, args...)
	must(p.t, err)
	must(p.t, result.Value.Unmarshal(out))
}

// Text returns the text in the first element that a CSS selector finds. It
// includes the labels of charts.
func (p *Page) Text(selector string) (text string) {
	p.t.Helper()
	p.Eval(&text, `(s) => document.querySelector(s).textContent.replaceAll("\u00a0", " ")`, selector)
	return text
}

// Font names the font in which the first element that a CSS selector finds is really drawn.
func (p *Page) Font(selector string) string {
	p.t.Helper()
	must(p.t, proto.DOMEnable{}.Call(p.rod))
	must(p.t, proto.CSSEnable{}.Call(p.rod))
	defer func() { must(p.t, errors.Join(proto.CSSDisable{}.Call(p.rod), proto.DOMDisable{}.Call(p.rod))) }()
	document, err := proto.DOMGetDocument{}.Call(p.rod)
	must(p.t, err)
	found, err := proto.DOMQuerySelector{NodeID: document.Root.NodeID, Selector: selector}.Call(p.rod)
	must(p.t, err)
	used, err := proto.CSSGetPlatformFontsForNode{NodeID: found.NodeID}.Call(p.rod)
	must(p.t, err)
	var names []string
	for _, font := range used.Fonts {
		names = append(names, font.FamilyName)
	}
	return strings.Join(names, ", ")
}

// Check fails the test for each of the page's Faults.
func (p *Page) Check() {
	p.t.Helper()
	for _, fault := range p.Faults() {
		p.t.Errorf("%s: %s", filepath.Base(p.file), fault)
	}
}

// Faults opens a tooltip on every chart, then lists undrawn charts, console
// messages, network requests, broken or absolute links, and sideways overflow.
func (p *Page) Faults() []string {
	p.t.Helper()
	var found struct{ Faults, Links []string }
	p.Eval(&found, inspect)
	known := anchors{}
	for _, link := range found.Links {
		if !known.reaches(p.file, link) {
			found.Faults = append(found.Faults, "broken link: "+link)
		}
	}
	return append(found.Faults, p.tab.seen()...)
}
