package methods

import (
	"slices"

	"sismo/reports/internal/site"
)

// publicOutline lists the methods behind what a public edition shows.
var publicOutline = [][2]string{
	{"networks", "network structure tiers"},
	{"contagion", "cascade"},
	{"losses", "model risk accuracy"},
	{"liquidity", "normal"},
}

// shownIn names the table that has rows if any figure of an analysis is shown.
var shownIn = map[string]string{"networks": "network_measures", "contagion": "contagion_summary", "losses": "loss_statistics", "liquidity": "liquidity_days"}

// Public explains what a public edition withholds, and the analyses that it shows.
func Public(s *site.Source) []site.Page {
	rule := site.Section{ID: "disclosure", Title: s.Text("public.methods.title")}
	for _, part := range []string{"never", "rule", "gaps", "tests"} {
		key := "public.methods." + part
		rule.Paragraphs = append(rule.Paragraphs, site.Paragraph{Label: s.Text(key + ".label"), Text: s.Text(key+".text", s.Public)})
	}
	rule.Paragraphs = append(rule.Paragraphs, site.Paragraph{Label: s.Text("public.methods.units"), Text: s.Units()})
	page := explain(s, slices.DeleteFunc(slices.Clone(publicOutline), func(analysis [2]string) bool { return !s.HasRows(shownIn[analysis[0]]) }))
	page.Sections = append([]site.Section{rule}, page.Sections...)
	return []site.Page{page}
}
