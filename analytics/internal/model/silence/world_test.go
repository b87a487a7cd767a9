package silence

import (
	"fmt"
	"math"
	"math/rand/v2"
	"time"
)

// habits describe a synthetic payment system. It is drawn payment by payment, in seconds, and shares no formula with the detector.
type habits struct {
	name string
	// burst is the largest mean size of a sender's bursts, and spacing the mean seconds between the payments of one.
	burst, spacing float64
	// mood is the deviation of the log of a sender's rate within a day, which forgets itself over so many minutes.
	mood, memory float64
	// lumps, if set, is the shape of a gamma factor on the rate that is drawn anew every five minutes.
	lumps int
	// volume is the deviation of the log of a sender's rate from day to day.
	volume float64
	// lunchers is the share who stop for lunch, give or take jitter minutes. As many again only slow down.
	lunchers, jitter float64
	// trickle is the share of its rate that a sender keeps outside its hours and on a half day.
	trickle float64
	// cycle, if set, is the seconds between settlements.
	cycle int
	// weekends are worked, at a fraction of the volume.
	weekends bool
}

type bank struct {
	code                           string
	rate, burst, peak, open, close float64
	lunch, lunchLength, lunchRate  float64
	lunchDays, halfDays            float64
	shortFriday, foreign           bool
}

type world struct {
	habits
	random *rand.Rand
	banks  []bank
	date   time.Time
	// plans are those of the date. The next date reuses their memory.
	plans []plan
}

func (w *world) between(low, high float64) float64 { return low + (high-low)*w.random.Float64() }

func (w *world) happens(p float64) bool { return w.random.Float64() < p }

func (w *world) lognormal(deviation float64) float64 {
	return math.Exp(deviation*w.random.NormFloat64() - deviation*deviation/2)
}

// newWorld has banks that send from one payment in twenty minutes to twenty a minute.
func newWorld(h habits, banks int, seed uint64) *world {
	w := &world{habits: h, random: rand.New(rand.NewPCG(seed, 16)), date: time.Date(2024, 1, 1, 0, 0, 0, 0, time.UTC)}
	w.plans = make([]plan, banks)
	for i := range banks {
		b := bank{code: fmt.Sprintf("B%03d", i), rate: 0.05 * math.Pow(400, (float64(i)+0.5)/float64(banks)), burst: w.between(1, h.burst),
			peak: w.between(570, 900), open: w.between(450, 510), close: w.between(1020, 1080),
			lunch: w.between(720, 840), lunchLength: w.between(30, 75), lunchRate: 1, lunchDays: 1, shortFriday: w.happens(0.1), foreign: w.happens(0.15)}
		if draw := w.random.Float64(); draw < h.lunchers {
			b.lunchRate, b.lunchDays = 0, min(1, w.between(0.5, 2))
		} else if draw < 2*h.lunchers {
			b.lunchRate = w.between(0.15, 0.6)
		}
		if w.happens(0.2) {
			b.halfDays = 0.02
		}
		w.banks = append(w.banks, b)
	}
	return w
}

// plan is one bank's day: its usual payments a minute, and the minutes at which it really pays.
type plan struct {
	rate     [DayLength]float64
	payments []float64
}

func (w *world) next() []plan {
	weekend := func() bool { return w.date.Weekday()%6 == 0 }
	for w.date = w.date.AddDate(0, 0, 1); !w.weekends && weekend() || w.happens(0.03); {
		w.date = w.date.AddDate(0, 0, 1)
	}
	volume, closing, holidayAbroad := w.lognormal(0.12), 1080.0, w.happens(0.03)
	if w.date.Day() >= 29 {
		volume *= 1.4
	}
	if weekend() || w.happens(0.02) {
		volume *= 0.4
	}
	if w.happens(0.015) {
		closing = 780
	}
	for i, b := range w.banks {
		w.plans[i] = plan{payments: w.plans[i].payments[:0]}
		if !b.foreign || !holidayAbroad {
			w.work(&w.plans[i], b, volume*w.lognormal(w.volume), closing)
		}
	}
	return w.plans
}

