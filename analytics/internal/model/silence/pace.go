package silence

import (
	"math"
	"slices"
)

const (
	// surest caps the probability of paying at a chance: a few dozen days cannot vouch for more.
	surest = 0.95
	// highestLevel caps what a busy day adds to the weight of its gaps.
	highestLevel = 1.3
	// fringe is the share of a gap's usual activity that may lie beyond it, for the gap still to open or close the day.
	fringe = 0.1
)

// curve sums, from the opening, a value that is even within each block.
type curve struct{ rate, sum [blocks + 1]float64 }

func (c *curve) set(b int, value float64) { c.rate[b], c.sum[b+1] = value/block, c.sum[b]+value }

func (c *curve) at(minute int) float64 {
	b := uint(minute) / block
	return c.sum[b] + c.rate[b]*float64(uint(minute)-b*block)
}

func (c *curve) over(s Span) float64 { return c.at(s.To) - c.at(s.From) }

// pace is a sender's usual day. With p the share of its chances that it took in a block, the
// curves sum 1, p and the hazard −ln(1−p) over the chances of a mean day.
type pace struct {
	chances, taken, hazard curve
	// typical is the mean of p over the chances that it takes.
	typical float64
	// logPassed is ln(1−typical), with typical capped.
	logPassed float64
	// share is p by block, and steepest the greatest hazard of one chance.
	share    [blocks]float64
	steepest float64
}

// fit takes the pace from the tallies of some days, leaving out the chances that are excused.
func (p *pace) fit(offered, taken, excused *tally, days int) {
	var squares float64
	p.steepest = 0
	for b := range blocks {
		n, share, hazard := offered.of(b)/float64(days), 0.0, 0.0
		if t := taken.of(b); t > 0 {
			share = t / (offered.of(b) - excused.of(b) + 1)
			hazard = -math.Log(1 - min(share, surest))
		}
		p.chances.set(b, n)
		p.taken.set(b, n*share)
		p.hazard.set(b, n*hazard)
		p.share[b], p.steepest = share, max(p.steepest, hazard)
		squares += n * share * share
	}
	p.typical = squares / p.taken.sum[blocks]
	p.logPassed = math.Log(1 - min(p.typical, surest))
}

// exactly sums a curve over the chances of a gap.
func (p *pace) exactly(c *curve, r *record, g gap) (sum float64) {
	for m := int(g.from); m < int(g.to); m++ {
		if r.chances.Has(m) && c.rate[m/block] > 0 {
			sum += c.rate[m/block] / p.chances.rate[m/block]
		}
	}
	return sum
}

// along is a quick form of exactly, which takes a gap's chances to be spread as on a usual day.
func (p *pace) along(c *curve, g gap) float64 {
	if usual := p.chances.over(g.span()); usual > 1e-9 {
		return c.over(g.span()) * float64(g.chances) / usual
	}
	return 0
}

// level is the factor on the hazard under which a sender takes so many chances, where it usually takes others.
func (p *pace) level(taken, usual float64) float64 {
	ratio := (taken + 1) / (max(usual, 0) + 1)
	level := math.Log(1-min(p.typical*ratio, surest)) / p.logPassed
	// A busy day is taken only in part, since much of it may be a few busy spells.
	return min(level, math.Sqrt(level), highestLevel)
}

// dayLevel is the level of a day from its first payment to its last, without the gap that would lower it most.
func (p *pace) dayLevel(r *record) float64 {
	var usual, most float64
	for w, four := range &r.offered {
		for b := 4 * w; four != 0; b, four = b+1, four>>16 {
			usual += float64(uint16(four)) * p.share[b]
		}
	}
	for _, g := range r.gaps {
		if float64(g.chances) <= 2*most {
			break
		}
		if missed := p.along(&p.taken, g); p.kind(g) == Pause {
			most = max(most, missed)
		} else {
			usual -= missed
		}
	}
	return p.level(float64(r.allTaken), usual-most)
}

// kind tells a gap within the sender's day from one that, but for stray payments, opens or closes it.
func (p *pace) kind(g gap) Kind {
	before, until := p.taken.at(int(g.from)), p.taken.at(int(g.to))
	switch slight := fringe * (until - before); {
	case p.taken.sum[blocks]-until <= slight:
		return EarlyStop
	case g.leading || before <= slight:
		return LateStart
	}
	return Pause
}

// heaviest is the greatest hazard within so many minutes.
func (p *pace) heaviest(minutes int) (most float64) {
	for b := minutes / block; b <= blocks; b++ {
		most = max(most, p.hazard.sum[b]-p.hazard.sum[b-minutes/block])
	}
	return most
}

// isHalfDay reports whether a span holds an eighth or more of the sender's usual day.
func (p *pace) isHalfDay(s Span) bool { return 8*p.taken.over(s) >= p.taken.sum[blocks] }

// onset is the first chance of a gap at which the sender is usually at work.
func (p *pace) onset(r *record, g gap) int {
	peak := 0.0
	for b := int(g.from) / block; b*block < int(g.to); b++ {
		peak = max(peak, p.share[b])
	}
	for m := int(g.from); m < int(g.to); m++ {
		if r.chances.Has(m) && p.share[m/block] >= fringe*peak {
			return m
		}
	}
	return int(g.from)
}

// fill sets c to the hazard with its holes filled: where it falls far below what it reaches both in the 90 minutes
// before and in those after. A daily lunch, which the hazard itself expects, then weighs as any other gap.
func (p *pace) fill(c *curve) {
	const around = 90 / block
	for b := range blocks {
		hazard := p.hazard.rate[b] * block
		if p.share[b] < p.typical/4 && p.chances.rate[b] > 0 && b > 0 && b < blocks-1 && p.taken.sum[b] > 0 {
			if rim := min(slices.Max(p.share[max(0, b-around):b]), slices.Max(p.share[b+1:min(blocks, b+1+around)])); p.share[b] < rim/5 {
				hazard = -math.Log(1-min(rim, surest)) * p.chances.rate[b] * block
			}
		}
		c.set(b, hazard)
	}
}
