package impact

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"sismo/analytics/internal/analysis/liquidity"
	"sismo/analytics/internal/engine"
	"sismo/analytics/internal/facts"
	"sismo/analytics/internal/lab"
)

var newLab = lab.For(facts.Catalogue([]*engine.Analysis{liquidity.Analysis.With(Analysis)}))

func TestMain(m *testing.M) { lab.Main(m) }

// On the first day B needs 80, all that it sends, if A fails at 08:00, and C
// needs all its 50 if B fails at either time. On the second B needs 30 of its 100
// if A fails at 08:00. No other failure causes a need.
func TestImpactDistributionsWorkedByHand(t *testing.T) {
	l := newLab(t, lab.Insert("payments (date, time, sender, receiver, amount)",
		"'2013-01-02', '09:00', 'A', 'B', 100", "'2013-01-02', '11:00', 'B', 'C', 80", "'2013-01-02', '15:00', 'C', 'A', 50",
		"'2013-01-03', '09:00', 'A', 'B', 30", "'2013-01-03', '11:00', 'B', 'C', 100", "'2013-01-03', '16:00', 'D', 'A', 5"),
		lab.Insert("balance_sheets (date, institution, credit_line)", "'2013-01-01', 'B', 50"),
		lab.Insert("institutions (institution, kind)", "'C', 'broker'"))
	l.Set("liquidity.failure_times", "08:00,10:00")
	result, err := l.Run(engine.Options{Analyses: []string{"liquidity"}})
	l.Must(err)
	if !slices.ContainsFunc(result.Skipped, func(s engine.Skip) bool { return strings.Contains(s.Reason, "Index needs at least 5 days") }) {
		t.Errorf("the index is skipped without a reason: %v", result.Skipped)
	}
	l.Expect("FROM pooled_impact_regression")
	const columns = "SELECT whose_failures, failure_time, scenarios, probability_positive, probability_exceeds_credit_line, mean_amount, " +
		"mean_share, p50_share, p75_share, max_share "
	l.Expect(columns+"FROM pooled_liquidity_distribution WHERE institution = 'B' ORDER BY 1, 2",
		"all 08:00:00 5 0.4 0.2 22 0.26 0 0.3 1", "all 10:00:00 5 0 0 0 0 0 0 0", "all NULL 10 0.2 0.1 11 0.13 0 0 1",
		"counterparties 08:00:00 2 1 0.5 55 0.65 0.3 1 1", "counterparties 10:00:00 2 0 0 0 0 0 0 0", "counterparties NULL 4 0.5 0.25 27.5 0.325 0 0.3 1")
	l.Expect(columns+"FROM pooled_liquidity_distribution WHERE institution = 'D' AND failure_time IS NULL ORDER BY 1",
		"all NULL 6 0 NULL 0 0 0 0 0", "counterparties NULL 0 NULL NULL NULL NULL NULL NULL NULL")
	l.Expect("SELECT kind, participants, scenarios, probability_positive * scenarios, probability_exceeds_credit_line, first_date, last_date "+
		"FROM pooled_liquidity_groups WHERE tier = 'all' AND whose_failures = 'all' AND failure_time IS NULL ORDER BY 1",
		"all 4 36 4 0.1 2013-01-02 2013-01-03", "bank 3 26 2 0.1 2013-01-02 2013-01-03", "other 1 10 2 NULL 2013-01-02 2013-01-03")
	l.Expect("SELECT share_from, share_to, probability FROM pooled_liquidity_histogram WHERE institution = 'B' AND whose_failures = 'all' AND "+
		"failure_time = '08:00' ORDER BY bin",
		"0 0 0.6", "0.275 0.3 0.2", "0.975 1 0.2")
	l.Expect("SELECT hours, mean_share, fitted_share FROM pooled_impact_curve WHERE institution = 'A' ORDER BY 1",
		fmt.Sprint("8 ", (80.0/230+30.0/135)/2, " NULL"), "10 0 NULL")
	l.Expect("SELECT DISTINCT reason FROM pooled_impact_logistic", "fewer than four failure times")

	l.Exec("DELETE FROM institutions")
	l.Compute("liquidity")
	l.Expect("SELECT DISTINCT kind FROM pooled_liquidity_distribution", "bank")
	l.Exec("DELETE FROM payments WHERE date = '2013-01-03'")
	l.Compute("liquidity")
	l.Expect("SELECT DISTINCT last_date FROM pooled_liquidity_groups", "2013-01-02")
}

