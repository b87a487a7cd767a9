// Package topic builds a page that repeats its sections for several subjects, with a summary above and the missing inputs
// below.
// It may import network, site and what site may, and no page.
package topic

import (
	"maps"
	"regexp"
	"slices"

	"sismo/reports/internal/chart"
	"sismo/reports/internal/locale"
	"sismo/reports/internal/network"
	"sismo/reports/internal/query"
	"sismo/reports/internal/site"
	"sismo/schema/quote"
)

// Topic is a page that repeats its sections for several subjects, usually networks.
// Copies share the page under construction, and each has its own subject and date.
type Topic struct {
	*site.Source
	*Draft
	Network network.Network
	Anchor  string // opens the IDs of the subject's sections
	Params  query.Params
	Args    locale.Args
}

// Draft collects a topic's page.
type Draft struct {
	name             string // of the file, and the prefix of its messages
	statement        query.Statements
	formats          map[string]locale.Format
	Summary, Missing site.Section
	Sections         []site.Section
}

// New starts the page NAME.html, whose messages are NAME.KEY. The formats are by column.
func New(s *site.Source, name string, statement query.Statements, formats map[string]locale.Format) Topic {
	return Topic{Source: s, Params: query.Params{}, Args: locale.Args{}, Draft: &Draft{
		name: name, statement: statement, formats: formats,
		Summary: site.Section{ID: "summary", Title: s.Text("topic.summary")},
		Missing: site.Section{ID: "input", Title: s.Text("topic.missing")},
	}}
}

// Page finishes the page, which warns of stale results of the given analyses.
func (t Topic) Page(analyses ...string) []site.Page {
	return []site.Page{{
		File: site.FileName(t.name), Title: t.Say("title"), Lead: t.Say("lead"), Analyses: analyses,
		Sections: slices.Concat([]site.Section{t.Summary}, t.Sections, []site.Section{t.Missing}),
	}}
}

// MainNetworks returns the topic once for the first network of each fact table.
func (t Topic) MainNetworks() (all []Topic) {
	for _, n := range slices.CompactFunc(network.All(t.Source), func(a, b network.Network) bool { return a.Facts == b.Facts }) {
		sub := t.With(query.Params{"network": quote.Literal(n.Name), "facts": quote.Literal(n.Facts)}, locale.Args{
			"network": n.Title, "in": t.Text("topic.role." + n.Facts + ".in"), "out": t.Text("topic.role." + n.Facts + ".out"),
		})
		sub.Network, sub.Anchor = n, site.Slug(n.Name)+"_"
		all = append(all, sub)
	}
	return all
}

// With adds parameters for later queries, and placeholders for later messages.
func (t Topic) With(p query.Params, args locale.Args) Topic {
	t.Params, t.Args = maps.Clone(t.Params), maps.Clone(t.Args)
	maps.Copy(t.Params, p)
	maps.Copy(t.Args, args)
	return t
}

// On moves to the last date on which a table has a value in a column, for the
// network if there is one. It sets $date, {first}, {last}, and {date}, which names a month or quarter as such.
func (t Topic) On(table, column string) (moved Topic, found bool) {
	where := column + " IS NOT NULL"
	if t.Network.Name != "" {
		where += " AND network = " + t.Params["network"]
	}
	if !t.HasColumn(table, column) {
		return t, false
	}
	span := t.Row("SELECT min(date) AS first, max(date) AS last FROM " + table + " WHERE " + where)
	first, last := span.Date("first"), span.Date("last")
	t.Network.First, t.Network.Last = first, last
	args := locale.Args{"date": t.Network.LastPeriod(t.Source), "first": t.Date(first), "last": t.Date(last)}
	return t.With(query.Params{"date": query.Date(last)}, args), !last.IsZero()
}

// HasHistory reports whether the subject has more than one date.
func (t Topic) HasHistory() bool { return t.Network.First.Before(t.Network.Last) }

// Say returns the message TOPIC.KEY.
func (t Topic) Say(key string, args ...locale.Args) string {
	return t.Text(t.name+"."+key, append(args, t.Args)...)
}

// SQL returns the topic's query NAME.
func (t Topic) SQL(name string, more ...query.Params) string {
	return t.statement(name, append([]query.Params{t.Params}, more...)...)
}

