package reports

import (
	"html"
	"io/fs"
	"maps"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pelletier/go-toml/v2"

	"sismo/reports/internal/browsertest"
	"sismo/reports/internal/locale"
	"sismo/templates"
)

// placeholdersByKey reads a language's files, and gives each message's placeholders in order of name.
func placeholdersByKey(t *testing.T, language string) map[string][]string {
	t.Helper()
	placeholder, found := regexp.MustCompile(`\{[a-z0-9_]+\}`), map[string][]string{}
	var walk func(prefix string, tree map[string]any)
	walk = func(prefix string, tree map[string]any) {
		for name, value := range tree {
			switch value := value.(type) {
			case map[string]any:
				walk(prefix+name+".", value)
			case string:
				found[prefix+name] = slices.Compact(slices.Sorted(slices.Values(placeholder.FindAllString(value, -1))))
			}
		}
	}
	names, err := fs.Glob(templates.Files, "text/*."+language+".toml")
	must(t, err)
	for _, name := range names {
		content, err := fs.ReadFile(templates.Files, name)
		must(t, err)
		var tree map[string]any
		must(t, toml.Unmarshal(content, &tree))
		walk("", tree)
	}
	return found
}

func TestLanguagesHaveTheSameMessages(t *testing.T) {
	english, spanish := placeholdersByKey(t, "en"), placeholdersByKey(t, "es")
	if len(english) == 0 {
		t.Fatal("no messages were read")
	}
	for _, key := range slices.Sorted(maps.Keys(english)) {
		if got, ok := spanish[key]; !ok {
			t.Errorf("%s has no Spanish", key)
		} else if !slices.Equal(got, english[key]) {
			t.Errorf("%s has %v in Spanish and %v in English", key, got, english[key])
		}
	}
	for _, key := range slices.Sorted(maps.Keys(spanish)) {
		// The English of these is in the warehouse's own comments.
		described := strings.HasPrefix(key, "dictionary.tables.") || strings.HasPrefix(key, "dictionary.columns.") ||
			strings.HasPrefix(key, "dictionary.question.")
		if _, ok := english[key]; !ok && !described {
			t.Errorf("%s has no English", key)
		}
	}
}

var plainSpaces = strings.NewReplacer("\u00a0", " ", "\u202f", " ")

// spanishNumbers are in a warehouse whose unit is MXN millions.
var spanishNumbers = []struct {
	v      float64
	format locale.Format
	want   string
}{
	{26579281, locale.Amount, "26,6 billones"},
	{1240, locale.Amount, "1,24 mil M"},
	{999_400, locale.Amount, "999 mil M"},
	{999_600, locale.Amount, "1,00 billones"},
	{-12.5, locale.Amount, "−12,5 M"},
	{0.123456, locale.Amount, "123 456"},
	{1e9, locale.Large, "1,00 mil M"},
	{1234567, locale.Count, "1 234 567"},
	{1428.25, locale.Mean, "1 428,3"},
	{0.03552, locale.Number, "0,0355"},
	{1.234e-9, locale.Number, "1,23e−9"},
	{0.036, locale.Percent, "3,6 %"},
	{0.02, locale.Change, "+2,0 %"},
	{0.0004, locale.PValue, "<0,001"},
	{17.5, locale.Clock, "17:30"},
}

func spanishLocale(t *testing.T) *locale.Locale {
	t.Helper()
	l, err := locale.Load(templates.Files, "es", "MXN millions")
	must(t, err)
	return l
}

