package reports

import (
	"maps"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestAnonymisedSiteHoldsNoRealCodeOrName(t *testing.T) {
	plain, w := demoPages(t)
	var words string
	must(t, w.DB().QueryRow("SELECT string_agg(institution || '|' || name, '|') FROM institutions").Scan(&words))
	real := regexp.MustCompile(`(?i)\b(` + words + `)\b`)
	// The pattern is slow, so it reads only a text that holds one of the words in some form.
	find := func(text string) string {
		lower := strings.ToLower(text)
		for word := range strings.SplitSeq(strings.ToLower(words), "|") {
			if strings.Contains(lower, word) {
				return real.FindString(text)
			}
		}
		return ""
	}
	if find(plain["payments.html"]) == "" {
		t.Fatal("the search misses names even in the plain site")
	}
	files := reported(t, w, Options{Secret: "a phrase for this test", Charts: []Chart{
		{Title: "Register", SQL: "FROM institutions ORDER BY ALL"},
		{Title: "Lenders of SB01",
			SQL: "SELECT string_agg(DISTINCT source, ' ' ORDER BY source) AS all_lenders " +
				"FROM preference_indices WHERE network = 'loans' AND target = 'SB01'"},
	}})
	for name, content := range files {
		if strings.HasPrefix(name, "assets/echarts") {
			continue
		}
		if found := find(name + " " + content); found != "" {
			t.Errorf("%s holds %q", name, found)
		}
	}
	if lenders := files["data/own.part1-chart2.csv"]; !regexp.MustCompile(`X\w{5} X\w{5}`).MatchString(lenders) {
		t.Errorf("a query on a real code gave %q", lenders)
	}
	// Only the names differ.
	if name := "data/network-payments.size-volume.csv"; files[name] == "" || files[name] != plain[name] {
		t.Errorf("%s differs or is missing", name)
	}
}

// The demo's days do not depend on its last one, so a demo that ends with the
// period is what the edition should see, on however many threads it is made.
func TestEditionSeesNoLaterData(t *testing.T) {
	shortDemo(t)
	ended := t.TempDir()
	sismo(t, ended, strings.Fields(demoCommand+" --to 2008-09-30 --threads 1")...)
	got, want := contents(t, filepath.Join(scratch, demoEdition)), contents(t, filepath.Join(ended, demoEdition))
	compared := 0
	for name := range maps.Keys(got) {
		if !strings.HasSuffix(name, ".csv") {
			continue
		}
		if strings.Contains(got[name], "2008-10-") {
			t.Errorf("%s has a later date", name)
		}
		// Pooled results and the windows around Lehman draw on October, so the cut edition lacks them and their settings.
		if compared++; got[name] != want[name] && !regexp.MustCompile(`^data/(payments|methods.*-settings|event.*-windows)`).MatchString(name) {
			t.Errorf("%s differs", name)
		}
	}
	if compared < 50 {
		t.Errorf("only %d downloads were compared", compared)
	}

	// Refitted, it lacks nothing. Only the studies, which the later warehouse alone has, set the two apart.
	refitted := filepath.Join(t.TempDir(), "site")
	sismo(t, scratch, "report", "--period", "2008-Q3", "--refit", "--threads", "1", "--out", refitted)
	got = contents(t, filepath.Join(refitted, "editions", "2008-Q3"))
	body := func(text string) string { return text[max(0, strings.Index(text, "<main")):] }
	for name := range maps.Keys(want) {
		if !regexp.MustCompile(`studies|lacking|manifest`).MatchString(name) && body(got[name]) != body(want[name]) {
			t.Errorf("refitted, %s differs", name)
		}
	}
	contains(t, got["payments.html"], `id="index-ranking"`)
}
