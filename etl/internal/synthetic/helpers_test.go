package synthetic

import (
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"
)

// A row holds a line of a file by fact column.
type row map[string]string

func (r row) number(t *testing.T, column string) float64 {
	x, err := strconv.ParseFloat(r[column], 64)
	if err != nil {
		t.Fatalf("%s of %v: %v", column, r, err)
	}
	return x
}

type archive struct {
	dir     string
	sources []Source
}

func between(from, to string) Options {
	o := Defaults()
	o.From, _ = time.Parse(time.DateOnly, from)
	o.To, _ = time.Parse(time.DateOnly, to)
	return o
}

func write(t testing.TB, o Options) archive {
	t.Helper()
	dir := t.TempDir()
	sources, err := Write(t.Context(), dir, o, nil)
	if err != nil {
		t.Fatal(err)
	}
	return archive{dir, sources}
}

// contents maps each file under dir, by its relative path, to its text.
func contents(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		text, err := os.ReadFile(filepath.Join(dir, name))
		files[name] = string(text)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

// byDate reads a table as its Source describes it, in file order within a
// date. A table without dates comes under "". A nil keep takes every date.
func (a archive) byDate(t *testing.T, table string, keep func(date string) bool) map[string][]row {
	t.Helper()
	days := map[string][]row{}
	for _, source := range a.sources {
		if source.Table != table {
			continue
		}
		for name, text := range contents(t, filepath.Join(a.dir, source.Paths[0])) {
			header, body, _ := strings.Cut(text, "\n")
			for column, alias := range source.Map {
				header = strings.Replace(header, alias, column, 1)
			}
			columns := strings.Split(header, ",")
			dateAt := strings.Count(strings.Split(header, "date")[0], ",")
			for line := range strings.Lines(body) {
				rest := line
				for range dateAt {
					_, rest, _ = strings.Cut(rest, ",")
				}
				if keep != nil && !keep(rest[:10]) {
					continue
				}
				fields, r := strings.Split(strings.TrimSuffix(line, "\n"), ","), make(row, len(columns))
				if len(fields) != len(columns) {
					t.Fatalf("%s: %q does not fit %q", name, line, header)
				}
				for i, column := range columns {
					r[column] = fields[i]
				}
				days[r["date"]] = append(days[r["date"]], r)
			}
		}
	}
	return days
}

type link struct{ from, to string }

func links(rows []row, from, to string, keep func(row) bool) map[link]bool {
	arcs := map[link]bool{}
	for _, r := range rows {
		if keep == nil || keep(r) {
			arcs[link{r[from], r[to]}] = true
		}
	}
	return arcs
}

// measure gives core size, density, mean degree, reciprocity and arcs among n
// nodes, each straight from its definition.
func measure(arcs map[link]bool, n int) [5]float64 {
	index := map[string]int{}
	reach := make([][]bool, n)
	for i := range reach {
		reach[i] = make([]bool, n)
		reach[i][i] = true
	}
	mutual := 0.0
	for a := range arcs {
		for _, code := range []string{a.from, a.to} {
			if _, seen := index[code]; !seen {
				index[code] = len(index)
			}
		}
		reach[index[a.from]][index[a.to]] = true
		if arcs[link{a.to, a.from}] {
			mutual++
		}
	}
	for via := range n {
		for i := range n {
			for j := range n {
				reach[i][j] = reach[i][j] || reach[i][via] && reach[via][j]
			}
		}
	}
	core := 0.0
	for i := range n {
		size := 0.0
		for j := range n {
			if reach[i][j] && reach[j][i] {
				size++
			}
		}
		core = max(core, size)
	}
	count, nodes := float64(len(arcs)), float64(n)
	return [5]float64{core, count / (nodes * (nodes - 1)), (2*count - mutual) / nodes, mutual / count, count}
}

// liquidity replays a day without what failed sends from 06:00 on, netting
// payments that share a time, and gives each participant's peak net debit.
func liquidity(t *testing.T, rows []row, failed string) map[string]float64 {
	debit, peak := map[string]float64{}, map[string]float64{}
	for i, r := range rows {
		if r["sender"] != failed || r["time"] < "06:00:00" || r["time"] >= "18:00:00" {
			amount := r.number(t, "amount")
			debit[r["sender"]] += amount
			debit[r["receiver"]] -= amount
		}
		if i+1 == len(rows) || rows[i+1]["time"] != r["time"] {
			for code, owed := range debit {
				peak[code] = max(peak[code], owed)
			}
		}
	}
	return peak
}

func within(t *testing.T, what string, got, low, high float64) {
	t.Helper()
	t.Logf("%s: %.4g", what, got)
	if !(got >= low && got <= high) {
		t.Errorf("%s is %g, want %g to %g", what, got, low, high)
	}
}