// payments inserts synthetic payments, most of them among the first few
// participants. Z only receives, and so has no SinkRank.
func payments(days, participants, perDay int, order string) string {
	return fmt.Sprintf(`INSERT INTO payments (date, time, sender, receiver, amount)
		SELECT DATE '2013-01-01' + d::INT, TIME '05:00' + to_seconds(hash(hash(d, k, 1)) %% 46000),
			'P' || floor(%[2]d * pow(hash(hash(d, k, 2)) %% 1000 / 1000, 2))::INT,
			CASE WHEN k = 0 THEN 'Z' ELSE 'P' || floor(%[2]d * pow(hash(hash(d, k, 3)) %% 1000 / 1000, 2))::INT END, 1 + hash(hash(d, k, 4)) %% 100000 / 100
		FROM range(%[1]d) a(d), range(%[3]d) b(k) ORDER BY %[4]s`, days, participants, perDay, order)
}

func TestImpactIndexAgreesWithSQL(t *testing.T) {
	lab.SkipIfShort(t)
	l := newLab(t, payments(12, 9, 90, "d, k"))
	l.Set("day_start", "18:00", "liquidity.failure_times", "06:00,09:00,12:00,15:00,19:00")
	l.Compute("liquidity")
	const panel = " FROM systemic_impact i JOIN liquidity_participants p ON p.date = i.date AND p.institution = i.failed "
	l.Expect("SELECT failure_time, hours FROM pooled_impact_correlation ORDER BY hours", "19:00:00 1", "06:00:00 12", "09:00:00 15",
		"12:00:00 18", "15:00:00 21")
	l.Expect("SELECT observations, correlation FROM pooled_impact_correlation ORDER BY failure_time",
		l.Rows("SELECT count(sinkrank), corr(sinkrank, share)"+panel+"GROUP BY failure_time ORDER BY failure_time")...)
	l.Expect("SELECT DISTINCT observations, left_out, periods FROM pooled_impact_regression",
		l.Rows("SELECT count(sinkrank), count(*) - count(sinkrank), 60"+panel)...)
	l.Expect("SELECT institution FROM pooled_liquidity_distribution WHERE tier = 'core' GROUP BY 1 ORDER BY 1",
		l.Rows("SELECT institution FROM liquidity_participants GROUP BY 1 HAVING avg(in_core::INT) > 0.5 ORDER BY 1")...)

	// Least squares leaves residuals orthogonal to each time's regressors and to each participant.
	const residuals = " FROM (SELECT *, share - impact_index_with_effect AS e FROM pooled_impact_fitted) JOIN liquidity_participants USING " +
		"(date, institution) "
	l.Expect("SELECT DISTINCT abs(sum(e)) + abs(sum(e * sinkrank)) < 1e-9"+residuals+"GROUP BY model, failure_time", "true")
	l.Expect("SELECT DISTINCT abs(sum(e)) < 1e-9"+residuals+"GROUP BY model, institution", "true")
	l.Expect("SELECT DISTINCT abs(sum(e * out_degree)) + abs(sum(e * out_strength)) + abs(sum(e * in_strength)) + abs(sum(e * out_degree * "+
		"in_strength)) < 1e-6"+
		residuals+"WHERE model = 'full' GROUP BY failure_time", "true")
	l.Expect("SELECT r_squared_overall, r_squared_with_effects FROM pooled_impact_regression ORDER BY model",
		l.Rows("SELECT regr_r2(share, impact_index), regr_r2(share, impact_index_with_effect) FROM pooled_impact_fitted GROUP BY model ORDER BY model")...)
	l.Expect("SELECT mean_share, impact_index FROM pooled_impact_index ORDER BY model, institution, failure_time",
		l.Rows("SELECT avg(share), avg(impact_index) FROM pooled_impact_fitted GROUP BY model, institution, failure_time ORDER BY model, "+
			"institution, failure_time")...)
	l.Expect("SELECT count(*), count(p_value), count(p_value_by_date), count(correction) FROM pooled_impact_coefficients", "40 40 40 32")
	// Twelve dates leave 11 degrees of freedom, for which tables of Student's t give 2.200985.
	l.ExpectWithin(1e-6, "SELECT min(t), max(t) FROM (SELECT unnest([upper_by_date - coefficient, coefficient - lower_by_date]) / std_error_by_date AS t "+
		"FROM pooled_impact_coefficients)", "2.200985 2.200985")
	l.Expect("SELECT correction_std_error_by_date FROM pooled_impact_coefficients WHERE model = 'sinkrank' AND term = 'sinkrank' AND hours = 15",
		fmt.Sprint(literalCorrectionError(l, "09:00", "19:00")))

	const errors = "SELECT std_error FROM pooled_impact_coefficients ORDER BY model, hours, term"
	before := l.Rows(errors)
	l.Set("day_start", "18:00", "liquidity.failure_times", "06:00,09:00,12:00,15:00,19:00", "liquidity.index_lag", "3")
	if l.Compute("liquidity"); slices.Equal(before, l.Rows(errors)) {
		t.Error("the lag changes no error")
	}
}

