package importance

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"sismo/analytics/internal/analysis/groups"
	"sismo/analytics/internal/analysis/networks"
	"sismo/analytics/internal/engine"
	"sismo/analytics/internal/facts"
	"sismo/analytics/internal/lab"
	"sismo/analytics/internal/model/network"
	"sismo/analytics/internal/model/ranking"
)

var newLab = lab.For(facts.Catalogue([]*engine.Analysis{networks.Analysis.With(groups.Analysis, Analysis)}))

func TestMain(m *testing.M) { lab.Main(m) }

// byHand stores values of pc3, and of degree as 1, 2, 3, ..., for banks A, B, C, ... on successive dates.
func byHand(t *testing.T, dates ...string) lab.Lab {
	l := newLab(t)
	for d, values := range dates {
		var rows []string
		for i, value := range strings.Fields(values) {
			rows = append(rows, fmt.Sprintf("'x', DATE '2008-09-01' + %d, '%c', %s::DOUBLE, %d", d, 'A'+i, value, i+1))
		}
		l.Exec(lab.Insert("node_measures (network, date, institution, pc3, degree)", rows...))
	}
	return l
}

func TestImportanceRanksByHand(t *testing.T) {
	l := byHand(t, "0.3 1 NULL 0.30000000000000004 -2 0 0.3000001 0.99999999999999 -1e-5 1e-320")
	l.Expect("SELECT string_agg(coalesce(pc3::TEXT, '-'), ' ' ORDER BY institution) FROM node_ranks", "4 1 - 4 9 7 3 1 8 6")
	l.Expect("SELECT string_agg(rank, ' ' ORDER BY institution) FROM centrality_ranks WHERE measure = 'pc3'", "4 1 4 9 7 3 1 8 6")
}

func TestImportanceStabilityByHand(t *testing.T) {
	// A ranks 1, 3, 3, 1; B ranks 2, 1, 1, 1; C ranks 3, 2, 2; D ranks 3 once.
	l := byHand(t, "3 2 1", "1 3 2", "1 3 2", "5 5 NULL 1")
	l.Expect("SELECT * EXCLUDE (network, measure, first_date) FROM pooled_rank_stability WHERE measure = 'pc3' ORDER BY 1",
		fmt.Sprint("A 2008-09-04 4 1 2 ", math.Sqrt(4.0/3), " 1 3"), "B 2008-09-04 4 1 1.25 0.5 1 2",
		fmt.Sprint("C 2008-09-03 3 2 ", 7.0/3, math.Sqrt(1.0/3), " 2 3"), "D 2008-09-04 1 3 3 NULL 3 3")
}

func TestImportanceTiesHaveNoCorrelation(t *testing.T) {
	l := byHand(t, "0.3 0.3 0.30000000000000004", "1", "9 NULL 5 3")
	l.Expect("SELECT nodes, pearson, spearman FROM measure_correlations WHERE measure = 'pc3' AND other_measure = 'degree' ORDER BY date",
		"3 NULL NULL", "1 NULL NULL", "3 -1 -1")
}

func TestImportanceAgainstSizeByHand(t *testing.T) {
	l := byHand(t, "1 2 3 4 9", "1 2 3 4 9", "1 2 3 4 9", "7 7 7 7 7")
	// No sheet holds on the first date, and E's last has no assets. D goes from smallest to largest.
	l.Exec(lab.Insert("balance_sheets (date, institution, total_assets)", "'2008-09-02', 'A', 40", "'2008-09-02', 'B', 30", "'2008-09-02', 'C', 20",
		"'2008-09-02', 'D', 10", "'2008-09-03', 'D', 50", "'2008-08-01', 'E', 5", "'2008-09-01', 'E', NULL", "'2008-09-09', 'A', 1"))
	l.Expect("SELECT date, institution, total_assets, nodes, rank, size_rank FROM centrality_size WHERE measure = 'pc3' AND small_but_central",
		"2008-09-02 D 10 4 1 4")
	// On the third date the size ranks are 2, 3, 4, 1 against 4, 3, 2, 1: 1 - 6 × 8/60.
	l.Expect("SELECT date, pearson, spearman FROM size_correlations WHERE measure = 'pc3' ORDER BY 1",
		"2008-09-02 -1 -1", "2008-09-03 0.2 0.2", "2008-09-04 NULL NULL")
	// A ranks 4, 4, 1 by pc3 and 1, 2, 2 by size.
	l.Expect(`SELECT dates, mean_rank, 3 * mean_size_rank, correlation, 3 * small_but_central_share FROM pooled_size_correlations
		WHERE measure = 'pc3' AND institution IN ('A', 'D') ORDER BY institution`, "3 3 5 -0.5 0", "3 1 6 NULL 1")
}

