package convert

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"sismo/etl/internal/batch"
	"sismo/etl/internal/cell"
	"sismo/etl/internal/fact"
	"sismo/etl/internal/shape"
	"sismo/etl/plural"
)

// keyedRow is the first row seen with some key.
type keyedRow struct {
	place       Place
	path        string
	key, values string
}

// take adds a row to the batch, or passes over it if it holds no data.
func (f *file) take(cells [][]byte) error {
	b := f.batch
	// With no date to refuse it, a header would pass for a row.
	if f.rules.Table.Key != nil && (f.dateColumn < 0 || f.fixedDate != nil) && f.opensLikeHeader(cells) {
		if again, err := f.headerAgain(cells); again {
			return err
		}
	}
	err := f.convert(cells)
	repeated := false
	if err == nil && f.rules.Table.Key != nil {
		repeated, err = f.repeats()
	}
	if err != nil || repeated {
		b.Blank(b.Rows, b.Rows+1)
		if bad := new(RowError); errors.As(err, &bad) {
			if again, err := f.headerAgain(cells); again || f.holdsNoData(cells) {
				return err
			} else if f.lacksRate(bad) {
				f.note(missingRate)
				return nil
			}
		}
		return f.reject(err, cells)
	}
	if f.dimensions.Watching() && !f.stamped {
		f.dimensions.See(cells, f)
	}
	return f.accept()
}

// accept keeps the converted row.
func (f *file) accept() error {
	b := f.batch
	if f.rules.Preview && len(f.sample) < previewRows {
		f.sample = append(f.sample, f.parsedRow())
	}
	if f.count(); f.codes.Suspected {
		f.watchCodes()
	}
	b.FileIDs[b.Rows] = f.id
	if b.Rows++; b.Rows == batch.Size {
		return f.Flush()
	}
	return nil
}

// lacksRate reports whether a row's only fault is that it has no rate. Published series of rates have such a row for each holiday.
func (f *file) lacksRate(bad *RowError) bool {
	return cell.Missing([]byte(bad.Value)) && slices.ContainsFunc(f.fields, func(x field) bool {
		return x.Type == fact.Rate && x.Required && x.at >= 0 && f.columnName(x.at) == bad.Column
	})
}

// misfit describes a row of the wrong width.
func (f *file) misfit(cells [][]byte) error {
	e := &RowError{Place: f.place(), Remedy: correctIt,
		Problem: fmt.Sprintf("the row has %s but the header has %d", plural.Count(len(cells), "cell"), len(f.header.Names))}
	if len(cells) > len(f.header.Names) {
		e.Remedy = "put quotation marks around any value that holds the delimiter"
	}
	return e
}

// convert writes a row into the batch's next slot.
func (f *file) convert(cells [][]byte) error {
	if !f.fits(cells) {
		return f.misfit(cells)
	}
	if f.fixedDate != nil {
		f.batch.Values[f.dateColumn].Ints[f.batch.Rows] = *f.fixedDate
	}
	for i := range f.fields {
		x := &f.fields[i]
		text := x.text(cells)
		if f.storePlain(x, text) {
			continue
		}
		if err := f.store(x, text); err != nil {
			if open := new(unsettled); errors.As(err, &open) {
				// Not a RowError: the row is sound, and must never be skipped as a bad one.
				e := f.badValue(x, text, open.ambiguity)
				e.Problem, e.Remedy = e.Problem+", and "+open.reason, open.remedy
				return AmbiguousError(e.Error())
			}
			if f.ctx.Err() != nil {
				return f.ctx.Err()
			}
			return f.badValue(x, text, err)
		}
	}
	if f.totalRowAt > 0 {
		return &RowError{Place: f.place(), stops: true, Remedy: "remove the subtotal, or put each table in a file of its own",
			Problem: fmt.Sprintf("data follow the total on %s %d", f.header.Unit, f.totalRowAt)}
	}
	return nil
}

// count enters the converted row in the statistics and warnings.
func (f *file) count() {
	columns, row := f.batch.Values, f.batch.Rows
	if f.dateColumn >= 0 {
		if date := columns[f.dateColumn].Ints[row]; date != f.lastDate || f.stats.Rows == 0 {
			f.stats.Dates[date], f.lastDate = true, date
		}
	}
	f.stats.Rows++
	if f.amountColumn < 0 {
		return
	}
	var negative bool
	if c := &columns[f.amountColumn]; c.Ints != nil {
		f.stats.Total.AddThousandths(c.Ints[row])
		negative = c.Ints[row] < 0
	} else {
		f.stats.Total.AddFloat(c.Floats[row])
		negative = c.Floats[row] < 0
	}
	if negative {
		f.note(negativeAmount)
	}
	if len(f.parties) == 2 && columns[f.parties[0]].Codes[row] == columns[f.parties[1]].Codes[row] && !f.naming {
		f.note(selfLoop)
	}
}