// literalCorrectionError is the error, clustered by date, of the difference between two
// times' slopes on SinkRank, from a regression with a dummy for each participant.
func literalCorrectionError(l lab.Lab, at, base string) float64 {
	var x [][]float64
	var y []float64
	var dates []int
	const times, parties = 5, 9
	var weights [2*times - 1 + parties]float64
	for _, line := range l.Rows(fmt.Sprintf(`SELECT date - min(date) OVER (), dense_rank() OVER (ORDER BY failure_time) - 1,
			dense_rank() OVER (ORDER BY failed) - 1, (failure_time = '%s')::INT - (failure_time = '%s')::INT,
			sinkrank / (SELECT max(sinkrank) FROM liquidity_participants), share
		FROM systemic_impact JOIN (SELECT date, institution AS failed, sinkrank FROM liquidity_participants) USING (date, failed)
		WHERE sinkrank IS NOT NULL`, at, base)) {
		var date, clock, party int
		var weight, sinkrank, share float64
		_, err := fmt.Sscan(line, &date, &clock, &party, &weight, &sinkrank, &share)
		l.Must(err)
		row := make([]float64, len(weights))
		row[clock], row[times+party], weights[clock] = sinkrank, 1, weight
		if clock > 0 {
			row[times+parties+clock-1] = 1
		}
		x, y, dates = append(x, row), append(y, share), append(dates, date)
	}
	design := mat.NewDense(len(y), len(weights), slices.Concat(x...))
	var beta, influence mat.VecDense
	var cross mat.Dense
	cross.Mul(design.T(), design)
	l.Must(beta.SolveVec(design, mat.NewVecDense(len(y), y)))
	l.Must(influence.SolveVec(&cross, mat.NewVecDense(len(weights), weights[:])))
	scores := make([]float64, slices.Max(dates)+1)
	for i, date := range dates {
		scores[date] += mat.Dot(design.RowView(i), &influence) * (y[i] - mat.Dot(design.RowView(i), &beta))
	}
	return floats.Norm(scores, 2)
}

func TestImpactDependsOnNeitherOrderNorHistory(t *testing.T) {
	lab.SkipIfShort(t)
	l, other := newLab(t, payments(8, 7, 60, "d, k")), newLab(t, payments(8, 7, 60, "hash(d, k)"))
	_, err := l.Run(engine.Options{Analyses: []string{"liquidity"}, Workers: 2})
	l.Must(err)
	_, err = other.Run(engine.Options{Analyses: []string{"liquidity"}, From: time.Date(2013, 1, 5, 0, 0, 0, 0, time.UTC), Workers: 1})
	l.Must(err)
	other.Expect("SELECT DISTINCT first_date FROM pooled_impact_curve", "2013-01-05")
	other.Compute("liquidity")
	l.ExpectSameResults(other)
}

// BenchmarkImpactStages reports the pooled stages' time as a fraction of all of
// the analysis, on 1,565 days of 43 participants.
func BenchmarkImpactStages(b *testing.B) {
	l := newLab(b, payments(1565, 42, 2500, "d, k"))
	began := time.Now()
	l.Compute("liquidity")
	all, spent := time.Since(began), map[string]time.Duration{}
	for b.Loop() {
		l.Exec("DELETE FROM computations WHERE stage IN ('distributions', 'index')")
		_, err := l.Run(engine.Options{Analyses: []string{"liquidity"}, Progress: func(step string, done, _ int) {
			if done == 0 {
				began = time.Now()
			} else {
				spent[strings.TrimPrefix(step, "liquidity: ")] += time.Since(began)
			}
		}})
		l.Must(err)
	}
	for step, d := range spent {
		b.ReportMetric(d.Seconds()/float64(b.N)/all.Seconds(), step+"/all")
	}
	b.Log(spent, l.Rows("SELECT count(*) FROM extraordinary_liquidity"), "rows of extraordinary liquidity")
}
