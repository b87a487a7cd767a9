package site

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"
	"sync"

	"sismo/reports/internal/chart"
	"sismo/reports/internal/locale"
	"sismo/reports/internal/period"
	"sismo/reports/internal/query"
	"sismo/schema/affiliation"
	"sismo/schema/quote"
)

// Settings are those of the warehouse and of the report that pages need.
type Settings struct {
	Unit                    string // the reporting unit as set, or empty
	DayStart                string // when a business day opens, as HH:MM
	Synthetic, Consolidated bool
	// Period is what "this period" means: the edition's, or else the latest with data.
	Period period.Period
	// Edition is set when data after Period are hidden, and Anonymous when pseudonyms stand for names.
	Edition, Anonymous bool
	// Public is set in a public edition, and states its rule as {contributors} and {dominance}.
	Public locale.Args
}

// Source is what pages draw on: the warehouse and the language. The first
// query that fails stops the rest and fails the report, so pages handle no errors. Pages share it, several at once.
type Source struct {
	*locale.Locale
	Settings
	// Events holds all, and PagedEvents those that have a page, both by date.
	Events, PagedEvents []chart.Event
	// Institutions holds the codes of NamedInstitutions, those with a page first.
	Institutions []string
	// Groups are the affiliations in force, which take in subsidiaries if Consolidated is set.
	Groups *affiliation.Forest

	run     func(string) (query.Table, error)
	tables  query.Table
	columns func() query.Table // asked once, since the engine lists all of them whatever the condition
	names   map[string]string
	paged   map[string]bool // the institutions that have a page
	ranked  []chart.Event   // all events, in order of their claim to a page and a mark
	aliases *affiliation.Forest
	mergers []chart.Event
	answers answers
	workers int
}

// DatedFacts are the fact tables that analyses start from.
var DatedFacts = []string{"exposures", "payments", "loans", "balance_sheets"}

// LastFactDate selects the last date of those tables. Asked of each by itself, it needs no scan.
var LastFactDate = "SELECT greatest((SELECT max(date) FROM " + strings.Join(DatedFacts, "), (SELECT max(date) FROM ") + ")) AS last"

// NewSource reads the warehouse's tables and events.
func NewSource(ctx context.Context, conn *query.Conn, l *locale.Locale, settings Settings) *Source {
	s := &Source{Locale: l, Settings: settings, workers: conn.Width()}
	s.run = func(statement string) (query.Table, error) { return conn.Query(ctx, statement) }
	s.tables = s.Query("SELECT table_name FROM information_schema.tables")
	s.columns = sync.OnceValue(func() query.Table {
		return s.Query("SELECT table_name || '.' || column_name AS name FROM duckdb_columns()")
	})
	s.readEvents()
	s.readGroups()
	s.readNames()
	s.readMergers()
	s.choosePages()
	return s
}

// readNames adds its code to a name that several institutions share. A code with no name takes that of an alias.
func (s *Source) readNames() {
	s.names = map[string]string{}
	for _, row := range s.Query("SELECT institution, min(name) AS name FROM institutions WHERE trim(name) <> '' GROUP BY ALL ORDER BY ALL", "institutions").Rows {
		if code := row.Text("institution"); s.Main(code) == code || s.names[s.Main(code)] == "" {
			s.names[s.Main(code)] = row.Text("name")
		}
	}
	uses := map[string]int{}
	for _, name := range s.names {
		uses[name]++
	}
	for code, name := range s.names {
		if uses[name] > 1 {
			s.names[code] = name + " (" + code + ")"
		}
	}
}

// Name returns an institution's name, or its code if it has none. Queries select
// codes, and a figure shows names by giving this as the column's label.
func (s *Source) Name(code string) string { return cmp.Or(s.names[code], code) }

// Has reports whether all the tables or views exist.
func (s *Source) Has(tables ...string) bool {
	return !slices.ContainsFunc(tables, func(name string) bool { return s.tables.Find("table_name", name) == nil })
}

// HasColumn reports whether a table or view has a column, which one of an earlier release may lack.
func (s *Source) HasColumn(table, column string) bool {
	return s.columns().Find("name", table+"."+column) != nil
}

// HasRows reports whether a table exists and holds a row.
func (s *Source) HasRows(table string) bool {
	return len(s.Query("SELECT 1 FROM "+quote.Identifier(table)+" LIMIT 1", table).Rows) > 0
}

// HasValues reports whether a table has a column, and a value in it.
func (s *Source) HasValues(table, column string) bool {
	return s.Query("SELECT count(COLUMNS(*)) FROM "+quote.Identifier(table), table).First().Number(column) > 0
}

// LiquidityInput returns the key of the message that says why there are no results on liquidity.
func (s *Source) LiquidityInput() string {
	switch {
	case !s.HasRows("payments"):
		return "input.timed_payments"
	case len(s.Query("SELECT 1 FROM payments WHERE time IS NOT NULL LIMIT 1").Rows) == 0:
		return "input.payment_times"
	}
	return "input.liquidity"
}

// Units says in what unit amounts are stored and shown.
func (s *Source) Units() string {
	units := s.Text("coverage.no_unit")
	if s.Unit != "" {
		units = s.Text("coverage.unit", locale.Args{"unit": s.Unit, "shown": s.Money()})
	}
	return Prose(units, s.Text("coverage.suffixes"))
}

// Try runs a statement whose failure is for the caller to explain.
func (s *Source) Try(statement string) (query.Table, error) { return s.run(statement) }

// PeriodName writes a period for a reader, as in September 2008.
func (s *Source) PeriodName(p period.Period) string {
	return s.Text("period."+string(p.Kind), locale.Args{
		"year": strconv.Itoa(p.Last.Year()), "quarter": strconv.Itoa(p.Quarter()),
		"month": strings.Split(s.Text("period.months"), "|")[p.Last.Month()-1],
	})
}

// Money names the unit in which formatted amounts are shown.
func (s *Source) Money() string {
	if s.Currency == "" {
		return s.Text("unit.unset")
	}
	return s.Currency
}

// Err reports a failed query or a missing message.
func (s *Source) Err() error { return errors.Join(s.answers.failure(), s.Locale.Err()) }