// repeats reports whether the converted row is a copy of an earlier one of its file. It fails if only its key is.
// A copy of another file's row goes on to the ledger, which keeps it for when that file gives it up.
func (f *file) repeats() (bool, error) {
	var key, values []string
	for i, c := range f.rules.Table.Columns {
		if slices.Contains(f.rules.Table.Key, c.Name) {
			key = append(key, f.batch.Pending(i))
		} else {
			values = append(values, f.batch.Pending(i))
		}
	}
	row := keyedRow{f.place(), f.path, strings.Join(key, "\x00"), strings.Join(values, "\x00")}
	id := strings.ToLower(row.key)
	first, seen := f.keys[id]
	switch {
	case !seen:
		f.keys[id] = row
	case first.values == row.values:
		if f.note(repeatedRow); first.path != row.path && first.key == row.key {
			f.keys[id] = row
			return false, nil
		} else if f.rules.Table.Name == "opening_balances" {
			f.notes.say("equal balances of one institution and date count once; if they are of two accounts, load their sum")
		}
	default:
		remedy := "keep one of the two"
		if len(f.notes.unused) > 0 {
			remedy += ", by --where HEADER=VALUE if another column tells them apart"
		}
		if f.rules.Table.Name == "opening_balances" {
			remedy = "load their sum if they are two accounts, and otherwise " + remedy
		}
		return false, &RowError{Place: row.place, stops: true, Remedy: remedy,
			Problem: fmt.Sprintf("the row has the same %s as %s, but other values", strings.Join(f.rules.Table.Key, " and "), first.place)}
	}
	return seen, nil
}

// holdsNoData reports whether a row that could not be converted is blank, a subtotal or a total.
func (f *file) holdsNoData(cells [][]byte) bool {
	if isBlank(cells) {
		return true
	} else if f.isSubtotal(cells) {
		f.note(subtotalRow)
		return true
	}
	first := slices.IndexFunc(cells, func(text []byte) bool { return len(cell.Trim(text)) > 0 })
	labelled, stated := shape.IsTotal(cells[first]), math.NaN()
	for i := range f.fields {
		x := &f.fields[i]
		if x.at >= len(cells) {
			continue
		}
		switch text := cell.Trim(cells[x.at]); {
		case x.Type == fact.Code && shape.IsTotal(text):
			labelled = true
		case x.Type == fact.Code && len(text) > 0:
			return false
		case x.index == f.amountColumn:
			if n, err := f.number(x, text); err == nil {
				stated = f.scaled(n)
			}
		}
	}
	agrees := sameTotal(stated, f.stats.Total.Float())
	if !labelled && (!agrees || f.stats.Rows == 0) {
		return false
	}
	f.totalRowAt = f.reader.Line()
	if f.note(totalRow); !agrees && !math.IsNaN(stated) && f.stats.Filtered == 0 {
		f.note(wrongTotal)
	}
	return true
}

func (f *file) isHeader(cells [][]byte) bool {
	return slices.EqualFunc(cells, f.header.Names, func(text []byte, name string) bool { return string(cell.Trim(text)) == name })
}

// opensLikeHeader is a quick test of a row's first field, which spares most rows headerAgain.
func (f *file) opensLikeHeader(cells [][]byte) bool {
	at := f.fields[0].at
	if at >= len(cells) {
		return false
	}
	text := string(cell.Trim(cells[at]))
	return strings.EqualFold(text, f.header.Names[at]) || f.matcher.Score([]string{text}) > 0
}

// headerAgain reports whether a row is a header, as where files were joined, and fails if its columns are not those of the first.
func (f *file) headerAgain(cells [][]byte) (bool, error) {
	if f.rules.Format.NoHeader {
		return false, nil
	}
	names := make([]string, len(cells))
	for i, text := range cells {
		names[i] = string(cell.Trim(text))
	}
	read := slices.DeleteFunc(slices.Clone(f.fields), func(x field) bool { return x.at < 0 })
	alike := !slices.ContainsFunc(read, func(x field) bool { return x.at >= len(names) || !strings.EqualFold(names[x.at], f.header.Names[x.at]) })
	alike = alike && (f.isHeader(cells) || slices.ContainsFunc(read, func(x field) bool { return names[x.at] != "" }))
	if alike || f.matcher.Score(names) < max(len(read), 2) {
		return alike, nil
	}
	positions, err := f.matcher.Match(names)
	if err == nil && !slices.ContainsFunc(read, func(x field) bool {
		was, is := cell.ParseUnit(f.header.Names[x.at]), cell.ParseUnit(names[min(x.at, len(names)-1)])
		return positions[x.index] != x.at || was.Power != is.Power || was.Parts != is.Parts || !slices.Equal(was.Currency, is.Currency)
	}) {
		return true, nil
	}
	return true, &RowError{Place: f.place(), stops: true, Remedy: "put each table in a file of its own",
		Problem: "the row is a second header, whose columns or units are not those of the first"}
}
