package reports

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"sismo/reports/internal/disclosure"
	"sismo/reports/internal/lens"
	"sismo/reports/internal/locale"
	"sismo/reports/internal/network"
	"sismo/reports/internal/notes"
	"sismo/reports/internal/query"
	"sismo/reports/internal/site"
	"sismo/schema"
)

// Public asks for an edition that discloses no institution. The zero value applies the usual rule.
type Public struct {
	// MinContributors is the fewest institutions that must contribute to a figure, by default 5.
	MinContributors int
	// Dominance is the share of a figure that its two largest contributors must stay under, by default 0.85.
	Dominance float64
	// Phrases may stand in the names of events and networks, in charts' words and in notes, although they name an institution.
	Phrases []string
	// List is the CSV file, outside the site, for what was withheld and why. By default it lies beside the warehouse.
	List string
	// Warehouse is the path of the real warehouse, if the edition is built from a scratch copy of it.
	Warehouse string
}

func (p *Public) rule() disclosure.Rule {
	return disclosure.Rule{
		Contributors: cmp.Or(p.MinContributors, disclosure.Usual.Contributors), Dominance: cmp.Or(p.Dominance, disclosure.Usual.Dominance),
	}
}

func (p *Public) validate(o Options) error {
	switch {
	case p == nil:
		return nil
	case o.Secret != "":
		return errors.New("a public edition shows no institution, even under a pseudonym; choose --public or --anonymize")
	}
	return p.rule().Validate()
}

// Disclosure tells the publisher of a public edition what is not in it.
type Disclosure struct {
	// List is the file that says what was withheld, and why.
	List string
	// Judged counts the series on all their dates, and Shown those that passed.
	Judged, Shown int
	// LeftOut counts the other things withheld, such as events and charts, and Unchecked those published on the publisher's word.
	LeftOut, Unchecked int
}

// publicEdition is one in the making.
type publicEdition struct {
	*lens.Sealed
	list   string // the file for what is withheld
	own    []site.Page
	unseal func() error
}

// begin settles where the list of what is withheld will go.
func (p *Public) begin(w *schema.Warehouse, out, dir string) (e *publicEdition, err error) {
	e = &publicEdition{unseal: func() error { return nil }}
	if p != nil {
		e.list, err = p.listFile(w, out, dir)
	}
	return e, err
}

// seal judges the warehouse's aggregates, answers the user's own charts from the whole warehouse, and then hides all but what has passed.
func (e *publicEdition) seal(ctx context.Context, conn *query.Conn, o Options, whole func() *site.Source) (err error) {
	if e.Sealed, err = lens.Clear(ctx, conn, o.Public.rule(), o.Public.Phrases); err != nil {
		return err
	}
	if e.own, err = e.ownPage(o.Charts, whole); err != nil {
		return err
	}
	e.unseal, err = e.Seal(ctx, conn)
	return err
}

// terms fills the messages that state the rule.
func (p *Public) terms(l *locale.Locale) locale.Args {
	share := strings.Replace(strconv.FormatFloat(query.Round(100*p.rule().Dominance, 10), 'f', -1, 64), ".", l.Style.Decimal, 1)
	return locale.Args{"contributors": strconv.Itoa(p.rule().Contributors), "dominance": share + l.Style.Percent}
}

// shows reports whether the edition shows the results that are stale, so that its pages may say so.
func shows(s *site.Source, r Stale) bool {
	return slices.Contains([]string{"networks", "contagion", "losses", "liquidity"}, r.Analysis) &&
		(r.Scope == "" || slices.ContainsFunc(network.All(s), func(n network.Network) bool { return n.Name == r.Scope }))
}

// ownPage declares the charts that are marked as public, with their answers. Sismo cannot tell who contributes to
// a user's query, so it refuses only what plainly names an institution.
func (e *publicEdition) ownPage(charts []Chart, whole func() *site.Source) ([]site.Page, error) {
	var marked []Chart
	for _, c := range charts {
		if what := fmt.Sprintf("chart %q", c.Title); c.Public {
			marked = append(marked, c)
			e.Trust(what, "it is marked as public; Sismo cannot check the figures of your own query against the rule")
		} else {
			e.Withhold(what, "it is not marked with public = true")
		}
	}
	if marked == nil {
		return nil, nil
	}
	s := whole()
	return ownPage(s, marked, strings.Clone, func(c Chart, f *site.Figure) error {
		rows := s.Query(f.SQL)
		found := cmp.Or(e.Named(strings.Join([]string{c.Title, c.Units, c.Note, c.Section}, " | ")), e.NamedIn(rows))
		scrubSQL(c.SQL, func(piece string) string {
			found = cmp.Or(found, e.Named(piece))
			return piece
		})
		if found != "" {
			return fmt.Errorf("it is marked as public, but %q in its words, SQL or answer stands for an institution", found)
		}
		f.Rows, f.Chart.Labels = &rows, nil
		return s.Err()
	})
}

// vetNotes refuses a public note that names an institution. A link to a page is no mention: the page's name has passed already.
func (e *publicEdition) vetNotes(all []notes.Note) error {
	for _, note := range all {
		if found := e.Named(eventPage.ReplaceAllString(note.Text(), "")); found != "" {
			return fmt.Errorf("the note %s is public, but %q in it stands for an institution; take it out or, "+
				"if it is public knowledge, add the words to public_phrases under [report]", note.File, found)
		}
		e.Trust("note "+note.File, "it lies in public/; Sismo cannot check its figures, images or links against the rule")
	}
	return nil
}

var eventPage = regexp.MustCompile(`event-\w+-[0-9a-f]{10}\.html`)
