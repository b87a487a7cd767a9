package etl_test

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"sismo/etl"
)

var (
	histories    = flag.Int("histories", 1, "how many random histories to try on the ledger, for each table")
	firstHistory = flag.Int("first-history", 0, "the seed of the first of them")
)

// modelTable says how a table's rows are written. Each is also how the query gives it back.
type modelTable struct {
	name, header, query string
	// row makes the row of a bank for a day, and shared, if set, one that several banks' files may give.
	row    func(bank, day, value int) string
	shared func(day int) string
}

var modelTables = []modelTable{
	{name: "exposures", header: "date,lender,borrower,amount", query: "date, lender, borrower, amount::INT",
		row: func(bank, day, value int) string { return fmt.Sprintf("2008-09-%02d,B%d,C,%d", day, bank, value) }},
	{name: "balance_sheets", header: "date,institution,total_assets", query: "date, institution, total_assets::INT",
		row:    func(bank, day, value int) string { return fmt.Sprintf("2008-09-%02d,B%d,%d", day, bank, value) },
		shared: func(day int) string { return fmt.Sprintf("2008-09-%02d,C,1", day) }},
	{name: "institutions", header: "institution,name", query: "institution, name",
		row:    func(bank, day, value int) string { return fmt.Sprintf("B%d-%d,Bank %d", bank, day, value) },
		shared: func(day int) string { return fmt.Sprintf("C%d,Shared", day) }},
}

// bankFile is the file of one bank, with all the contents that it has had.
type bankFile struct {
	bank     int
	versions [][]string
}

func (f *bankFile) rows() []string { return f.versions[len(f.versions)-1] }

// history is a folder, a warehouse and a user who does what messages say.
// The model is the folder itself: a fresh load gives each distinct row of its files.
type history struct {
	desk
	modelTable
	random *rand.Rand
	folder string
	files  map[string]*bankFile
	serial int
	// before holds the table as it was before each load, until something other than a load changes it.
	before map[int64][]string
}

// After any sequence of loads, corrections, late files, moves and undos, the warehouse holds what a fresh load of
// the same files would, or the load says what differs, and doing what it says mends that.
func TestLedgerAgreesWithAFreshLoad(t *testing.T) {
	skipIfShort(t)
	for _, table := range modelTables {
		for seed := *firstHistory; seed < *firstHistory+*histories; seed++ {
			t.Run(fmt.Sprintf("%s/%d", table.name, seed), func(t *testing.T) {
				h := &history{desk: newDesk(t), modelTable: table, random: rand.New(rand.NewPCG(uint64(seed), uint64(len(table.name)))),
					folder: "archive", files: map[string]*bankFile{}, before: map[int64][]string{}}
				h.arrive()
				h.arrive()
				h.settle()
				steps := []func(){h.arrive, h.arrive, h.correct, h.correct, h.correct, h.revert, h.rename, h.swap, h.move, h.withdraw,
					h.loadOne, h.loadOne, h.loadOne, h.resave, h.undo, h.undo, h.deleteRows, h.settle, h.settle, h.settle}
				for range 24 {
					steps[h.random.IntN(len(steps))]()
				}
				h.settle()
			})
		}
	}
}

func (h *history) next() int { h.serial++; return h.serial }

func (h *history) pick() string {
	return slices.Sorted(maps.Keys(h.files))[h.random.IntN(len(h.files))]
}

func (h *history) path(name string) string { return filepath.Join(h.folder, name) }

func (h *history) write(name string, rows []string) {
	h.Logf("write %s: %q", name, rows)
	h.file("", h.path(name), h.header+"\n"+strings.Join(rows, "\n")+"\n")
}

// revise gives a file a new content, which keeps some rows of the last.
func (h *history) revise(name string) {
	f := h.files[name]
	var rows []string
	for i, day := range h.random.Perm(3)[:1+h.random.IntN(3)] {
		row := h.row(f.bank, day+1, h.next())
		if i > 0 && h.random.IntN(2) == 0 {
			row = h.row(f.bank, day+1, 0)
		}
		if rows = append(rows, row); h.shared != nil && h.random.IntN(2) == 0 {
			rows = append(rows, h.shared(day+1))
		}
	}
	f.versions = append(f.versions, rows)
	h.write(name, rows)
}

func (h *history) arrive() {
	name := fmt.Sprintf("bank-%c%d.csv", 'a'+h.random.IntN(26), h.next())
	h.files[name] = &bankFile{bank: h.serial}
	h.revise(name)
}

func (h *history) correct() { h.revise(h.pick()) }

func (h *history) revert() {
	name := h.pick()
	f := h.files[name]
	f.versions = append(f.versions, f.versions[h.random.IntN(len(f.versions))])
	h.write(name, f.rows())
}

func (h *history) rename() {
	from, to := h.pick(), fmt.Sprintf("renamed-x%d.csv", h.next())
	h.Logf("rename %s to %s", from, to)
	h.check(os.Rename(h.path(from), h.path(to)))
	h.files[to] = h.files[from]
	delete(h.files, from)
}

func (h *history) swap() {
	a, b := h.pick(), h.pick()
	h.files[a], h.files[b] = h.files[b], h.files[a]
	h.write(a, h.files[a].rows())
	h.write(b, h.files[b].rows())
}

