package schema

import (
	"context"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
)

// Declare makes sure that the given result tables and views exist, with their
// columns and comments. It only ever adds, and writes nothing when all is in
// place. Views come after the tables that they read. A view takes the place of a
// table only through [Table.Convert].
//
// A table that is new or has gained a column lacks values that earlier runs
// should have stored, so grown is called for it inside the same transaction.
func (w *Warehouse) Declare(ctx context.Context, tables []Table, grown func(tx *Tx, table string) error) error {
	state := declaredState(tables)
	var inPlace bool
	if err := w.db.QueryRowContext(ctx, "SELECT EXISTS (FROM schema_declarations WHERE digest = ("+state+"))").Scan(&inPlace); inPlace || err != nil {
		return err
	}
	present, err := w.Dictionary(ctx)
	if err != nil {
		return err
	}
	olds := map[string]*Table{}
	for i, t := range present {
		olds[t.Name] = &present[i]
	}
	tx, err := w.Begin(ctx)
	if err != nil {
		return err
	}
	defer tx.Rollback()
	// First, since grown may search the catalog, which is quicker before the new tables are in it.
	for _, t := range tables {
		if t.Query == "" && len(structure(t, olds[t.Name])) > 0 {
			if err := grown(tx, t.Name); err != nil {
				return err
			}
		}
	}
	var undescribed []Table
	for _, t := range tables {
		old := olds[t.Name]
		if err := convert(ctx, tx, t, old); err != nil {
			return fmt.Errorf("cannot turn result table %s into a view, so the warehouse is unchanged: %w", t.Name, err)
		}
		statements := structure(t, old)
		if err := setUp(ctx, tx, t, statements); err != nil {
			return err
		}
		if len(statements) > 0 || !hasComments(*old, t) {
			undescribed = append(undescribed, t)
		}
	}
	if err := w.onOneThread(ctx, func() error { return describe(ctx, tx, undescribed) }); err != nil {
		return err
	}
	if _, err := tx.ExecContext(ctx, "DELETE FROM schema_declarations; INSERT INTO schema_declarations (digest) "+state); err != nil {
		return err
	}
	return tx.Commit()
}

// setUp runs the statements, if any, that make or describe t.
func setUp(ctx context.Context, tx *Tx, t Table, statements []string) error {
	if len(statements) == 0 {
		return nil
	}
	if _, err := tx.ExecContext(ctx, strings.Join(statements, ";\n")); err != nil {
		return fmt.Errorf("cannot set up result table %s; if a table of yours has that name, rename it: %w", t.Name, err)
	}
	return nil
}

// declaredState returns a query for a digest of the declarations and of what the warehouse has under their
// names, so that it changes when a user drops a table, a view or a column.
func declaredState(tables []Table) string {
	names := make([]string, len(tables))
	for i, t := range tables {
		names[i] = Literal(t.Name)
	}
	return fmt.Sprintf(`
		SELECT sha256(concat('%x', string_agg(shape, ';' ORDER BY name)))
		FROM (SELECT database_name, schema_name, table_name AS name, sql AS shape FROM duckdb_tables()
		      UNION ALL
		      SELECT database_name, schema_name, view_name, view_name FROM duckdb_views())
		WHERE database_name = %s AND schema_name = 'main' AND list_contains([%s], name)`,
		sha256.Sum256(fmt.Append(nil, tables)), Literal(catalog), strings.Join(names, ", "))
}

// convert makes way for the view t, if old is the table that a release had in its
// place. A table to which a user has added columns is kept, as NAME_with_your_columns.
func convert(ctx context.Context, tx *Tx, t Table, old *Table) error {
	if t.Convert == "" || old == nil {
		return nil
	}
	var isTable bool
	err := tx.QueryRowContext(ctx, "SELECT EXISTS (FROM duckdb_tables() WHERE database_name = ? AND schema_name = 'main' AND table_name = ?)",
		catalog, t.Name).Scan(&isTable)
	if err != nil || !isTable {
		return err
	}
	name := Identifier(t.Name)
	statements := structure(Table{Name: t.Name, Columns: t.Columns}, old)
	if len(old.Columns)+len(statements) > len(t.Columns) {
		statements = append(statements, "CREATE TABLE "+Identifier(t.Name+"_with_your_columns")+" AS FROM "+name)
	}
	_, err = tx.ExecContext(ctx, strings.Join(append(statements, t.Convert, "DROP TABLE "+name), ";\n"))
	return err
}

// structure returns the statements that give t its columns, when old is what
// the warehouse has under its name.
func structure(t Table, old *Table) []string {
	name := Identifier(t.Name)
	if t.Query != "" {
		return []string{"CREATE OR REPLACE VIEW " + name + " AS " + t.Query + "\n"}
	}
	var lacking []string
	for _, c := range t.Columns {
		if old == nil || !slices.ContainsFunc(old.Columns, func(o Column) bool { return strings.EqualFold(o.Name, c.Name) }) {
			lacking = append(lacking, Identifier(c.Name)+" "+c.Type)
		}
	}
	if old == nil {
		return []string{"CREATE TABLE " + name + " (" + strings.Join(lacking, ", ") + ")"}
	}
	for i, column := range lacking {
		lacking[i] = "ALTER TABLE " + name + " ADD COLUMN " + column
	}
	return lacking
}

// hasComments reports whether old has all the descriptions of t.
func hasComments(old, t Table) bool {
	return old.Description == t.Description && !slices.ContainsFunc(t.Columns, func(c Column) bool {
		held, _ := old.column(c.Name)
		return held.Description != c.Description
	})
}

func describe(ctx context.Context, tx *Tx, tables []Table) error {
	for _, t := range tables {
		if err := setUp(ctx, tx, t, comments(t)); err != nil {
			return err
		}
	}
	return nil
}

func comments(t Table) []string {
	kind := "TABLE"
	if t.Query != "" {
		kind = "VIEW"
	}
	statements := []string{fmt.Sprintf("COMMENT ON %s %s IS %s", kind, Identifier(t.Name), Literal(t.Description))}
	for _, c := range t.Columns {
		statements = append(statements,
			fmt.Sprintf("COMMENT ON COLUMN %s.%s IS %s", Identifier(t.Name), Identifier(c.Name), Literal(c.Description)))
	}
	return statements
}