func (w *world) work(p *plan, b bank, volume, closing float64) {
	open, stop := b.open+w.jitter*w.random.NormFloat64(), b.close+w.jitter*w.random.NormFloat64()
	if b.shortFriday && w.date.Weekday() == time.Friday || w.happens(b.halfDays) {
		stop = w.between(750, 810)
	}
	lunch := b.lunch + w.jitter*w.random.NormFloat64()
	back, lunches := lunch+b.lunchLength*w.lognormal(w.jitter/75), w.happens(b.lunchDays)
	mood, keep := w.random.NormFloat64(), math.Exp(-1/w.memory)
	lump := 1.0
	for m := 420.0; m < closing; m++ {
		rate := b.rate * (0.7 + 0.7/(1+(m-b.peak)*(m-b.peak)/1e4))
		if m < open || m >= stop {
			rate *= w.trickle
		} else if lunches && m >= lunch && m < back {
			rate *= b.lunchRate
		}
		p.rate[int(m)] = rate
		mood = keep*mood + math.Sqrt(1-keep*keep)*w.random.NormFloat64()
		if w.lumps > 0 && int(m)%5 == 0 {
			lump = 0
			for range w.lumps {
				lump += w.random.ExpFloat64() / float64(w.lumps)
			}
		}
		bursts := rate * volume * lump
		if w.mood > 0 {
			bursts *= math.Exp(w.mood*mood - w.mood*w.mood/2)
		}
		bursts /= b.burst
		for start := m + w.random.ExpFloat64()/bursts; start < m+1; start += w.random.ExpFloat64() / bursts {
			for at := start; at < closing; at += w.random.ExpFloat64() * w.spacing / 60 {
				if p.payments = append(p.payments, at); w.happens(1 / b.burst) {
					break
				}
			}
		}
	}
}

// halt holds back the payments of some minutes, and sends them at the end.
func (p *plan) halt(from, to float64) {
	for k, at := range p.payments {
		if at >= from && at < to {
			p.payments[k] = to
		}
	}
}

func (w *world) day(plans []plan) *Day {
	var senders []Sender
	for i := range plans {
		s := Sender{Code: w.banks[i].code}
		for _, at := range plans[i].payments {
			if w.cycle > 0 {
				at = math.Ceil(at*60/float64(w.cycle)) * float64(w.cycle) / 60
			}
			if at < DayLength {
				s.Paid.Add(int(at))
			}
		}
		if s.Paid.Count() > 0 {
			senders = append(senders, s)
		}
	}
	return NewDay(w.date.Weekday(), senders)
}

// score is how a year went.
type score struct {
	planted, found int
	// busy counts the outages of those that send two payments a minute or more at the time.
	busy, busyFound int
	alarms          []string
}

// year judges each day from the 21st on. Each has one half-hour outage, which stays in the history, at a time
// throughout which the bank would have sent a payment a minute or more on a day of usual volume.
func (w *world) year(days int) (sc score) {
	var history []*Day
	for d := range LeastHistory + days {
		plans := w.next()
		victim, from, least := 0, 0.0, 0.0
		for least < 1 {
			victim, from, least = w.random.IntN(len(plans)), w.between(420, 1050), math.Inf(1)
			for _, rate := range plans[victim].rate[int(from) : int(from)+31] {
				least = min(least, rate)
			}
		}
		plans[victim].halt(from, from+30)
		today, found := w.day(plans), 0
		if d >= LeastHistory {
			for _, s := range Judge(today, history[max(0, d-60):], usualRules).Silences {
				if s.Outage && s.Code == w.banks[victim].code && s.overlap(Span{int(from), int(from) + 30}) >= 15 {
					found = 1
				} else if s.Outage {
					sc.alarms = append(sc.alarms, fmt.Sprintf("day %d: %s %s %v ×%.2f", d, s.Code, s.Kind, s.Span, s.Excess))
				}
			}
			if sc.planted, sc.found = sc.planted+1, sc.found+found; least >= 2 {
				sc.busy, sc.busyFound = sc.busy+1, sc.busyFound+found
			}
		}
		history = append(history, today)
	}
	return sc
}

var usualRules = Rules{Shortest: 10, Years: 200}
