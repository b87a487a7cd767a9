package network

import (
	"encoding/csv"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"sismo/analytics/internal/model/graph"
	"sismo/analytics/internal/model/graph/graphtest"
)

const shared = "../../../../../shared/"

func readCSV(t *testing.T, path string) (header []string, rows [][]string) {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil && strings.HasPrefix(path, shared) && os.Getenv("CI") != "true" {
		t.Skipf("the reference data are absent: %v", err)
	}
	if err == nil {
		rows, err = csv.NewReader(strings.NewReader(string(text))).ReadAll()
	}
	if err != nil {
		t.Fatal(err)
	}
	return rows[0], rows[1:]
}

func number(t *testing.T, cell string) float64 {
	t.Helper()
	if cell == "" {
		return nan
	}
	value, err := strconv.ParseFloat(cell, 64)
	if err != nil {
		t.Fatal(err)
	}
	return value
}

// graphOn builds one date's graph from rows of date, lender, borrower and amount.
func graphOn(t *testing.T, all [][]string, date string) (*graph.Graph, []string) {
	t.Helper()
	var rows [][]string
	var names []string
	for _, row := range all {
		if row[0] == date {
			rows, names = append(rows, row), append(names, row[1], row[2])
		}
	}
	slices.Sort(names)
	names = slices.Compact(names)
	amounts := graphtest.Amounts{}
	for _, row := range rows {
		amounts[[2]int{slices.Index(names, row[1]), slices.Index(names, row[2])}] += number(t, row[3])
	}
	return amounts.Graph(len(names)), names
}

// Table 2 of Rovira Kaltwasser and Spelta (2015), by amount, printed in per cent.
func TestFiveBanksPageRank(t *testing.T) {
	_, rows := readCSV(t, "testdata/five-banks.csv")
	g, _ := graphOn(t, rows, "2008-09-15")
	m := new(Meter).Measure(g, Options{Damping: 0.8})
	var got []string
	for _, rank := range slices.Concat(m.PageRankIn, m.PageRankOut) {
		got = append(got, strconv.FormatFloat(100*rank, 'f', 2, 64))
	}
	if want := "31.10 11.39 24.63 28.88 4.00 29.69 8.98 21.26 30.12 9.95"; strings.Join(got, " ") != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

// The expected values are from NetworkX and NumPy.
func TestBISClaims(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	_, claims := readCSV(t, shared+"data/bis/claims-2005-2012.csv")
	var meter Meter
	header, rows := readCSV(t, shared+"reference/bis/network_measures.csv")
	for _, row := range rows {
		g, _ := graphOn(t, claims, row[0])
		m := meter.Measure(g, defaults)
		got := columnsOf(m)
		for k := 1; k < len(row); k++ {
			graphtest.Near(t, row[0]+" "+header[k], 1e-9, got.get(header[k]), number(t, row[k]))
		}
		if len(m.Notes) > 0 {
			t.Errorf("%s: notes %v", row[0], m.Notes)
		}
	}

	header, rows = readCSV(t, shared+"reference/bis/node_measures.csv")
	g, names := graphOn(t, claims, rows[0][0])
	want := columns{}
	for i, row := range rows {
		if row[1] != names[i] {
			t.Fatalf("node %d is %s, want %s", i, names[i], row[1])
		}
		for k := 2; k < len(row); k++ {
			want.add(header[k], number(t, row[k]))
		}
	}
	columnsOf(meter.Measure(g, defaults)).check(t, 1e-8, want)
}
