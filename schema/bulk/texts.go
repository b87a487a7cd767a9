package bulk

import (
	"encoding/binary"
	"slices"
	"unicode/utf8"
)

// Texts is a text column to be written, in which "" is NULL. It holds short ASCII strings, which
// most codes are, as the engine does: they are copied in one move, and the collector need not scan them.
type Texts struct {
	// A cell of length 0 holds an index into others.
	cells  []text
	others []string
}

// Add appends a row.
func (t *Texts) Add(s string) {
	n := len(t.cells)
	if n == cap(t.cells) {
		t.cells = slices.Grow(t.cells, n+1)
	}
	t.cells = append(t.cells, text{})
	cell := &t.cells[n]
	if len(s) > 0 && len(s) <= len(cell.bytes) {
		var all byte
		for i := range len(s) {
			cell.bytes[i] = s[i]
			all |= s[i]
		}
		if all < utf8.RuneSelf {
			cell.length = uint32(len(s))
			return
		}
	}
	if len(t.others) == 0 || s != t.others[len(t.others)-1] {
		t.others = append(t.others, s)
	}
	binary.NativeEndian.PutUint64(cell.bytes[:], uint64(len(t.others)-1))
}

// Repeat appends a string as so many rows.
func (t *Texts) Repeat(s string, rows int) {
	if rows > 0 {
		t.Add(s)
		cell := t.cells[len(t.cells)-1]
		t.cells = slices.Grow(t.cells, rows-1)
		for range rows - 1 {
			t.cells = append(t.cells, cell)
		}
	}
}

// Reset empties the column and keeps its memory.
func (t *Texts) Reset() { t.cells, t.others = t.cells[:0], t.others[:0] }

func (v *vector) fillTexts(cells []text, others []string) error {
	out := values[text](v.Vector, len(cells))
	copy(out, cells)
	last, lastRow := -1, 0
	for i := range cells {
		if cells[i].length > 0 {
			continue
		}
		k := int(binary.NativeEndian.Uint64(cells[i].bytes[:]))
		if k == last && others[k] != "" {
			out[i] = out[lastRow]
		} else if err := v.setText(out, i, others[k]); err != nil {
			return err
		}
		last, lastRow = k, i
	}
	return nil
}

// Positions finds each of the words of some [Codes] in a sorted list that has them all.
func Positions(sorted, words []string) []uint64 {
	at := make([]uint64, len(words))
	for i, word := range words {
		p, _ := slices.BinarySearch(sorted, word)
		at[i] = uint64(p)
	}
	return at
}