// Latest selects the network's rows on the current date. The rest is more conditions and the order.
func (t Topic) Latest(columns, table, rest string) string {
	return "SELECT " + columns + "\nFROM " + table + "\nWHERE network = " + t.Params["network"] + " AND date = " + t.Params["date"] + "\n" + rest
}

// Row returns the first row of a query, or a row of NULLs.
func (t Topic) Row(sql string) query.Row { return t.Query(sql).First() }

// spec completes a chart with the topic's formats, and with words for the codes in its columns.
func (t Topic) spec(spec chart.Spec) chart.Spec {
	formats := maps.Clone(t.formats)
	maps.Copy(formats, spec.Formats)
	labels := map[string]func(string) string{"institution": t.Name, "network": t.Terms("network.name")}
	for _, column := range []string{"measure", "other_measure", "quantity", "distribution", "parameter", "role", "ranking", "side", "favours", "market", "fit"} {
		labels[column] = t.Term
	}
	maps.Copy(labels, spec.Labels)
	spec.Formats, spec.Labels = formats, labels
	return spec
}

// Term words a code that results hold, or returns it as it is.
func (t Topic) Term(code string) string {
	if !t.Knows("topic.term." + code) {
		return code
	}
	return t.Text("topic.term."+code, t.Args)
}

// Cells writes a row as a table would, to fill a message's placeholders of the same names.
func (t Topic) Cells(row query.Row) locale.Args {
	spec, args := t.spec(chart.Spec{}), locale.Args{}
	for column := range row {
		args[column] = spec.Show(t.Locale, row, column, spec.FormatOf(column))
	}
	return args
}

// soundOfI matches the names before which the Spanish "y" becomes "e".
var soundOfI = regexp.MustCompile(`(?i)^h?[ií][^aeou]`)

// Names lists the institutions of some rows in running text.
func (t Topic) Names(rows []query.Row) string {
	var list string
	for i, row := range rows {
		switch name := t.Name(row.Text("institution")); i {
		case 0:
			list = name
		case len(rows) - 1:
			key := "topic.and"
			if soundOfI.MatchString(name) {
				key = "topic.and_before_i"
			}
			list = t.Text(key, locale.Args{"list": list, "item": name})
		default:
			list += ", " + name
		}
	}
	return list
}

// Figure declares a query with the messages TOPIC.ID.
func (t Topic) Figure(id, sql string, spec chart.Spec) site.Figure {
	return site.Figure{ID: t.name + "." + id, Args: t.Args, SQL: sql, Input: t.name + ".needs.defined", Chart: t.spec(spec), Half: spec.Kind != chart.Table}
}

// Trend draws the query ID over time, or nothing when there is only one date. The query
// groups by $period, which for long daily series is the month.
func (t Topic) Trend(id string, spec chart.Spec) []site.Figure {
	period, notes := "date", locale.Args{"means": "", "medians": ""}
	if t.Network.Frequency() == "day" && t.Network.Dates >= chart.SmoothFrom {
		period, notes = "last_day(date)", locale.Args{"means": t.Text("topic.means"), "medians": t.Text("topic.medians")}
	}
	return t.With(nil, notes).History(id, t.SQL(id, query.Params{"period": period}), spec)
}

// History draws a query date by date, or nothing when there is only one.
func (t Topic) History(id, sql string, spec chart.Spec) []site.Figure {
	if !t.HasHistory() {
		return nil
	}
	spec.Kind = chart.TimeSeries
	return []site.Figure{t.Figure(id, sql, spec)}
}

// Section adds a section with the title TOPIC.section.ID.
func (t Topic) Section(id, text string, figures ...site.Figure) {
	t.Sections = append(t.Sections, site.Section{
		ID: t.Anchor + id, Title: t.Say("section." + id), Paragraphs: []site.Paragraph{{Text: text}}, Figures: site.Paired(figures),
	})
}

// Finding adds a paragraph to the summary, with a link to a section.
func (t Topic) Finding(label, section string, sentences ...string) {
	t.Summary.Paragraphs = append(t.Summary.Paragraphs, site.Paragraph{Label: label, Link: "#" + t.Anchor + section, Text: site.Prose(sentences...)})
}

// Lacks names, once, an input that would fill more of the page.
func (t Topic) Lacks(input string) {
	if p := (site.Paragraph{Text: t.Say("needs." + input)}); !slices.Contains(t.Missing.Paragraphs, p) {
		t.Missing.Paragraphs = append(t.Missing.Paragraphs, p)
	}
}
