// Package engine keeps result tables up to date. It finds stale dates, runs
// them in batches on all cores, and stores the rows in a fixed order.
//
// An [Analysis] is a list of stages. A [Stage] plans jobs: for one scope, such as
// a network, the dates that should have results and a fingerprint of each date's
// inputs. Comparing the plan with the table computations tells which dates are
// stale, and only those are run.
//
// It knows no analysis and no fact table, and imports only schema.
package engine

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"sismo/schema"
)

// Analysis is something that can be computed by name, or a part of one.
type Analysis struct {
	// Name and Description are empty in a part.
	Name, Description string
	Settings          []schema.Setting
	Stages            []*Stage
	// Views are declared after all tables, in this order.
	Views []schema.Table
}

// With returns an analysis that runs the stages of the parts after its own.
func (a Analysis) With(parts ...*Analysis) *Analysis {
	for _, part := range parts {
		a.Settings = slices.Concat(a.Settings, part.Settings)
		a.Stages = slices.Concat(a.Stages, part.Stages)
		a.Views = slices.Concat(a.Views, part.Views)
	}
	return &a
}

// Catalogue is all that the engine is given to do.
type Catalogue struct {
	// Analyses run side by side, and are reported in this order. None reads the results of another.
	Analyses []*Analysis
	Studies  []*Study
	// Common are the settings that belong to no one analysis.
	Common []schema.Setting
	// Patterned finds a setting whose key holds a name of the user's choosing.
	Patterned func(key string) (schema.Setting, bool)
	// CheckScopes refuses a name in [Options.Networks] that is not a scope.
	CheckScopes func(ctx context.Context, s *Session, names []string) error
}

// choose returns the named analyses in running order, or all for no names.
func (c *Catalogue) choose(names []string) ([]*Analysis, error) {
	var known []string
	var chosen []*Analysis
	for _, a := range c.Analyses {
		known = append(known, a.Name)
		if len(names) == 0 || slices.Contains(names, a.Name) {
			chosen = append(chosen, a)
		}
	}
	for _, name := range names {
		if !slices.Contains(known, name) {
			return nil, fmt.Errorf("there is no analysis %q; choose from %s", name, strings.Join(known, ", "))
		}
	}
	return chosen, nil
}

// Tables lists the result tables, and after them the views.
func (c *Catalogue) Tables() []schema.Table {
	var tables, views []schema.Table
	for _, a := range c.Analyses {
		for _, st := range a.Stages {
			for _, t := range st.Tables {
				if !slices.ContainsFunc(tables, func(listed schema.Table) bool { return listed.Name == t.Declaration().Name }) {
					tables = append(tables, t.Declaration())
				}
			}
		}
		views = append(views, a.Views...)
	}
	for _, st := range c.Studies {
		for _, t := range st.Tables {
			tables = append(tables, t.Declaration())
		}
		views = append(views, st.Views...)
	}
	return append(tables, views...)
}

// Prepare creates the result tables, columns and views that the warehouse lacks.
func (c *Catalogue) Prepare(ctx context.Context, w *schema.Warehouse) error {
	var earlier []any // the tables from before, read when the first one grows
	var recorded bool
	return w.Declare(ctx, c.Tables(), func(tx *schema.Tx, table string) error {
		if earlier == nil {
			err := tx.QueryRowContext(ctx, `SELECT list(lower(table_name)), EXISTS (FROM computations) FROM duckdb_tables()
				WHERE database_name = current_database() AND schema_name = 'main'`).Scan(&earlier, &recorded)
			if err != nil {
				return err
			}
		}
		if !recorded && !slices.Contains(earlier, any(table)) { // as in a new warehouse
			return nil
		}
		for _, a := range c.Analyses {
			for _, st := range a.Stages {
				i := slices.IndexFunc(st.Tables, func(t ResultTable) bool { return t.Declaration().Name == table })
				if i < 0 {
					continue
				}
				// No method has version 0, so this makes the table's stage stale.
				if _, err := tx.ExecContext(ctx, "UPDATE computations SET version = 0 WHERE analysis = ? AND stage = ?", a.Name, st.Name); err != nil {
					return err
				}
				if err := dropIfKeyless(ctx, tx, st.Tables[i].layout()); err != nil {
					return err
				}
			}
		}
		return nil
	})
}

// dropIfKeyless empties a table whose network or date a user has dropped. No computation could find those rows to replace them.
func dropIfKeyless(ctx context.Context, tx *schema.Tx, t *layout) error {
	var held []any
	err := tx.QueryRowContext(ctx, `SELECT coalesce(list(lower(column_name)), []) FROM duckdb_columns()
		WHERE database_name = current_database() AND schema_name = 'main' AND table_name = ?`, t.Name).Scan(&held)
	if err == nil && len(held) > 0 && slices.ContainsFunc(t.Columns, func(c schema.Column) bool {
		return (c.Name == NetworkColumn.Name || c.Name == DateColumn.Name) && !slices.Contains(held, any(c.Name))
	}) {
		// DuckDB does not commit a DELETE from a table that the transaction goes on to alter.
		_, err = tx.ExecContext(ctx, "CREATE OR REPLACE TABLE "+t.Name+" AS FROM "+t.Name+" LIMIT 0")
	}
	return err
}