func TestImportanceLinkPersistenceByHand(t *testing.T) {
	l := newLab(t, lab.Insert("exposures (date, lender, borrower, amount)",
		"'2008-09-12', 'A', 'B', 1", "'2008-09-12', 'B', 'C', 1", "'2008-09-15', 'A', 'B', 5", "'2008-09-15', 'C', 'B', 1", "'2008-09-15', 'A', 'C', 1",
		"'2008-09-16', 'A', 'B', 0", "'2008-09-17', 'A', 'A', 1"))
	l.Compute("networks")
	const query = "SELECT * EXCLUDE (network) FROM link_persistence "
	l.Expect(query+"ORDER BY date", "2008-09-15 2008-09-12 2 3 1 0.5 0.25", "2008-09-16 2008-09-15 3 0 0 0 0", "2008-09-17 2008-09-16 0 0 0 NULL NULL")
	l.Exec("UPDATE exposures SET lender = 'C', borrower = 'B' WHERE lender = 'B'")
	l.Compute("networks")
	l.Expect(query+"WHERE date = '2008-09-15'", fmt.Sprint("2008-09-15 2008-09-12 2 3 2 1 ", 2.0/3))
}

// columns reads the centralities of the rows that a condition picks, with NaN for NULL.
func columns(l lab.Lab, where string) map[string][]float64 {
	columns := map[string][]float64{}
	for _, row := range l.Rows("SELECT " + strings.Join(centralities, ", ") + " FROM node_measures WHERE " + where + " ORDER BY date, institution") {
		for j, cell := range strings.Fields(strings.ReplaceAll(row, "NULL", "NaN")) {
			x, err := strconv.ParseFloat(cell, 64)
			l.Must(err)
			columns[centralities[j]] = append(columns[centralities[j]], x)
		}
	}
	return columns
}

// importancePairs returns the rows that a view of correlations should have.
func importancePairs(columns map[string][]float64, measures []string) (rows []string) {
	measures = slices.Sorted(slices.Values(measures))
	for _, a := range measures {
		for _, b := range measures {
			var x, y []float64
			for i := range columns[a] {
				if !math.IsNaN(columns[a][i] + columns[b][i]) {
					x, y = append(x, columns[a][i]), append(y, columns[b][i])
				}
			}
			if len(x) > 0 {
				row := fmt.Sprintf("%s %s %.9f %.9f", a, b, stat.Correlation(x, y, nil), ranking.Spearman(x, y))
				rows = append(rows, strings.ReplaceAll(row, "NaN", "NULL"))
			}
		}
	}
	return rows
}

func TestImportanceEqualsLiteralVersions(t *testing.T) {
	lab.SkipIfShort(t)
	// Z only borrows, so it is outside the core and has no SinkRank.
	l := newLab(t, "INSERT INTO exposures BY NAME "+lab.RandomExposures(4),
		lab.Insert("exposures (date, lender, borrower, amount)", "'2008-09-02', 'B1', 'Z', 9000"))
	l.Compute("networks")
	const day = "date = '2008-09-02'"
	one, all := columns(l, day), columns(l, "true")
	want := make([]string, 13)
	for _, measure := range centralities {
		for i, rank := range ranking.Ranks(one[measure]) {
			want[i] += fmt.Sprint(" ", rank)
		}
	}
	l.Expect("SELECT coalesce(COLUMNS(* EXCLUDE (network, date, institution)), 0) FROM node_ranks WHERE "+day+
		" ORDER BY node_ranks.institution", want...)
	const pairs = "SELECT measure, other_measure, pearson, spearman FROM "
	l.Expect(pairs+"measure_correlations WHERE "+day+" ORDER BY 1, 2", importancePairs(one, centralities)...)
	l.Expect(pairs+"pooled_measure_correlations ORDER BY 1, 2", importancePairs(all, pooledCentralities)...)

	for _, index := range network.Indices {
		z := mat.NewDense(49, len(index.Inputs), nil)
		for j, measure := range index.Inputs {
			mean, deviation := stat.MeanStdDev(all[measure], nil)
			for i, x := range all[measure] {
				z.Set(i, j, (x-mean)/deviation)
			}
		}
		var pc stat.PC
		var vectors mat.Dense
		var scores mat.VecDense
		pc.PrincipalComponents(z, nil)
		pc.VectorsTo(&vectors)
		vectors.Scale(math.Copysign(1, mat.Sum(vectors.ColView(0))), &vectors)
		scores.MulVec(z, vectors.ColView(0))
		var loadings []string
		for j, measure := range index.Inputs {
			loadings = append(loadings, fmt.Sprint(measure, " ", vectors.At(j, 0), pc.VarsTo(nil)[0]/float64(len(index.Inputs))))
		}
		slices.Sort(loadings)
		l.Expect("SELECT measure, loading, explained_variance FROM pooled_index_loadings WHERE index_name = '"+index.Name+"' ORDER BY 1", loadings...)
		l.Expect("SELECT "+index.Name+" FROM pooled_index_scores ORDER BY date, institution",
			strings.Fields(strings.Trim(fmt.Sprint(scores.RawVector().Data), "[]"))...)
	}
}

