package pageranks

import (
	"slices"
	"testing"

	"sismo/analytics/internal/analysis/groups"
	"sismo/analytics/internal/analysis/networks"
	"sismo/analytics/internal/analysis/tails"
	"sismo/analytics/internal/engine"
	"sismo/analytics/internal/facts"
	"sismo/analytics/internal/lab"
)

var newLab = lab.For(facts.Catalogue([]*engine.Analysis{networks.Analysis.With(groups.Analysis, Analysis), tails.Analysis}))

func TestMain(m *testing.M) { lab.Main(m) }

// pagerankLab holds the paper's five banks, as loans with no rates.
func pagerankLab(t *testing.T) lab.Lab {
	t.Helper()
	l := newLab(t, "INSERT INTO loans BY NAME FROM "+lab.CSV(lab.Shared(t, "reference/five-banks/exposures.csv")))
	l.Set("centrality.damping", "0.8")
	return l
}

func TestPageranksGiveThePapersTables(t *testing.T) {
	l := pagerankLab(t)
	l.Compute("networks")
	// The paper prints 326.77 for bank 4: 250 + 50 + 1/(1/250 + 1/30) is 326.79.
	l.Expect(l.Documented("pageranks", "Table 1"),
		"1 borrower 4 4 140 4.00 4.00 140.00", "2 borrower 1 1 30 2.33 2.57 82.83", "3 borrower 2 3 265 2.83 4.07 312.14",
		"4 borrower 1 1 40 2.50 2.50 88.89", "5 borrower 0 0 0 0 0 0",
		"1 lender 1 1 40 1.83 2.07 90.53", "2 lender 1 1 20 1.83 1.90 45.99", "3 lender 2 2 80 2.50 2.50 102.22",
		"4 lender 2 3 300 2.50 3.67 326.79", "5 lender 2 2 35 3.00 3.00 58.33")
	l.Expect(l.Documented("pageranks", "Table 2"),
		"1 borrower 34.66 32.19 31.10", "2 borrower 11.32 12.59 11.39", "3 borrower 18.29 21.47 24.63",
		"4 borrower 31.73 29.75 28.88", "5 borrower 4.00 4.00 4.00",
		"1 lender 24.09 25.54 29.69", "2 lender 12.17 11.93 8.98", "3 lender 21.90 21.48 21.26",
		"4 lender 20.92 23.39 30.12", "5 lender 20.92 17.66 9.95")
	l.Expect("SELECT rank_link, rank_amount, rank_volume, rank_trust FROM pageranks WHERE role = 'lender' ORDER BY institution",
		"1 2 3 NULL", "5 5 5 NULL", "2 3 2 NULL", "3 1 1 NULL", "3 4 4 NULL")
	l.Expect("SELECT top_size, note FROM pagerank_dates", "1 no trust: no loan has a rate; load loans.rate")
	l.Expect(l.Documented("pageranks", "Figure 1"), "1 4 40 1", "2 1 20 1", "3 1 50 1", "3 2 30 1", "4 1 50 1", "4 3 250 2", "5 1 20 1", "5 3 15 1")

	l.Set("centrality.dense_limit", "4")
	l.Compute("networks")
	l.Expect("SELECT count(closeness_count), count(pagerank_count) FROM pageranks", "0 10")
}

func TestPagerankQueriesForTheEmpiricalFigures(t *testing.T) {
	l := pagerankLab(t)
	l.Exec("UPDATE loans SET rate = 4",
		lab.Insert("institutions (institution, is_foreign)", "'1', true", "'2', false", "'3', false", "'4', false", "'5', false"))
	l.Compute("networks")
	// Bank 1 is the top borrower by PageRank and bank 3 by volume; bank 4 is the top lender by both.
	l.Expect("FROM ("+l.Documented("pageranks", "Figure 2")+") WHERE ranking = 'amount' OR role = 'borrower' ORDER BY ALL",
		"2008-09-30 borrower amount 0", "2008-09-30 borrower trust 0", "2008-09-30 lender amount 1")
	l.Expect("FROM ("+l.Documented("pageranks", "Figure 3")+") WHERE role = 'borrower' ORDER BY ALL",
		"2008-09-30 borrower trust 1 0", "2008-09-30 borrower volume 0 0")
	// Bank 1 borrows 140 of 475 in four of nine loans, and lends 40 in one.
	l.Expect(l.Documented("pageranks", "Table 3"), "2008-01-01 9 55.56 88.89 475 70.53 91.58 4")
	l.Exec("UPDATE institutions SET is_foreign = NULL WHERE institution = '5'")
	l.Expect(l.Documented("pageranks", "Table 3"), "2008-01-01 9 55.56 NULL 475 70.53 NULL 4")
}