// move leaves the warehouse behind, so at least one file stays as it was loaded, to know the folder by.
func (h *history) move() {
	h.settle()
	to := fmt.Sprintf("archive-x%d", h.next())
	h.Logf("move the folder to %s", to)
	h.check(os.Rename(h.folder, to))
	if h.folder = to; len(h.files) > 1 {
		h.correct()
	}
	if h.random.IntN(2) == 0 {
		h.loadOne()
	}
	h.settle()
}

func (h *history) withdraw() {
	if name := h.pick(); len(h.files) > 1 {
		h.Logf("remove %s", name)
		h.check(os.Remove(h.path(name)))
		delete(h.files, name)
	}
}

// resave offers the rows of a file once more in another order, which must not double them.
func (h *history) resave() {
	rows := slices.Clone(h.files[h.pick()].rows())
	slices.Reverse(rows)
	h.settle()
	want := h.held()
	h.write("again.csv", append(rows, ""))
	result, err := h.try(etl.Source{Table: h.name, Paths: []string{h.folder}, Append: true})
	if got := h.held(); !slices.Equal(got, want) {
		h.Fatalf("a copy changed %q to %q", want, got)
	}
	h.check(os.Remove(h.path("again.csv")))
	if err == nil {
		_, err = etl.Undo(h.Context(), h.w, result.LoadID)
		h.check(err)
	}
}

func (h *history) deleteRows() {
	if rows := h.held(); rows != nil {
		row := rows[h.random.IntN(len(rows))]
		h.change(fmt.Sprintf("DELETE FROM %s WHERE concat_ws(',', %s) = '%s'", h.name, h.query, row))
	}
}

func (h *history) change(statement string) {
	h.Log(statement)
	h.exec(statement)
	clear(h.before)
}

func (h *history) held() []string {
	return h.rows(fmt.Sprintf("SELECT concat_ws(',', %s) FROM %s", h.query, h.name))
}

// undo takes back any load, unless a later one has built on it. Undoing the latest must leave the table as it found it.
func (h *history) undo() {
	var id, latest int64
	h.check(h.w.DB().QueryRow("SELECT coalesce(max(load_id), 0) FROM loads").Scan(&latest))
	if id = latest - int64(h.random.IntN(4)/2*h.random.IntN(3)); id < 1 {
		return
	}
	_, err := etl.Undo(h.Context(), h.w, id)
	h.Logf("undo %d of %d: %v", id, latest, err)
	if id != latest {
		clear(h.before)
		return
	}
	h.check(err)
	if want, known := h.before[id]; known && !slices.Equal(h.held(), want) {
		h.Fatalf("undo left %q, want %q", h.held(), want)
	}
}

func (h *history) source(path string) etl.Source {
	mode := h.random.IntN(3)
	return etl.Source{Table: h.name, Paths: []string{path}, Replace: mode == 1, Append: mode == 2}
}

func (h *history) try(src etl.Source) (etl.LoadResult, error) {
	before := h.held()
	result, err := etl.Load(h.Context(), h.w, src, etl.LoadOptions{})
	h.Logf("load %s, replace %t, append %t, drop %t: %v %q %s", src.Paths, src.Replace, src.Append, src.DropOldDates, err, result.Warnings, result.Summary())
	if result.LoadID != 0 {
		h.before[result.LoadID] = before
	}
	return result, err
}

// loadOne checks that a file that is loaded, or called so, has all its rows in the table.
func (h *history) loadOne() {
	name := h.pick()
	result, err := h.try(h.source(h.path(name)))
	held := h.held()
	whole := !slices.ContainsFunc(h.files[name].rows(), func(row string) bool { return !slices.Contains(held, row) })
	if err == nil && !whole && (result.Incomplete == 0 || result.Unchanged > 0) {
		h.Fatalf("the table lacks rows of %s: %q", name, held)
	}
}

var offeredSQL = regexp.MustCompile(`sismo sql --write "([^"]+)"`)

// settle loads the folder and follows remedies until none is offered. The table must then be as the model says.
func (h *history) settle() {
	src := h.source(h.folder)
	for range 12 {
		result, err := h.try(src)
		said := strings.Join(append(result.Warnings, result.Summary()), "\n")
		if err != nil {
			said = err.Error()
		}
		lacking := err != nil || result.Incomplete > 0
		switch statement := offeredSQL.FindStringSubmatch(said); {
		case statement != nil:
			h.change(statement[1])
		case strings.Contains(said, "--drop-old-dates") && !src.DropOldDates:
			src.DropOldDates = true
		case lacking && strings.Contains(said, "--append") && !src.Append:
			src.Append, src.Replace = true, false
		case lacking && strings.Contains(said, "--replace") && !src.Replace:
			src.Append, src.Replace = false, true
		case result.Incomplete > 0: // the remedy is the same load once more
		default:
			h.check(err)
			var want []string
			for _, f := range h.files {
				want = append(want, f.rows()...)
			}
			if want, got := slices.Compact(slices.Sorted(slices.Values(want))), h.held(); !slices.Equal(got, want) {
				h.Fatalf("the table holds %q, and a fresh load would give %q", got, want)
			}
			return
		}
	}
	h.Fatal("the remedies lead nowhere")
}
