// Package silence finds the times at which a sender of payments fell silent for
// longer than its own earlier days explain.
//
// A day is the minutes from its opening, and all that is known of a sender is in
// which of them it paid. So a burst, or a row that sums many payments, counts once.
// A sender's time is counted in chances: the minutes in which somebody else paid.
// So nobody is silent between settlement cycles, or while the whole system is.
//
// Of this project it may import only other models.
package silence

import (
	"math/bits"
	"slices"
	"time"
)

const (
	// DayLength is the minutes of a day.
	DayLength = 24 * 60
	// block is the minutes over which a sender's pace is taken to be even.
	block  = 5
	blocks = DayLength / block
)

// Minutes is a set of the minutes of a day.
type Minutes [(DayLength + 63) / 64]uint64

// Add puts a minute in the set.
func (m *Minutes) Add(minute int) { m[minute>>6] |= 1 << (minute & 63) }

// Has reports whether a minute is in the set.
func (m *Minutes) Has(minute int) bool { return m[minute>>6]>>(minute&63)&1 != 0 }

// Join adds the minutes of another set.
func (m *Minutes) Join(other *Minutes) {
	for w := range m {
		m[w] |= other[w]
	}
}

// Count returns the size of the set.
func (m *Minutes) Count() (n int) {
	for _, word := range m {
		n += bits.OnesCount64(word)
	}
	return n
}

// All yields the minutes in order.
func (m *Minutes) All(yield func(int) bool) {
	for w, word := range m {
		for ; word != 0; word &= word - 1 {
			if !yield(w<<6 + bits.TrailingZeros64(word)) {
				return
			}
		}
	}
}

// Sender is the minutes in which a participant paid. One with no code counts only towards the system and the others' chances.
type Sender struct {
	Code string
	Paid Minutes
}

// Day is one business day of all senders. It does not change once made.
type Day struct {
	weekday time.Weekday
	anyone  Minutes
	records map[string]*record
}

// NewDay arranges a day for judging, and for serving as history. Codes must differ.
func NewDay(weekday time.Weekday, senders []Sender) *Day {
	d := &Day{weekday: weekday, records: make(map[string]*record, len(senders))}
	var several Minutes
	for i := range senders {
		for w, word := range &senders[i].Paid {
			several[w] |= d.anyone[w] & word
			d.anyone[w] |= word
		}
	}
	for i := range senders {
		if s := &senders[i]; s.Code != "" {
			chances := several
			for w := range chances {
				chances[w] |= d.anyone[w] &^ s.Paid[w]
			}
			d.records[s.Code] = newRecord(weekday, &s.Paid, &chances)
		}
	}
	return d
}

// Span is the minutes From to To−1.
type Span struct{ From, To int }

func (s Span) length() int { return s.To - s.From }

func (s Span) overlap(other Span) int { return max(0, min(s.To, other.To)-max(s.From, other.From)) }

// gap is a run of chances that a sender let pass: from the first of them to the minute of its next payment, or else to the end of the day.
type gap struct {
	from, to, chances int16
	// leading marks one that no payment comes before.
	leading bool
}

func (g gap) span() Span { return Span{int(g.from), int(g.to)} }

// tally has a count for each block, four to a word, so that days add up quickly.
type tally [blocks / 4]uint64

func (t *tally) count(minute int) { t[minute/block/4] += 1 << (minute / block % 4 * 16) }

func (t *tally) of(b int) float64 { return float64(uint16(t[b/4] >> (b % 4 * 16))) }

func (t *tally) add(other *tally) {
	for w := range t {
		t[w] += other[w]
	}
}

// record is one sender's day.
type record struct {
	weekday       time.Weekday
	paid, chances Minutes
	// offered counts the chances, and taken those in which it paid.
	offered, taken tally
	allTaken       int
	// first and last are the minutes of its first and last payments.
	first, last int
	// gaps are in order of their chances, the most first, so that a search for heavy ones can stop early.
	gaps []gap
}

func newRecord(weekday time.Weekday, paid, chances *Minutes) *record {
	r := &record{weekday: weekday, paid: *paid, chances: *chances}
	either, open := *paid, gap{leading: true}
	either.Join(chances)
	for m := range either.All {
		if chances.Has(m) {
			r.offered.count(m)
		}
		if !paid.Has(m) {
			if open.chances++; open.chances == 1 {
				open.from = int16(m)
			}
			continue
		}
		if chances.Has(m) {
			r.taken.count(m)
			r.allTaken++
		}
		if r.last = m; open.leading {
			r.first = m
		}
		if open.chances > 0 {
			open.to = int16(m)
			r.gaps = append(r.gaps, open)
		}
		open = gap{}
	}
	if open.chances > 0 {
		open.to = DayLength
		r.gaps = append(r.gaps, open)
	}
	slices.SortStableFunc(r.gaps, func(a, b gap) int { return int(b.chances - a.chances) })
	return r
}
