package convert

import (
	"fmt"
	"slices"

	"sismo/etl/internal/cell"
	"sismo/etl/internal/fact"
	"sismo/etl/plural"
)

// oddity is something that does not stop a load, but that its user should know of.
type oddity int

const (
	negativeAmount oddity = iota
	selfLoop
	repeatedRow
	totalRow
	subtotalRow
	wrongTotal
	dataAbove
	doubtfulNote
	unitInNote
	shortYear
	zonedTime
	otherDay
	keptMidnight
	eveningBalance
	missingRate
	wrongRowTotal
	onlyRow
	onlyColumn
	otherSide
	idleParty
	summedAmount
	oddities
)

// wording gives what each oddity counts, and a sentence with places for the count and the first case.
var wording = [oddities]struct{ noun, sentence string }{
	negativeAmount: {"negative amount", "kept %s (first at %s)"},
	selfLoop:       {"self-loop", "kept %s (first at %s); a row from an institution to itself forms no arc"},
	repeatedRow:    {"repeated row", "left out %s (first at %s)"},
	totalRow:       {"total row", "left out %s (first at %s)"},
	subtotalRow:    {"subtotal row", "left out %s (first at %s)"},
	wrongTotal:     {"total row", "the amounts above do not add up to %s (first at %s); check that no rows are missing"},
	dataAbove:      {"file", "what looks like data stands above the header of %s, and was left out as a title (first at %s)"},
	doubtfulNote:   {"line", "left out %s as notes (first at %s); if any is data, complete its row, and otherwise remove it"},
	unitInNote: {"note", "found a unit in %s below the table (first at %s); " +
		"if it is that of the amounts, multiply them with --scale, or keep them with --scale 1"},
	shortYear: {"date", "took the last two digits for the year in %s (first at %s); if the year comes first, give --date-order ymd"},
	zonedTime: {"time", "did not convert the time zone of %s (first at %s); they stay as written or in UTC, unless you give --set time_zone=ZONE"},
	otherDay:  {"time", "time_zone moved %s across midnight (first at %s), but the date column was kept; check that it holds business dates"},
	keptMidnight: {"timestamp", "took %s at midnight for a plain date (first at %s), though time_zone would give another day; " +
		"to say which is meant, give dates or local times with no zone"},
	eveningBalance: {"timestamp", "kept the calendar date of %s at or after day_start (first at %s); " +
		"if those balances open the next business day, give that day as their date and load again"},
	missingRate:   {"row", "left out %s with no rate (first at %s); no loans are inferred on such a date"},
	wrongRowTotal: {"row", "the amounts of %s do not add up to the total beside them (first at %s); check that no columns are missing"},
	onlyRow:       {"row label", "no column of the matrix matches %s (first %s); check the spelling"},
	onlyColumn:    {"column label", "no row of the matrix matches %s (first %s); check the spelling, and that it is an institution"},
	otherSide:     {"file", "the header of the row labels names the other party than --matrix does in %s (first %s); check which the rows are"},
	idleParty:     {"institution", "gave %s without any amount a row of zero, to keep it in the network (first %s)"},
	summedAmount:  {"amount", "kept %s for a pair and period that an earlier row gave too (first at %s); they add up"},
}

// notes gathers the warnings of a whole load, so that each is given once.
type notes struct {
	unused, unusedItems []string
	// said are whole sentences.
	said   []string
	counts [oddities]int64
	first  [oddities]string
}

func union(names, more []string) []string {
	seen := map[string]bool{}
	return slices.DeleteFunc(append(names, more...), func(name string) bool {
		repeated := seen[name]
		seen[name] = true
		return repeated
	})
}

func (n *notes) say(warning string) {
	if !slices.Contains(n.said, warning) {
		n.said = append(n.said, warning)
	}
}

func (n *notes) add(o oddity, at string) {
	if n.counts[o]++; n.counts[o] == 1 {
		n.first[o] = at
	}
}

func (f *file) note(o oddity) {
	if f.notes.counts[o]++; f.notes.counts[o] == 1 {
		f.notes.first[o] = f.place().String()
	}
}

// Warnings describes what was odd in the files converted so far.
func (c *Converter) Warnings() (warnings []string) {
	if len(c.notes.unused) > 0 {
		warnings = append(warnings, fmt.Sprintf("columns not used: %s; to load one, give --map COLUMN=HEADER", fact.List(c.notes.unused)))
	}
	if len(c.notes.unusedItems) > 0 {
		warnings = append(warnings, fmt.Sprintf("items not used: %s; to load one, give --map COLUMN=ITEM", fact.List(c.notes.unusedItems)))
	}
	for o, count := range c.notes.counts {
		if count > 0 {
			warnings = append(warnings, fmt.Sprintf(wording[o].sentence, plural.Count(count, wording[o].noun), c.notes.first[o]))
		}
	}
	warnings = slices.Concat(warnings, c.notes.said, c.unusedDimensions(), c.aggregates())
	if c.rejected > 0 {
		warnings = append(warnings, fmt.Sprintf("skipped %s (first at %s); see the table rejected_rows",
			plural.Count(c.rejected, "bad row"), c.firstRejected.fault()))
	}
	if pairs := c.codes.Lookalikes(); pairs != nil {
		warnings = append(warnings, "codes that differ only in case, spaces or leading zeros, or in how a number or letter is written, "+
			"were kept as separate institutions: "+fact.List(pairs)+"; if they are the same, correct the files and load them again")
	}
	if short := slices.DeleteFunc(slices.Clone(c.codes.Words), func(code string) bool { return !cell.HasExponent(code) }); len(short) > 0 {
		warnings = append(warnings, "codes written with an exponent may have lost digits, so that several institutions count as one: "+
			fact.List(short)+"; export the codes as text and load them again")
	}
	return warnings
}
