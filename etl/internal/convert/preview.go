package convert

import (
	"fmt"
	"maps"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"sismo/etl/internal/cell"
	"sismo/etl/internal/fact"
	"sismo/etl/internal/money"
	"sismo/etl/plural"
	"sismo/schema/bulk"
)

// previewRows is how many rows of each file a preview shows.
const previewRows = 5

// Previews describes how each file so far was read, if Rules.Preview is set.
func (c *Converter) Previews() []string { return c.previews }

// preview describes how the file was read, up to its end or its fault.
func (f *file) preview(complete bool) string {
	var out strings.Builder
	fmt.Fprintln(&out, f.path)
	line := func(label, text string) {
		if text != "" {
			fmt.Fprintf(&out, "  %-13s %s\n", label+":", text)
		}
	}
	line("Format", f.format())
	line("Shape", f.shapeName())
	line("Columns", f.mapping())
	line("Not used", fact.List(f.unused()))
	mark, order := "not needed", "not needed"
	if f.style.Mark != 0 {
		mark = f.style.Mark.String() + ", " + f.settledBy[decimalMark]
	}
	if f.style.Order != "" {
		order = string(f.style.Order) + ", " + f.settledBy[dateOrder]
	}
	line("Decimal mark", mark)
	line("Date order", order)
	if complete {
		line("Rows", f.counts())
		line("Dates", f.dateRange())
		if f.amountColumn >= 0 {
			line("Total", strconv.FormatFloat(f.stats.Total.Float(), 'f', 3, 64))
		}
	}
	f.writeSample(&out)
	return strings.TrimSuffix(out.String(), "\n")
}

func (f *file) shapeName() string {
	switch s := f.spread; {
	case f.pivot != nil:
		return "one item per row"
	case s == nil:
		return "long rows"
	case s.matrix != nil:
		return fmt.Sprintf("a matrix of %s, whose rows are %s", plural.Count(len(s.columns), "column"), f.rules.Matrix)
	default:
		return fmt.Sprintf("one column per period, %s from %s to %s",
			plural.Count(len(s.columns), "period"), s.columns[0].Label, s.columns[len(s.columns)-1].Label)
	}
}

func (f *file) mapping() string {
	var parts []string
	if f.stats.Named {
		parts = append(parts, "date from the file's name")
	} else if f.fixedDate != nil {
		parts = append(parts, "date from --date")
	}
	for i := range f.fields {
		switch x := &f.fields[i]; {
		case x.at == inHeader:
			parts = append(parts, x.Name+" from the headers")
		case f.spread != nil && x == f.spread.amount:
			parts = append(parts, x.Name+" from the cells")
		default:
			if parts = append(parts, fmt.Sprintf("%s from %q", x.Name, f.columnName(x.at))); x.shift != 0 {
				parts[len(parts)-1] += " times " + money.Factor(x.shift)
			}
		}
	}
	return strings.Join(parts, ", ")
}

func (f *file) counts() string {
	text := plural.Count(f.stats.Rows, "row")
	if f.stats.Filtered > 0 {
		text += "; --where leaves out " + plural.Count(f.stats.Filtered, "row")
	}
	if f.stats.Rejected > 0 {
		text += "; skips " + plural.Count(f.stats.Rejected, "bad row")
	}
	return text
}

func (f *file) dateRange() string {
	switch days := slices.Sorted(maps.Keys(f.stats.Dates)); len(days) {
	case 0:
		return ""
	case 1:
		return cell.FormatDate(days[0])
	default:
		return fmt.Sprintf("%s from %s to %s", plural.Count(len(days), "date"), cell.FormatDate(days[0]), cell.FormatDate(days[len(days)-1]))
	}
}

// writeSample aligns the first rows under their columns, leaving out those that they do not fill.
func (f *file) writeSample(out *strings.Builder) {
	if len(f.sample) == 0 {
		return
	}
	w := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, row := range slices.Concat([][]string{f.rules.Table.ColumnNames()}, f.sample) {
		var shown []string
		for i, text := range row {
			if slices.ContainsFunc(f.sample, func(values []string) bool { return values[i] != "" }) {
				shown = append(shown, text)
			}
		}
		fmt.Fprintln(w, "    "+strings.Join(shown, "\t"))
	}
	_ = w.Flush() // a builder cannot fail
}

// parsedRow writes out the row being built as it would be stored.
func (f *file) parsedRow() []string {
	row, values := f.batch.Rows, make([]string, len(f.batch.Values))
	for i, c := range f.batch.Values {
		switch {
		case c.Texts != nil:
			quoted := fmt.Sprintf("%.40q", c.Texts[row])
			values[i] = quoted[1 : len(quoted)-1]
		case c.Codes != nil:
			values[i] = f.codes.Words[c.Codes[row]]
		case c.Floats != nil && !math.IsNaN(c.Floats[row]):
			values[i] = strconv.FormatFloat(c.Floats[row], 'f', -1, 64)
		case c.Ints != nil && c.Ints[row] != bulk.Null:
			values[i] = formatInt(f.rules.Table.Columns[i].Type, c.Ints[row])
		}
	}
	return values
}

func formatInt(t fact.Type, value int64) string {
	switch t {
	case fact.Date:
		return cell.FormatDate(value)
	case fact.Clock:
		return time.UnixMicro(value).UTC().Format("15:04:05.999999")
	case fact.Money:
		return big.NewRat(value, 1000).FloatString(3)
	case fact.Bool:
		return strconv.FormatBool(value != 0)
	default:
		return strconv.FormatInt(value, 10)
	}
}

func (f *file) shownBy(text []byte) string {
	return fmt.Sprintf("shown by %.40q on %s %d", text, f.header.Unit, f.reader.Line())
}

// format says what the header tells of the file's format, and what the user has stated.
func (f *file) format() string {
	parts := []string{f.header.Format}
	if o := f.rules.Format; o.Sheet+o.Encoding+o.Delimiter != "" {
		for _, stated := range [][2]string{{"sheet", o.Sheet}, {"encoding", o.Encoding}, {"delimiter", o.Delimiter}} {
			if stated[1] != "" {
				parts = append(parts, fmt.Sprintf("%s %q", stated[0], stated[1]))
			}
		}
	}
	return strings.Join(parts, ", ")
}
