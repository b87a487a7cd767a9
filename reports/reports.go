// Package reports renders a warehouse's results as a static site that opens
// from a disk or any sub-path of a web server. It computes no measure.
// It may import the packages below it, schema and templates, and never etl or analytics.
package reports

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"sismo/reports/internal/briefing"
	"sismo/reports/internal/lens"
	"sismo/reports/internal/locale"
	"sismo/reports/internal/notes"
	"sismo/reports/internal/pages"
	"sismo/reports/internal/period"
	"sismo/reports/internal/publish"
	"sismo/reports/internal/query"
	"sismo/reports/internal/site"
	"sismo/schema"
	"sismo/templates"
)

// Options says where and how to build a report.
type Options struct {
	// Out is the folder of the site. It is made if absent, and may hold other files.
	Out string
	// ECharts optionally names a copy of echarts.min.js to use in place of the embedded one.
	ECharts string
	// Stale lists the results to flag as out of date.
	Stale []Stale
	// Period, if set, makes the edition of 2008-09, 2008-Q3, 2008 or latest, from
	// data up to its end only, in a folder of its own under Out.
	Period string
	// Language is en, the default, es, or es-MX for Spanish with numbers as Mexico writes them.
	Language string
	// Secret, if set, keys the pseudonyms that replace all names and codes.
	Secret string
	// Public, if set, makes an edition that discloses no institution.
	Public *Public
	// Charts are the user's own, shown on a page after the others.
	Charts []Chart
	// Title heads every page, beside the image in the file Logo. Notes is a folder of commentary in Markdown.
	Title, Logo, Notes string
}

// Validate says what is wrong with the options themselves.
func (o Options) Validate() error {
	if o.Period != "" && o.Period != latest {
		if _, err := period.Parse(o.Period); err != nil {
			return err
		}
	}
	if _, known := locale.Find(cmp.Or(o.Language, "en")); !known {
		return fmt.Errorf("the report has no language %q; choose from %s", o.Language, strings.Join(locale.Languages, ", "))
	}
	for i, c := range o.Charts {
		if err := c.validate(); err != nil {
			return fmt.Errorf("chart %d under [[report.charts]]: %w", i+1, err)
		}
	}
	return o.Public.validate(o)
}

// Stale is a set of dates whose results do not reflect the present data or settings.
type Stale struct {
	Analysis    string // as compute names it
	Scope       string // a network's name, or empty for the whole analysis
	Dates       int
	First, Last time.Time
}

// Result describes a published report.
type Result struct {
	Index   string // the path of the page to open
	Pages   int
	UsesCDN bool // no copy of ECharts was at hand, so charts need a network
	// Disclosure is set for a public edition.
	Disclosure Disclosure
	// notices is behind a pointer so that results stay comparable.
	notices *notes.Commentary
}

// NoteWarnings tells of the notes that could not be shown as written.
func (r Result) NoteWarnings() []string { return cmp.Or(r.notices, &notes.Commentary{}).Warnings }

// NoteRemarks tells of the notes that were left out because they were written for other reports, or that lengthen the briefing.
func (r Result) NoteRemarks() []string { return cmp.Or(r.notices, &notes.Commentary{}).Remarks }

// Build writes the report of w into o.Out. The same warehouse and options give
// the same bytes. A failure leaves an earlier report whole, and no file that Sismo
// did not write is replaced or deleted. Build only reads w, and holds each
// of its queries to one thread while it runs.
func Build(ctx context.Context, w *schema.Warehouse, o Options) (result Result, err error) {
	if o.Out == "" {
		return Result{}, errors.New("the report needs a folder: name one with --out")
	}
	if err := o.Validate(); err != nil {
		return Result{}, err
	}
	runtime, err := site.FindRuntime(o.ECharts, templates.Files)
	if err != nil {
		return Result{}, err
	}
	conn, err := query.Open(ctx, w.DB())
	if err != nil {
		return Result{}, err
	}
	defer func() { err = errors.Join(err, conn.Close()) }()
	covered, err := choosePeriod(ctx, conn, o.Period)
	if err != nil {
		return Result{}, err
	}
	o.Out = filepath.Clean(o.Out)
	dir, view := o.Out, lens.Lens{Secret: o.Secret}
	if o.Period != "" {
		dir, view.Until = editionDir(o.Out, covered), covered.Last
	}
	if err := cmp.Or(checkSeparation(o.Out, o.Public != nil), checkAnonymity(o.Out, dir, o.Secret != "")); err != nil {
		return Result{}, err
	}
	public, err := o.Public.begin(w, o.Out, dir)
	if err != nil {
		return Result{}, err
	}
	scrub, removeLens, err := view.Apply(ctx, conn)
	defer func() { err = errors.Join(err, public.unseal(), removeLens()) }()
	if err != nil {
		return Result{}, err
	}
	source, err := openSource(ctx, conn, w.Settings(), o, covered, public)
	if err != nil {
		return Result{}, err
	}
	return writeReport(source, o, dir, runtime, scrub, public)
}