func TestImportancePoolsTheDatesThatAreUpToDate(t *testing.T) {
	lab.SkipIfShort(t)
	l := newLab(t, "INSERT INTO exposures BY NAME "+lab.RandomExposures(3))
	const span = "SELECT DISTINCT first_date, last_date, observations FROM pooled_index_loadings"
	l.Compute("networks")
	l.Expect(span, "2008-09-01 2008-09-03 36")
	l.Exec("UPDATE exposures SET amount = amount + 1 WHERE date = '2008-09-02'")
	_, err := l.Run(engine.Options{Analyses: []string{"networks"}, From: time.Date(2008, 9, 3, 0, 0, 0, 0, time.UTC)})
	l.Must(err)
	l.Expect(span, "2008-09-01 2008-09-03 24")
	l.Exec("DELETE FROM exposures WHERE date = '2008-09-03'")
	l.Compute("networks")
	l.Expect(span, "2008-09-01 2008-09-02 24")

	// A date with no arcs has no hub scores, and recomputing the first date stores it last.
	l.Exec(lab.Insert("exposures (date, lender, borrower, amount)", "'2008-09-04', 'A', 'B', 0"),
		"UPDATE exposures SET amount = amount * 3 WHERE date = '2008-09-01'")
	l.Compute("networks")
	l.Expect("SELECT DISTINCT observations FROM pooled_index_loadings WHERE index_name IN ('pc3', 'pc6_lender') ORDER BY 1", "24", "26")
	const loadings = "FROM pooled_index_loadings ORDER BY ALL"
	before := l.Rows(loadings)
	_, err = l.Run(engine.Options{Analyses: []string{"networks"}, Force: true})
	l.Must(err)
	if !slices.Equal(before, l.Rows(loadings)) {
		t.Error("the fit depends on the order in which dates were computed")
	}
}

func TestImportanceSaysWhyAPooledIndexIsUndefined(t *testing.T) {
	// Both banks have betweenness 0 on the first date, and the second has no arcs.
	for _, amount := range []string{"1", "0"} {
		l := newLab(t, lab.Insert("exposures (date, lender, borrower, amount)", "'2008-09-15', 'A', 'B', "+amount, "'2008-09-16', 'A', 'B', 0"))
		l.Compute("networks")
		l.Expect("SELECT DISTINCT loading, explained_variance, note LIKE '%constant%' FROM pooled_index_loadings", "NULL NULL true")
		l.Expect("SELECT count(*), count(pc3), count(pc6_lender) FROM pooled_index_scores", "4 0 0")
	}
}

func TestImportanceFiltersReachTheScan(t *testing.T) {
	l := newLab(t, "INSERT INTO exposures BY NAME "+lab.RandomExposures(3), "INSERT INTO loans BY NAME "+lab.RandomExposures(1),
		lab.Insert("balance_sheets (date, institution, total_assets)", "'2008-09-01', 'B1', 1"))
	l.Compute("networks")
	scans := map[string]int{"node_ranks": 1, "centrality_ranks": 1, "measure_correlations": 2, "centrality_size": 1, "size_correlations": 1,
		"pooled_index_scores": 1}
	for _, view := range slices.Sorted(maps.Keys(scans)) {
		var kind, plan string
		l.Must(l.W.DB().QueryRow("EXPLAIN (FORMAT json) FROM "+view+" WHERE network = 'exposures' AND date = '2008-09-02'").Scan(&kind, &plan))
		filtered := 0
		for _, scan := range strings.Split(plan, "main.node_measures")[1:] {
			if scan, _, _ = strings.Cut(scan, "}"); strings.Contains(scan, "network='exposures'") && strings.Contains(scan, "date='2008-09-02'") {
				filtered++
			}
		}
		if filtered != scans[view] {
			t.Errorf("%s filters %d scans of node_measures, want %d", view, filtered, scans[view])
		}
	}
}
