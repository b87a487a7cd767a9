package reports

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"sismo/reports/internal/locale"
	"sismo/schema"
	"sismo/templates"
)

// quoted is a number that a page gives after some words.
type quoted struct {
	before string
	format locale.Format
	sql    string
}

// filledPage checks that a page has no gap, and that it quotes what SQL gives.
func filledPage(t *testing.T, w *schema.Warehouse, page string, numbers ...quoted) {
	t.Helper()
	lacks(t, page, "Nothing to show")
	if left := regexp.MustCompile(`\{\w+\}|\$[a-z_]+`).FindString(page); left != "" {
		t.Errorf("the placeholder %s is unfilled", left)
	}
	l, err := locale.Load(templates.Files, "en", w.Settings()["unit"])
	must(t, err)
	for _, n := range numbers {
		contains(t, page, n.before+l.Number(scalar(t, w, n.sql), n.format))
	}
}

const lastExposures = " network = 'exposures' AND date = DATE '2008-10-31'"

func TestImportancePageAgreesWithSQL(t *testing.T) {
	files, w := demoPages(t)
	filledPage(t, w, files["importance.html"],
		quoted{"the index carries ", locale.Percent, "SELECT var_samp(pc6) / 6 FROM node_measures WHERE" + lastExposures},
		quoted{"the best such core holds ", locale.Count, "SELECT count_if(is_core) FROM node_measures WHERE" + lastExposures})
	var leader string
	must(t, w.DB().QueryRowContext(t.Context(),
		"SELECT arg_max(name, pc6) FROM node_measures JOIN institutions USING (institution) WHERE"+lastExposures).Scan(&leader))
	contains(t, files["importance.html"], "is highest for "+leader+", ", "pooled from 1 Aug 2008 to 31 Oct 2008", "trust-weighted PageRank shares")
	for file, sql := range map[string]string{
		"exposures_leaders-index":  "SELECT pc6 FROM node_measures WHERE institution = $1 AND" + lastExposures,
		"payments_leaders-history": "SELECT pc6 FROM node_measures WHERE network = 'payments' AND date = $1::DATE AND institution = $2",
		"loans_roles-overlap": "SELECT sum(least(top_trust, top_volume)) / sum(top_volume) FROM pageranks " +
			"WHERE network = 'loans' AND date = $1::DATE AND role = $2",
		"exposures_tiers-core":       "SELECT count_if(is_core) FROM node_measures WHERE network = 'exposures' AND date = $1::DATE",
		"payments_anatomy-explained": "SELECT if($2 = 'pc6', var_samp(pc6) / 6, var_samp(pc3) / 3) FROM node_measures WHERE network = 'payments' AND date = $1::DATE",
	} {
		downloadAgrees(t, w, files, "importance."+file, sql)
	}
}

func TestDistributionsPageAgreesWithSQL(t *testing.T) {
	files, w := demoPages(t)
	filledPage(t, w, files["distributions.html"],
		quoted{"at the 10% level on ", locale.Percent,
			"SELECT count_if(p_value > 0.1) / count(p_value) FROM tail_fits WHERE network = 'exposures' AND quantity = 'degree'"},
		quoted{"have a Pareto index of ", locale.Number, "SELECT alpha - 1 FROM size_tails WHERE alpha IS NOT NULL ORDER BY date DESC"})
	near := scalar(t, w, `SELECT count(DISTINCT network) FROM (SELECT network FROM distribution_fits
		WHERE network IN ('exposures', 'payments', 'loans') AND quantity = 'amount' AND date = '2008-10-31'
		GROUP BY network HAVING min(aic, 2)[2] - min(aic) < 10)`)
	// Each is told in the findings and in its section.
	if told := strings.Count(files["distributions.html"], "do not clearly tell it from"); float64(told) != 2*near {
		t.Errorf("a close rival is told %d times, and %v networks have one", told, near)
	}
	downloadAgrees(t, w, files, "distributions.exposures_tails-exponents",
		"SELECT alpha FROM tail_fits WHERE network = 'exposures' AND date = $1::DATE AND quantity = $2")
}