// openSource gives pages their language, and the warehouse as the lens shows it. For a public edition it seals that too.
func openSource(ctx context.Context, conn *query.Conn, settings schema.Settings, o Options, covered period.Period,
	public *publicEdition) (*site.Source, error) {
	language, err := locale.Load(templates.Files, cmp.Or(o.Language, "en"), settings.Get(schema.Unit))
	if err != nil {
		return nil, err
	}
	shown := site.Settings{
		Unit: settings.Get(schema.Unit), DayStart: settings.Get(schema.DayStart),
		Synthetic: settings.Get(schema.Synthetic) == "true", Consolidated: settings["consolidate"] == "true",
		Period: covered, Edition: o.Period != "", Anonymous: o.Secret != "",
	}
	newSource := func() *site.Source { return site.NewSource(ctx, conn, language, shown) }
	if o.Public != nil {
		if err := public.seal(ctx, conn, o, newSource); err != nil {
			return nil, err
		}
		language.Prefer("public.instead")
		shown.Public = o.Public.terms(language)
	}
	return newSource(), nil
}

// writeReport makes the pages, and puts them in dir.
func writeReport(source *site.Source, o Options, dir string, runtime site.Runtime, scrub func(string) string, public *publicEdition) (Result, error) {
	report, err := declare(source, o, scrub, public.own)
	if err != nil {
		return Result{}, err
	}
	report.Runtime = runtime
	commentary, err := addVoice(source, &report, o, scrub)
	if err == nil && o.Public != nil {
		err = public.vetNotes(commentary.Notes)
	}
	if err != nil {
		return Result{}, err
	}
	disclosed, err := public.writeList()
	if err != nil {
		return Result{}, err
	}
	if err := publishReport(source, report, dir); err != nil {
		return Result{}, err
	}
	result := Result{Index: filepath.Join(dir, report.Pages[0].File), Pages: len(report.Pages), UsesCDN: runtime.Integrity != "", Disclosure: disclosed}
	if len(commentary.Warnings)+len(commentary.Remarks) > 0 {
		result.notices = &commentary
	}
	return result, publishEditions(source, o.Out, report.Masthead)
}

// declare lists the pages, and what stands at the top of each. A public edition brings its page of the user's own charts.
func declare(s *site.Source, o Options, scrub func(string) string, own []site.Page) (report site.Site, err error) {
	if s.Public == nil {
		if own, err = ownPage(s, o.Charts, scrub, nil); err != nil {
			return report, err
		}
	}
	if report.Pages, err = pages.All(s, own); err != nil {
		return report, err
	}
	report.Pages = slices.Insert(report.Pages, 1, briefing.Page(s, report.Pages))
	for _, stale := range o.Stale {
		if (!s.Edition || !stale.First.After(s.Period.Last)) && (s.Public == nil || shows(s, stale)) {
			report.Warnings = append(report.Warnings, warning(s.Locale, stale, scrub(stale.Scope)))
		}
	}
	if s.Edition {
		report.Edition = s.Text("edition.name", locale.Args{"period": s.PeriodName(s.Period)})
		report.Notice, report.Editions = s.Text("edition.note", locale.Args{"date": s.Date(s.Period.Last)}), "../index.html"
	} else if len(editions(o.Out)) > 0 {
		report.Editions = editionsFolder + "/index.html"
	}
	if s.Anonymous {
		report.Notice = strings.TrimSpace(report.Notice + " " + s.Text("edition.anonymous"))
	}
	if s.Public != nil {
		report.Notice = site.Prose(report.Notice, s.Text("public.notice"))
	}
	return report, nil
}

func publishReport(s *site.Source, report site.Site, dir string) error {
	return publish.Site(dir, func(write publish.WriteFunc) error {
		err := errors.Join(report.Render(s, write), write(reportMark, nil), markPublic(s, write))
		if s.Anonymous {
			err = errors.Join(err, write(anonymousMark, nil))
		}
		return err
	})
}

func warning(l *locale.Locale, s Stale, scope string) site.Warning {
	key := "stale.many"
	if s.Dates == 1 {
		key = "stale.one"
	}
	return site.Warning{Analysis: s.Analysis, Scope: scope, Text: l.Text(key, locale.Args{
		"what":  strings.TrimSuffix(s.Analysis+" / "+scope, " / "),
		"dates": l.Number(float64(s.Dates), locale.Count),
		"first": l.Date(s.First),
		"last":  l.Date(s.Last),
	})}
}