func sameWords(t *testing.T, got, want string) {
	t.Helper()
	if got = plainSpaces.Replace(got); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestSpanishNumbersAndDates(t *testing.T) {
	l := spanishLocale(t)
	for _, c := range spanishNumbers {
		sameWords(t, l.Number(c.v, c.format), c.want)
	}
	sameWords(t, l.Number(math.NaN(), locale.Amount), "–")
	sameWords(t, l.Date(time.Date(2008, 9, 15, 0, 0, 0, 0, time.UTC)), "15 sep 2008")
	sameWords(t, l.Date(time.Date(2009, 1, 2, 0, 0, 0, 0, time.UTC)), "2 ene 2009")
}

func TestOnlySismosOwnStoredTextsAreTranslated(t *testing.T) {
	l := spanishLocale(t)
	for stored, want := range map[string]string{
		"Lehman Brothers fails":                           "Quiebra de Lehman Brothers",
		"too small a tail: fewer than 3 different values": "cola demasiado pequeña: menos de 3 valores distintos",
		"Lehman Brothers fails again":                     "Lehman Brothers fails again",
		markup:                                            markup,
	} {
		sameWords(t, l.Stored(stored), want)
	}
	must(t, l.Err())
}

// Words that are common in the English report and are not Spanish. The terms also name columns and settings.
const (
	englishGrammar = "the and of with from for is are was that than each by on to or not its"
	englishTerms   = " in all share date dates bank banks network networks payments exposures loans links mean loss fails amount value" +
		" before after core lender borrower jan apr aug dec august september october mn bn tn"
)

// notProse matches what stays in English on a Spanish page: code, and quoted commands.
var notProse = regexp.MustCompile(`(?s)<script.*?</script>|<style.*?</style>|<pre.*?</pre>|<code.*?</code>|<cite.*?</cite>` +
	`|“sismo .*?”|“[a-z_]+”|SELECT [^<]*|>sismo stress [^<]*`)

// demoName matches the names of the demo's institutions, which are data.
var demoName = regexp.MustCompile(`Synthetic\s*Bank`)

// englishIn returns the first word of some text that is in a list, with the words around it.
func englishIn(text, list string) string {
	english := strings.Fields(list)
	words := strings.Fields(demoName.ReplaceAllString(text, " "))
	for i, word := range words {
		if slices.Contains(english, strings.ToLower(strings.Trim(word, ".,;:()"))) {
			return strings.Join(words[max(0, i-5):min(len(words), i+6)], " ")
		}
	}
	return ""
}

func TestDemoInSpanish(t *testing.T) {
	_, w := shortDemo(t)
	out := filepath.Join(t.TempDir(), "site")
	_, err := Build(t.Context(), w, Options{Out: out, Language: "es"})
	must(t, err)
	files, tag := contents(t, out), regexp.MustCompile(`<[^>]*>`)
	contains(t, files["network-exposures.html"], `<html lang="es">`, "Quiebra de Lehman Brothers", "15 sep 2008")
	for name, page := range files {
		if filepath.Ext(name) != ".html" {
			continue
		}
		list := englishGrammar
		if name != "dictionary.html" && name != "methods.html" {
			list += englishTerms
		}
		if found := englishIn(html.UnescapeString(tag.ReplaceAllString(notProse.ReplaceAllString(page, " "), " ")), list); found != "" {
			t.Errorf("%s has English: %s", name, found)
		}
	}

	t.Run("in the browser", func(t *testing.T) {
		labels := map[string]string{}
		browser(t).CheckSite(out, func(name string, page *browsertest.Page) {
			var drawn string
			page.Eval(&drawn, `() => [...document.querySelectorAll(".chart svg text")].map((e) => e.textContent).join(" ")`)
			if found := englishIn(drawn, englishGrammar+englishTerms); found != "" {
				t.Errorf("a chart of %s has English: %s", name, found)
			}
			labels[name] = plainSpaces.Replace(drawn)
		})
		contains(t, labels["solvency.html"], "sep 2008")
		contains(t, labels["payments.html"], "sep 2008")
	})
}

func TestSpanishFormatsInBrowser(t *testing.T) {
	b, out := browser(t), filepath.Join(t.TempDir(), "site")
	_, err := Build(t.Context(), warehouse(t, resultTables, volumes("exposures", "('2020-01-01', 1), ('2020-01-02', 2)"), setting("unit", "MXN millions")),
		Options{Out: out, Language: "es"})
	must(t, err)
	page := b.Open(filepath.Join(out, "network-exposures.html"), browsertest.Wide)
	var got string
	for _, c := range spanishNumbers {
		page.Eval(&got, `(v, f) => sismoFormat.number(v, f)`, c.v, c.format)
		sameWords(t, got, c.want)
	}
	page.Eval(&got, `() => [sismoFormat.number(1e6, "amount", true), sismoFormat.number(2500, "amount", true), sismoFormat.number(0.125, "percent", true),
		sismoFormat.date(Date.UTC(2008, 8, 15)), sismoFormat.dateTick(Date.UTC(2008, 11, 1), false)].join("|")`)
	sameWords(t, got, "1 billón|2,5 mil M|12,5 %|15 sep 2008|dic 2008")
}

func TestOldEditionSaysThatPooledResultsAreLeftOut(t *testing.T) {
	_, w := shortDemo(t)
	for language, want := range map[string][3]string{
		"en": {"those that draw on dates after 30 Sep 2008 are left out", "pooled from 1 Aug 2008 to 30 Sep 2008", "2008 Q3"},
		"es": {"se omiten los que usan fechas posteriores al 30 sep 2008", "agregado del 1 ago 2008 al 30 sep 2008", "T3 de 2008"},
	} {
		files := contents(t, filepath.Join(scratch, demoEdition))
		if language != "en" {
			files = reported(t, w, Options{Period: "2008-Q3", Language: language})
		}
		contains(t, files["payments.html"], want[0], want[2])
		contains(t, files["importance.html"], want[1])                              // rank stability is a view, so it is pooled anew
		results, _, _ := strings.Cut(files["payments.html"], `<section id="input"`) // the foot names inputs that the demo never has
		lacks(t, results, "sismo compute")
		lacks(t, files["importance.html"], "sismo compute")
	}
}
