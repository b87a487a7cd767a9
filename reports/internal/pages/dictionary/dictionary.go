// Package dictionary declares the page that describes every table and column.
// It may import what pages share, schema for its questions, and no other page.
package dictionary

import (
	"cmp"
	"embed"
	"strings"

	"sismo/reports/internal/chart"
	"sismo/reports/internal/locale"
	"sismo/reports/internal/query"
	"sismo/reports/internal/site"
	"sismo/schema"
	"sismo/schema/quote"
	"sismo/templates"
)

//go:embed sql
var sqlFiles embed.FS

var statement = query.In(sqlFiles)

const columnsQuery = `SELECT table_name, column_name, data_type, comment FROM duckdb_columns()
WHERE database_name = current_database() AND schema_name = 'main' ORDER BY table_name, column_index`

// Pages describes every table and view from the warehouse's comments, translated where the language can.
func Pages(s *site.Source) []site.Page {
	meaning := func(key, comment string) string {
		if s.Knows(key) {
			return s.Text(key)
		}
		return comment
	}
	columns := map[string][]site.Paragraph{}
	for _, row := range s.Query(columnsQuery).Rows {
		if table, column := row.Text("table_name"), row.Text("column_name"); !s.Anonymous || row["comment"] != nil {
			text := meaning("dictionary.columns."+table+"."+column, row.Text("comment"))
			columns[table] = append(columns[table], site.Paragraph{Label: column, Text: site.Prose("("+strings.ToLower(row.Text("data_type"))+")", text)})
		}
	}
	var tables []schema.Table
	shown, translated := describable(s), map[string]string{}
	all := s.Query(statement("tables", query.Params{"only": " ", "order": "table_name"}))
	for _, row := range all.Rows {
		if name := row.Text("table_name"); shown(name) {
			text := cmp.Or(meaning("dictionary.tables."+name, row.Text("meaning")), s.Text("dictionary.undescribed"))
			tables, translated[row.Text("meaning")] = append(tables, schema.Table{Name: name, Description: text}), text
		}
	}
	anchor := func(table string) string { return "table_" + site.Slug(table) }
	spec := chart.Spec{
		Links: map[string]func(string) string{"table_name": func(table string) string { return "#" + anchor(table) }},
		Labels: map[string]func(string) string{"kind": s.Terms("dictionary.kind"), "meaning": func(comment string) string {
			first, _, _ := strings.Cut(translated[comment], ". ")
			return strings.TrimSuffix(first, ".")
		}},
	}
	sections := []site.Section{{ID: "contents", Title: s.Text("dictionary.section"), Paragraphs: []site.Paragraph{{Text: s.Text("dictionary.read")}}}}
	for _, q := range schema.ByQuestion(tables) {
		var names []string
		rows := query.Table{Columns: all.Columns} // what the figure's own query gives
		for _, t := range q.Tables {
			names, rows.Rows = append(names, quote.Literal(t.Name)), append(rows.Rows, all.Find("table_name", t.Name))
			sections = append(sections, site.Section{
				ID: anchor(t.Name), Title: t.Name, Paragraphs: append([]site.Paragraph{{Text: t.Description}}, columns[t.Name]...),
			})
		}
		place := "list_position([" + strings.Join(names, ", ") + "], table_name)"
		sections[0].Figures = append(sections[0].Figures, site.Figure{
			ID: "dictionary." + q.Key, Title: meaning("dictionary.question."+q.Key, q.Title), Chart: spec, Rows: &rows,
			Units: s.Text("dictionary.units"), Read: s.Text("dictionary.links"),
			SQL: statement("tables", query.Params{"only": " AND " + place + " > 0", "order": place}),
		})
	}
	return []site.Page{{
		File: site.FileName("dictionary"), Title: s.Text("dictionary.title"), Lead: s.Text("dictionary.lead"),
		Group: s.Text("methods.group"), Analyses: []string{}, Sections: sections,
	}}
}

// describable says which tables to describe. A user's own table may name an
// institution, so an anonymous report keeps to Sismo's: those in the Spanish glossary.
func describable(s *site.Source) func(table string) bool {
	if !s.Anonymous {
		return func(string) bool { return true }
	}
	glossary, err := locale.Load(templates.Files, "es", "")
	return func(table string) bool { return err == nil && glossary.Knows("dictionary.tables."+table) }
}