func TestPagerankTrust(t *testing.T) {
	lab.SkipIfShort(t)
	// A only lends. B pays (100·2 + 300·4)/400 = 3.5 and C pays 3, once a mistake is reversed.
	l := newLab(t, lab.Insert("loans (date, lender, borrower, amount, rate)",
		"'2008-09-01', 'A', 'B', 100, 2", "'2008-09-02', 'A', 'B', 300, 4", "'2008-09-02', 'A', 'C', 100, 3",
		"'2008-09-03', 'A', 'C', 70, 30", "'2008-09-04', 'A', 'C', -70, 30", "'2008-09-04', 'B', 'B', 9, 99"))
	l.Set("centrality.damping", "0.5", "networks.cheap.table", "loans", "networks.cheap.filter", "rate < 4",
		"networks.cheap.period", "month", "networks.cheap.weight", "count")
	l.Compute("networks")
	// The masses 1/3, 2/3 and 2/3 + 1/2 are 2, 4 and 7 thirteenths. B and C are dead ends, so x is
	// proportional to f + d·P·f: (2, 4 + 0.8, 7 + 0.2) for borrowers, (2 + 5.5, 4, 7) for lenders.
	const loans = " FROM pageranks WHERE network = 'loans' AND role = "
	l.Expect("SELECT borrowing_rate, trust * 13, pagerank_trust * 14, rank_trust"+loans+"'borrower' ORDER BY institution", "NULL 2 2 3",
		"3.5 4 4.8 2", "3 7 7.2 1")
	l.Expect("SELECT pagerank_trust * 18.5"+loans+"'lender' ORDER BY institution", "7.5", "4", "7")
	l.Expect("SELECT borrowing_rate, volume FROM pageranks WHERE network = 'cheap' AND role = 'borrower' AND institution = 'B'", "2 100")

	const state = "SELECT count(pagerank_trust), any_value(note) FROM pageranks JOIN pagerank_dates USING (network, date) WHERE network = 'loans'"
	l.Expect(state, "6 NULL")
	l.Exec("UPDATE loans SET rate = NULL WHERE rate = 2")
	l.Compute("networks")
	l.Expect(state, "6 borrowing rates leave out the 20% of the volume that has no rate")
	l.Exec("UPDATE loans SET rate = 'inf' WHERE rate = 3")
	l.Compute("networks")
	l.Expect(state, "0 no trust: loans.rate is missing on all loans to C (borrowers with no rate: 1)")
	l.Expect("SELECT overlap, foreign_share, unknown_share FROM pagerank_top_fifths WHERE network = 'loans' AND ranking = 'trust'",
		"NULL NULL NULL", "NULL NULL NULL")
}

func TestPagerankTopFifthsShareTiesAndKeepUnknownsApart(t *testing.T) {
	// Six banks make two places. H lends to five: most to A, and the same to B and C.
	l := newLab(t, lab.Insert("exposures (date, lender, borrower, amount)", "'2008-09-15', 'H', 'A', 9", "'2008-09-15', 'H', 'B', 5",
		"'2008-09-15', 'H', 'C', 5", "'2008-09-15', 'H', 'D', 1", "'2008-09-15', 'H', 'E', 1", "'2008-10-15', 'H', 'H', 1"),
		lab.Insert("institutions (institution, is_foreign)", "'A', false", "'B', true", "'C', NULL"))
	l.Compute("networks")
	const query = "SELECT ranking, top_size, overlap, foreign_share, known_foreign_share, unknown_share FROM pagerank_top_fifths " +
		"WHERE role = 'borrower' AND date = '2008-09-15' AND ranking IN ('amount', 'link') ORDER BY ranking"
	l.Expect(query, "amount 2 1 NULL 0.25 0.25", "link 2 0.6 NULL 0.2 0.6")
	l.Exec("UPDATE institutions SET is_foreign = true WHERE institution = 'C'")
	l.Expect(query, "amount 2 1 0.5 0.5 0", "link 2 0.6 NULL 0.4 0.4")
	l.Expect("SELECT count(*), count(overlap) FROM pagerank_top_fifths WHERE date = '2008-10-15'", "10 0")
	l.Expect("SELECT DISTINCT note FROM pagerank_dates", "no trust: exposures carry no rates; only loans do")
}

func TestPagerankDates(t *testing.T) {
	l := newLab(t, "INSERT INTO exposures BY NAME FROM ("+lab.RandomExposures(33)+") WHERE day(date) IN (1, 2, 29)")
	l.Compute("networks")
	const dates = "SELECT DISTINCT date FROM pageranks ORDER BY date"
	l.Expect(dates, "2008-09-29", "2008-10-02")
	l.Exec("INSERT INTO exposures BY NAME FROM (" + lab.RandomExposures(33) + ") WHERE day(date) = 3 AND month(date) = 10")
	l.Compute("networks")
	l.Expect(dates, "2008-09-29", "2008-10-03")
	l.Set("pageranks.dates", "all")
	l.Compute("networks")
	if got, want := l.Rows(dates), l.Rows("SELECT DISTINCT date FROM exposures ORDER BY date"); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	l.Expect(`SELECT max(abs(pagerank_amount - if(role = 'lender', n.pagerank_out, n.pagerank_in)))
		FROM pageranks JOIN node_measures n USING (network, date, institution)`, "0")
}

func TestPagerankQueriesForTheTails(t *testing.T) {
	// One lender gives bank i the amount 2^i, so the top tenth of the 30 borrowers is banks 27 to 29.
	l := newLab(t, "INSERT INTO loans (date, lender, borrower, amount) SELECT DATE '2008-09-15', 'H', 'B' || i, 2 ** i FROM range(1, 30) r(i)")
	l.Compute("networks", "tails")
	const literal = `WITH x AS (SELECT list(pagerank_amount ORDER BY rank_amount) AS x FROM pageranks WHERE role = 'borrower')
		SELECT 3 / ln(x[1] * x[2] * x[3] / x[4] ** 3) FROM x`
	l.Expect("SELECT hill_index FROM ("+l.Documented("pageranks", "Figure 4")+") WHERE role LIKE 'borrow%'", l.Rows(literal)...)
	l.Expect("SELECT pagerank FROM ("+l.Documented("pageranks", "Figure 5")+") WHERE role LIKE 'borrow%' ORDER BY 1",
		l.Rows("SELECT pagerank_amount FROM pageranks WHERE role = 'borrower' AND rank_amount <= 3 ORDER BY 1")...)
}
