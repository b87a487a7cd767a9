package convert

import (
	"fmt"
	"slices"
	"strconv"

	"sismo/etl/internal/cell"
	"sismo/etl/internal/fact"
	"sismo/etl/internal/money"
)

// readUnits shows the load's units what the titles and headers of a file say.
func (f *file) readUnits() error {
	f.checkTitles()
	if err := f.readLabels(); err != nil || f.spread != nil {
		return err
	}
	var columns []*money.Column
	for i := range f.fields {
		if x := &f.fields[i]; x.at >= 0 && x.Type.Numeric() {
			columns = append(columns, &money.Column{Column: x.Column, Header: f.header.Names[x.at], Title: f.columnName(x.at), Shift: &x.shift})
		}
	}
	return f.units.ReadHeaders(f.path, columns)
}

func (f *file) checkTitles() {
	if !slices.ContainsFunc(f.fields, func(x field) bool { return x.Type.Monetary() }) {
		return
	}
	titles := slices.Concat(f.header.Above...)
	if f.spread != nil {
		titles = append(titles, f.header.Names[0]) // the corner
	}
	for _, title := range titles {
		f.units.CheckTitle(f.path, fmt.Sprintf("the title %.60q", title), money.StatedPower(title))
	}
	if at, err := fact.Locate(f.header.Names, "UNIT_MULT"); err == nil && at < len(f.peek()) { // SDMX's power of ten
		if power, err := strconv.ParseUint(string(cell.Code(cell.Trim(f.peek()[at]))), 10, 4); err == nil {
			f.units.CheckTitle(f.path, "the column UNIT_MULT", int(power))
		}
	}
}

// readLabels adds to a header the label that states its unit, since the name of a Stata variable has no room for one.
func (f *file) readLabels() error {
	states := func(u cell.Unit) bool { return u.Power != 0 || u.Share || u.Currency != nil }
	names := slices.Clone(f.header.Names)
	for _, x := range f.fields {
		if x.at < 0 || x.at >= len(f.header.Labels) || !x.Type.Numeric() || f.spread != nil {
			continue
		}
		name, label := f.header.Names[x.at], f.header.Labels[x.at]
		named, labelled := cell.ParseUnit(name), cell.ParseUnit(label)
		if !states(labelled) || named.Power != 0 || named.Share {
			continue
		}
		if _, mapped := f.rules.Map[x.Name]; !mapped && x.Type.Monetary() && labelled.Share {
			return fmt.Errorf("%q is labelled %q, which is a ratio and no amount; give the right column with --map %s=HEADER, or if it is that one --map %[3]s=%[1]s",
				name, label, x.Name)
		}
		names[x.at] = name + " (" + label + ")"
	}
	f.header.Names = names
	return nil
}

// inUnit turns a number as written into one as stored. A cell's own per cent sign overrules its header.
func (f *file) inUnit(x *field, n cell.Number, text []byte) (_ cell.Number, err error) {
	switch {
	case n.Percent && x.Type == fact.Probability:
		return n.Shift(-2), nil
	case n.Percent && x.Type == fact.Rate:
		return n, nil
	case n.Percent:
		return n, errPercent
	case n.Sign != 0 && !f.units.HasSign(n.Sign):
		if x.remedy, err = f.units.NewSign(n.Sign, fmt.Sprintf("%.40q at %s", text, f.place())); err != nil {
			return n, err
		}
	}
	if x.Type.Monetary() {
		n = f.units.Scaled(n)
	}
	return n.Shift(x.shift), nil
}

// scaled returns a total that a file states, in the unit of the stored amounts.
func (f *file) scaled(n cell.Number) float64 {
	stated, _ := f.units.Scaled(n).Float() // one too large reads as 0, which agrees with no sum
	return stated
}