// With alpha 2 and xmin 1, the discrete law leaves 1 − 6/π² at 2 and above, and the continuous one 1/x at x.
func TestFittedTailsFollowTheirLaws(t *testing.T) {
	files := contents(t, build(t, warehouse(t, resultTables, volumes("exposures", "('2020-01-03', 1)"), `
		CREATE TABLE node_measures AS SELECT 'exposures' AS network, DATE '2020-01-03' AS date, unnest([0, 1, 1, 1, 2]) AS degree,
		  'A' AS institution, NULL::DOUBLE AS pc6, 0.0 AS strength, 0.0 AS in_strength, 0.0 AS out_strength, false AS is_core, NULL::DOUBLE AS affinity;
		CREATE TABLE links AS SELECT network, date, 'A' AS source, 'B' AS target, 2.0 ^ degree AS amount, 1 AS transactions FROM node_measures;
		CREATE TABLE tail_fits AS SELECT 'exposures' AS network, DATE '2020-01-03' AS date, unnest(['degree', 'amount']) AS quantity,
		  1.0 AS xmin, 2.0 AS alpha, 4 AS tail_size, 4 AS sample_size, 0.5 AS p_value, 0.1 AS alpha_std_error, NULL::TEXT AS reason,
		  0 AS lognormal_ratio, 1 AS lognormal_p_value, 0 AS exponential_ratio, 1 AS exponential_p_value;
		CREATE TABLE tail_shares AS SELECT network, quantity, 1 AS tested_dates, 1 AS not_rejected_05, 1 AS not_rejected_10,
		  alpha AS mean_alpha, NULL AS std_dev_alpha FROM tail_fits`)))
	contains(t, files["data/distributions.exposures_tails-degree_tail.csv"], "\n1,1,1\n2,0.25,0.39207")
	contains(t, files["data/distributions.exposures_tails-amount_tail.csv"], "\n1,1,1\n2,0.8,0.5\n4,0.2,0.25\n")
}

func TestStudiesPageAgreesWithSQL(t *testing.T) {
	files, w := demoPages(t)
	filledPage(t, w, files["studies.html"],
		quoted{"stays first in ", locale.Percent, "SELECT min(top_1) FROM robustness_agreement WHERE network IS NULL AND error_level = 0.2"},
		quoted{"the top fifth hold ", locale.Percent,
			"SELECT top_fifth_share FROM formation_summary WHERE market = 'heterogeneous' AND delta = 1 AND role = 'borrower'"})
	contains(t, files["studies.html"], "The graphs are synthetic", "The markets are synthetic", "Robustness: Exposures, 31 Oct 2008")
	lacks(t, files["studies.html"], "Out of date")
	downloadAgrees(t, w, files, "studies.robustness-overlap_remove",
		"SELECT overlap FROM robustness_overlap WHERE network IS NULL AND perturbation = 'remove' AND error_level = 0.05 AND category = $1::INT AND measure = $2")
	downloadAgrees(t, w, files, "studies.exposures_robustness-correlation_add",
		"SELECT correlation FROM robustness_agreement WHERE perturbation = 'add' AND error_level = $1::DOUBLE AND measure = $2 AND"+lastExposures)
}

// The hub of a star leads, though it is the smallest bank. Its four spokes tie, so none is named.
func TestPagesOfOneSmallStar(t *testing.T) {
	out, files := solvencySite(t, archive{
		"exposures": "date,lender,borrower,amount\n2020-03-31,A,H,1\n2020-03-31,B,H,1\n2020-03-31,H,C,1\n2020-03-31,H,D,1\n",
		"balance_sheets": "date,institution,total_assets\n" +
			"2020-03-31,H,1\n2020-03-31,A,20\n2020-03-31,B,30\n2020-03-31,C,40\n2020-03-31,D,50\n",
		"institutions": "institution,name\nH,=1+1 <b>\n",
	})
	name := "=1&#43;1 &lt;b&gt;"
	contains(t, files["importance.html"], "is highest for "+name+".", "Small but central: "+name+".", "sismo load loans FILE", "is_foreign")
	contains(t, files["distributions.html"], "No power law could be tested")
	contains(t, files["studies.html"], "sismo study robustness", "sismo study formation")
	lacks(t, files["studies.html"], "<figure")
	for _, page := range []string{"importance.html", "distributions.html"} {
		if strings.Contains(files[page], "Nothing to show") || strings.Contains(files[page], `"kind":"time"`) {
			t.Errorf("%s has an empty figure, or a series of one date", filepath.Join(out, page))
		}
	}
}
