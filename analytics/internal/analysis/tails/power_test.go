package tails

import (
	"testing"

	"sismo/analytics/internal/analysis/networks"
	"sismo/analytics/internal/engine"
	"sismo/analytics/internal/facts"
	"sismo/analytics/internal/lab"
)

var newLab = lab.For(facts.Catalogue([]*engine.Analysis{networks.Analysis, Analysis}))

func TestMain(m *testing.M) { lab.Main(m) }

// The twelve arcs of a star weigh 2^0 to 2^11. Its leaves all have degree 1.
func TestTailFitsOfAStar(t *testing.T) {
	l := newLab(t,
		"INSERT INTO exposures BY NAME SELECT DATE '2008-09-15' AS date, 'A' AS lender, 'B' || i AS borrower, 2 ** i AS amount FROM range(12) t(i)")
	l.Set("tails.replicates", "37")
	l.Compute("tails")
	l.Expect("SELECT quantity, sample_size, replicates, tail_size IS NULL, p_value IS NULL, reason FROM tail_fits ORDER BY 1",
		"amount 12 37 false false NULL",
		"degree 13 0 true true too small a tail: fewer than 3 different values",
		"in_degree 12 0 true true too small a tail: fewer than 3 different values",
		"out_degree 1 0 true true too small a tail: fewer than 10 values above zero")
	// Over a tail of m such arcs, ln(x/xmin) has the mean (m − 1)/2 · ln 2.
	l.Expect("SELECT xmin * 2 ** tail_size, (alpha - 1) * (tail_size - 1) * ln(2) FROM tail_fits WHERE quantity = 'amount'", "4096 2")
}

func TestTailFitsDoNotDependOnOtherDatesOrTheUnit(t *testing.T) {
	lab.SkipIfShort(t)
	all := newLab(t, "INSERT INTO exposures BY NAME "+lab.RandomExposures(4))
	all.Compute("tails")
	one := newLab(t,
		"INSERT INTO exposures BY NAME SELECT * REPLACE (amount / 1000 AS amount) FROM ("+lab.RandomExposures(4)+") WHERE date = '2008-09-03'")
	one.Compute("tails")
	const query = "SELECT quantity, alpha, tail_size, ks, p_value, replicates FROM tail_fits WHERE date = '2008-09-03' ORDER BY 1"
	one.Expect(query, all.Rows(query)...)
	one.Expect("SELECT count(*), count(p_value) > 1 FROM tail_fits", "4 true")
}

func TestTailSharesCountLargePValues(t *testing.T) {
	l := newLab(t)
	l.Exec(`INSERT INTO tail_fits BY NAME SELECT 'n' AS network, 'degree' AS quantity, DATE '2008-09-01' + i AS date, p AS p_value, alpha
		FROM (VALUES (0, 0.05, 1), (1, 0.07, 2), (2, 0.1, 3), (3, 0.6, 6), (4, NULL, NULL)) t(i, p, alpha)`)
	l.Expect("SELECT dates, tested_dates, not_rejected_05, not_rejected_10, mean_alpha FROM tail_shares", "5 4 0.75 0.25 3")
}

func TestTheSameSampleGetsTheSamePValueOnAnyDate(t *testing.T) {
	l := newLab(t, "INSERT INTO exposures BY NAME "+lab.RandomExposures(1),
		"INSERT INTO exposures BY NAME SELECT * REPLACE (DATE '2009-03-02' AS date) FROM ("+lab.RandomExposures(1)+")")
	l.Set(tailReplicates.Key, "200")
	l.Compute("tails")
	l.Expect("SELECT count(p_value), count(DISTINCT p_value) FROM tail_fits WHERE quantity = 'amount'", "2 1")
	l.Expect("SELECT count(DISTINCT p_value), count(DISTINCT date) FROM tail_indices WHERE quantity = 'amount' AND side = 'right'", "1 2")
}
