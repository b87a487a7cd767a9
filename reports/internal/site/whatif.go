package site

import (
	"net/url"
	"time"

	"sismo/reports/internal/query"
)

// The what-if pages, named as `sismo stress` names their questions.
const (
	WhatIfDefault  = "default"
	WhatIfPayments = "payments"
)

// whatIfTables list who may fail on each of those pages.
var whatIfTables = map[string]string{WhatIfDefault: "contagion_banks", WhatIfPayments: "liquidity_participants"}

// WhatIfDate returns the date that a what-if page shows, or the zero time if it has no results.
func (s *Source) WhatIfDate(kind string) time.Time {
	return s.Query("SELECT max(date) AS last FROM "+whatIfTables[kind], whatIfTables[kind]).First().Date("last")
}

// WhatIfLink returns a paragraph that leads to a what-if page, or none if it has no results.
func (s *Source) WhatIfLink(kind string) []Paragraph {
	if s.WhatIfDate(kind).IsZero() {
		return nil
	}
	return []Paragraph{{Label: s.Text("whatif." + kind + ".title"), Link: FileName("whatif", kind), Text: s.Text("whatif." + kind + ".link")}}
}

// WhatIfLinks returns, for each institution on a what-if page, a paragraph that leads to its own failure there.
func (s *Source) WhatIfLinks(kind string) map[string][]Paragraph {
	links, date := map[string][]Paragraph{}, s.WhatIfDate(kind)
	for _, row := range s.Query("SELECT institution FROM "+whatIfTables[kind]+" WHERE date = "+query.Date(date), whatIfTables[kind]).Rows {
		code := row.Text("institution")
		links[code] = []Paragraph{{
			Label: s.Text("whatif." + kind + ".own"), Link: FileName("whatif", kind) + "?" + url.Values{"fail": {code}}.Encode(),
			Text: s.Text("whatif." + kind + ".own_link"),
		}}
	}
	return links
}
