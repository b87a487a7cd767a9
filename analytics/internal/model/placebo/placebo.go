// Package placebo judges the change in a series at one date against the same
// change at every other date of its history.
//
// For each horizon, D(t) is the change at t, and z(t) = |D(t) − median D| / mean |D − median D|.
// A date's score T(t) is its largest z. The p-value of a date is the share of all
// dates, itself included, that score at least as high. It is exact if the date
// could as well have been any other, whatever the trend or the persistence, and so
// void for a date that was found by looking at the series.
//
// Of this project it may import only other models.
package placebo

import (
	"math"
	"slices"
)

// tie is the difference between scores that rounding alone could make.
const tie = 1e-7

// Series holds a measure's running sums, from which any mean follows in one step.
type Series struct {
	origin       float64 // the first defined value; sums are taken from it, which keeps their rounding small
	levels, logs []float64
	defined      []int
	// positive is the number of leading dates that can be taken in logarithms.
	positive int
}

// NewSeries takes values in order of date, with NaN for those undefined. Amounts and
// counts are proportional: they are taken in logarithms in a history that keeps above zero.
func NewSeries(values []float64, proportional bool) *Series {
	n := len(values)
	s := &Series{levels: make([]float64, n+1), logs: make([]float64, n+1), defined: make([]int, n+1)}
	for i, v := range values {
		s.levels[i+1], s.logs[i+1], s.defined[i+1] = s.levels[i], s.logs[i], s.defined[i]
		if proportional = proportional && !(v <= 0); proportional {
			s.positive = i + 1
		}
		if math.IsNaN(v) {
			continue
		}
		if s.defined[i] == 0 {
			s.origin = v
		}
		s.defined[i+1]++
		s.levels[i+1] += v - s.origin
		if proportional {
			s.logs[i+1] += math.Log(v / s.origin)
		}
	}
	return s
}

// mean averages sums over the dates [from, to), or is NaN if most of them are undefined.
func (s *Series) mean(sums []float64, from, to int) float64 {
	n := s.defined[to] - s.defined[from]
	if 2*n < to-from {
		return math.NaN()
	}
	return (sums[to] - sums[from]) / float64(n)
}

// sides returns the two means that a horizon compares at t.
func (s *Series) sides(sums []float64, t int, h Horizon) (before, after float64) {
	return s.mean(sums, t-h.Width, t), s.mean(sums, t+h.Ahead, t+h.Dates())
}

// Scores are those of one measure over a calendar's dates.
type Scores struct {
	// T is NaN at the dates that cannot be scored, and everywhere if the change is always the same.
	T []float64
	// Dates counts those at which every horizon's change is defined.
	Dates int
	// Logs says whether changes are in logarithms.
	Logs bool
	// Constant says that there are such dates, and no horizon's change differs between them.
	Constant bool

	// stepwise says that at some horizon the change is the same on most dates, though not on all.
	stepwise bool
	series   *Series
	horizons []Horizon
	medians  []float64
	largest  []uint8 // the horizon that gave T
}

// Score uses the first len(c.Fits) dates of the series, and none after them.
func (s *Series) Score(c Calendar) Scores {
	n := len(c.Fits)
	r := Scores{T: make([]float64, n), Logs: n <= s.positive, series: s, horizons: c.Horizons, largest: make([]uint8, n)}
	sums, level := s.levels, math.Abs(s.origin)
	if r.Logs {
		sums, level = s.logs, 1
	}
	dates, changes := make([]int, 0, n), make([][]float64, len(c.Horizons))
	for k := range changes {
		changes[k] = make([]float64, n)
	}
	for t, fits := range c.Fits {
		r.T[t] = math.NaN()
		for k := 0; fits && k < len(changes); k++ {
			before, after := s.sides(sums, t, c.Horizons[k])
			changes[k][len(dates)], fits = after-before, !math.IsNaN(after-before)
			if fits && math.Abs(after) > level {
				level = math.Abs(after)
			}
		}
		if fits {
			dates = append(dates, t)
		}
	}
	if r.Dates = len(dates); r.Dates == 0 {
		return r
	}
	r.Constant = true
	reordered := make([]float64, 0, r.Dates)
	for k, d := range changes {
		d = d[:r.Dates]
		centre, scale := median(append(reordered, d...)), 0.0
		for _, x := range d {
			scale += math.Abs(x - centre)
		}
		r.medians, scale = append(r.medians, centre), scale/float64(r.Dates)
		if scale <= 1e-10*level { // what is left of a constant change is rounding
			continue
		}
		still := 0
		for i, t := range dates {
			z := math.Abs(d[i]-centre) / scale
			if !(z <= r.T[t]+tie) {
				r.T[t], r.largest[t] = z, uint8(k)
			}
			if z <= tie {
				still++
			}
		}
		r.Constant, r.stepwise = false, r.stepwise || 2*still > r.Dates
	}
	return r
}

// Move is the change that gave a date its score.
type Move struct {
	Horizon
	// Before and After are the plain means of the two sides.
	Before, After float64
	// Usual is the median change at that horizon: a fraction if the scores are in logarithms, and else a difference.
	Usual float64
}

// Move describes a date that has a score.
func (r Scores) Move(t int) Move {
	m := Move{Horizon: r.horizons[r.largest[t]], Usual: r.medians[r.largest[t]]}
	before, after := r.series.sides(r.series.levels, t, m.Horizon)
	m.Before, m.After = r.series.origin+before, r.series.origin+after
	if r.Logs {
		m.Usual = math.Expm1(m.Usual)
	}
	return m
}

// median reorders x, which holds no NaN. Hoare's selection is several times faster
// than a sort, and a median is taken for each measure, horizon and month of a history.
func median(x []float64) float64 {
	k := len(x) / 2
	for low, high := 0, len(x)-1; low < high; {
		pivot, i, j := x[k], low, high
		for i <= j {
			for x[i] < pivot {
				i++
			}
			for x[j] > pivot {
				j--
			}
			if i <= j {
				x[i], x[j] = x[j], x[i]
				i, j = i+1, j-1
			}
		}
		if j < k {
			low = i
		}
		if k < i {
			high = j
		}
	}
	if len(x)%2 == 1 {
		return x[k]
	}
	return (slices.Max(x[:k]) + x[k]) / 2
}
