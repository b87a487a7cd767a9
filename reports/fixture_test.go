package reports

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"sismo/reports/internal/browsertest"
	"sismo/schema"
	"sismo/templates"
)

const markup = `</script><img src=x onerror=alert(1)>`

const resultTables = `
CREATE TABLE networks (network TEXT, fact_table TEXT, filter TEXT, period TEXT, weight TEXT, description TEXT);
CREATE TABLE network_measures (network TEXT, date DATE, nodes INT, arcs INT, volume DOUBLE, density DOUBLE,
  mean_degree DOUBLE, mean_strength DOUBLE, reciprocity DOUBLE, core_size INT, in_component_size INT,
  out_component_size INT, tendril_size INT, disconnected_size INT, mean_distance DOUBLE, diameter INT,
  mean_clustering DOUBLE, relative_clustering DOUBLE, transitivity DOUBLE, assortativity DOUBLE);`

// declared adds a network of a fact table.
func declared(name, facts, weight string) string {
	return "INSERT INTO networks VALUES (" + schema.Literal(name) + ", '" + facts + "', '', 'day', '" + weight + "', " + schema.Literal("About "+name) + ");"
}

// volumes adds a network with only the given (date, volume) rows.
func volumes(name, rows string) string {
	return declared(name, "exposures", "amount") + "INSERT INTO network_measures (network, date, volume, nodes, arcs, core_size) SELECT " +
		schema.Literal(name) + ", *, 4, 5, 3 FROM (VALUES " + rows + ");"
}

// daily adds six years of business days. Volume is 4e9 before the Lehman failure and 3e9 from it on.
func daily(name, facts, weight string) string {
	return declared(name, facts, weight) + `INSERT INTO network_measures
	SELECT ` + schema.Literal(name) + `, d, 27 + t * 13, 250 + 60 * t + 30 * e, if(d < '2008-09-15', 4e9, 3e9), .3 - .1 * t + e / 30, 9 + e, 2e8 * (1 + e / 5),
	  .8 - e / 20, 24 + 6 * t + 2 * e, 2 * e, 3 * t * e, e, 1, 1.7 + e / 9, 3 + e, .7 - e / 9, 2 + t + e / 3, .5 + e / 9, -.4 + e / 9
	FROM (SELECT DATE '2005-01-03' + i::INT AS d, i / 2188 AS t, hash(i) % 1000003 / 1000003 AS e FROM range(2189) r(i)) WHERE isodow(d) < 6;`
}

func setting(key, value string) string {
	return "INSERT INTO settings VALUES ('" + key + "', '" + value + "', 'config');"
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// build makes a report in a new folder and returns the folder.
func build(t *testing.T, w *schema.Warehouse, stale ...Stale) string {
	t.Helper()
	out := filepath.Join(t.TempDir(), "site")
	_, err := Build(t.Context(), w, Options{Out: out, Stale: stale})
	must(t, err)
	return out
}

// reported makes a report or an edition in a new folder, and returns its files.
func reported(t *testing.T, w *schema.Warehouse, o Options) map[string]string {
	t.Helper()
	o.Out = filepath.Join(t.TempDir(), "site")
	result, err := Build(t.Context(), w, o)
	must(t, err)
	return contents(t, filepath.Dir(result.Index))
}

func fileText(t *testing.T, name string) string {
	t.Helper()
	content, err := os.ReadFile(name)
	must(t, err)
	return string(content)
}

// contents reads every file under dir, with plain spaces for no-break ones.
func contents(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	must(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := os.ReadFile(filepath.Join(dir, name))
		files[name] = strings.ReplaceAll(string(content), "\u00a0", " ")
		return err
	}))
	return files
}

func contains(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in %.600q", part, text)
		}
	}
}

func lacks(t *testing.T, text, part string) {
	t.Helper()
	if strings.Contains(text, part) {
		t.Errorf("%q should not appear", part)
	}
}

func browser(t *testing.T) *browsertest.Browser {
	t.Helper()
	_, err := fs.Stat(templates.Files, "echarts/echarts.min.js")
	browsertest.Require(t, err == nil, "the embedded ECharts, which make fetches")
	return browsertest.Start(t)
}

// folder writes some files into a new folder.
func folder(t *testing.T, files map[string]string) string {
	t.Helper()
	dir := t.TempDir()
	for name, content := range files {
		must(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666))
	}
	return dir
}

func skipIfShort(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
}
