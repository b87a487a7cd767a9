package silence

import (
	"math"
	"slices"
)

// gaps reports the silences of a watched sender's day, which has a level.
func (t *trial) gaps(code string, r *record, level float64) {
	level = math.Pow(level, 0.75) // one day measures its own level with noise
	var heavy []gap
	for _, g := range r.gaps {
		if t.along(&t.hazard, g)*level >= t.limit {
			heavy = append(heavy, g)
		}
	}
	slices.SortFunc(heavy, func(a, b gap) int { return int(a.from - b.from) })
	for _, g := range heavy {
		hazard := t.against(r, g)
		s := Silence{Code: code, Span: Span{t.onset(r, g), int(g.to)}, Kind: t.kind(g), Outage: true}
		// A sender that was slow just before or after has had a slow spell, not an outage.
		weight := t.exactly(hazard, r, g) * min(level, 2*t.beside(r, heavy, int(g.from)-1, -1), 2*t.beside(r, heavy, int(g.to), 1))
		s.Excess = weight / (t.limit * caution(t.watchedMinutes(&t.hazard, s.Span)))
		if s.Excess < 1 || t.watchedMinutes(hazard, s.Span) < t.Shortest || !t.classify(&s, r, g, weight) {
			continue
		}
		// A half day with a trickle of payments has many gaps, and is one short day.
		if !slices.ContainsFunc(t.Silences, func(told Silence) bool { return told.Code == code && told.Kind == s.Kind && s.Kind != Pause }) {
			t.report(s)
		}
	}
}

// nearEnds is the excess asked near the ends of a sender's day, where its hours wander.
const nearEnds = 1.7

// classify tells an outage from a short day, by what the sender did on each side of it. It reports false for neither.
func (t *trial) classify(s *Silence, r *record, g gap, weight float64) bool {
	share := t.exactly(&t.taken, r, g) / float64(g.chances)
	before, after := Span{0, int(g.from)}, Span{int(g.to), DayLength}
	if s.Kind != Pause {
		was, near := t.edges[s.Kind], int(3*telling/share)
		abrupt := g.to == DayLength && atWork(r, Span{max(0, before.To-max(near, flank)), before.To}, share) ||
			g.leading && atWork(r, Span{after.From, min(DayLength, after.From+max(near, flank))}, share)
		s.Outage, s.halfDay = abrupt && weight > unlike*was[0] && s.Code != "", t.isHalfDay(s.Span)
		// One that had opened, or that came back before it closed, has paused. No half day is so short.
		if !s.halfDay && !g.leading && g.to < DayLength && s.Excess >= nearEnds {
			s.Kind, s.Outage = Pause, true
		}
		return weight > 2*was[t.recurring()-1]
	}
	var idle Span
	switch {
	case !atWork(r, after, share):
		idle = Span{s.From, DayLength}
	case !atWork(r, before, share):
		idle = Span{0, s.To}
	default:
		return true
	}
	if !t.isHalfDay(idle) {
		return s.Excess >= nearEnds
	}
	if s.Kind, s.Outage = LateStart, false; idle.To == DayLength {
		s.Kind = EarlyStop
	}
	return true
}

// telling is how many payments must be due for their presence to show a sender at work.
const telling = 6

// atWork reports whether a sender, anywhere in a span, took two thirds of what is due at a share of its chances.
func atWork(r *record, s Span, share float64) bool {
	window := int(math.Ceil(telling / share))
	var paidAt []int // by count of chances
	for m, n := s.From, 0; m < s.To; m++ {
		if r.chances.Has(m) || r.paid.Has(m) {
			n++
		}
		if r.paid.Has(m) {
			if paidAt = append(paidAt, n); len(paidAt) >= telling*2/3 && n-paidAt[len(paidAt)-telling*2/3] < window {
				return true
			}
		}
	}
	return false
}

// caution raises the limit for silences far from half an hour. A slow spell makes a busy sender's few minutes
// likelier than their weight says, and a slow day a quiet sender's hours.
func caution(minutes int) float64 {
	m := float64(max(1, minutes))
	return 1 + 1.2*max(0, math.Log(28/m)) + 0.8*min(1, max(0, math.Log(m/40)))
}

// watchedMinutes counts the minutes of a span that lie outside the sender's habits and within its hours.
func (t *trial) watchedMinutes(hazard *curve, s Span) (n int) {
	for m := s.From; m < s.To; m++ {
		if hazard.rate[m/block] > 0 || t.chances.rate[m/block] == 0 && t.chances.sum[m/block] < t.chances.sum[blocks] {
			n++
		}
	}
	return n
}

// beside returns the level over the flank that runs from a minute in one direction, within the sender's own day and passing over its heavy gaps.
func (t *trial) beside(r *record, heavy []gap, m, step int) float64 {
	var taken, usual float64
	for seen := 0; seen < flank && m >= 0 && m < DayLength; m += step {
		if slices.ContainsFunc(heavy, func(g gap) bool { return int(g.from) <= m && m < int(g.to) }) ||
			!r.paid.Has(m) && (m < r.first || m > r.last) {
			continue
		}
		if seen++; r.chances.Has(m) && t.watched.rate[m/block] > 0 {
			if usual += t.share[m/block]; r.paid.Has(m) {
				taken++
			}
		}
	}
	return t.level(taken, usual)
}
