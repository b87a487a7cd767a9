package etl

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"sismo/etl/internal/cell"
	"sismo/etl/internal/fact"
	"sismo/schema"
	"sismo/schema/bulk"
)

// checkCodes warns of codes of this load that look like others in the warehouse, and enters the new ones
// in loaded_codes. That table spares a scan of the facts, which are searched only to confirm a likeness.
func (l *loader) checkCodes(ctx context.Context, tx *schema.Tx) error {
	codes := l.converter.Codes()
	sorted := slices.Sorted(slices.Values(codes))
	known, err := l.ledger.AddCodes(ctx, sorted)
	if err != nil {
		return err
	}
	ours := map[string]string{}
	for _, code := range codes {
		ours[cell.Likeness(code)] = code
	}
	var suspects []string
	for _, code := range known {
		if _, loaded := slices.BinarySearch(sorted, code); !loaded && ours[cell.Likeness(code)] != "" {
			suspects = append(suspects, code)
		}
	}
	inUse, err := codesInUse(ctx, tx, suspects)
	if err != nil {
		return err
	}
	var pairs []string
	for _, code := range inUse {
		pairs = append(pairs, code, ours[cell.Likeness(code)])
	}
	if pairs != nil {
		l.result.Warnings = append(l.result.Warnings, "codes that differ only in case, spaces or leading zeros from those already in the warehouse, "+
			"or in how a number or letter is written, were kept as separate institutions: "+fact.List(pairs)+
			"; if they are the same, correct the files and load them again")
	}
	return l.checkLabels(ctx, tx, known, sorted)
}

// checkLabels warns if this load leaves the warehouse with a code both bare and labelled, as AT and AT:Austria. Both lists are sorted.
func (l *loader) checkLabels(ctx context.Context, tx *schema.Tx, known, ours []string) error {
	has := func(codes []string, code string) bool {
		_, found := slices.BinarySearch(codes, code)
		return found
	}
	var suspects, pairs []string
	for _, code := range slices.Concat(known, ours) {
		if bare := cell.Unlabelled(code); bare != code && (has(ours, bare) || (has(ours, code) && has(known, bare))) {
			suspects = append(suspects, bare, code)
		}
	}
	inUse, err := codesInUse(ctx, tx, suspects)
	for _, code := range inUse {
		if bare := cell.Unlabelled(code); bare != code && has(inUse, bare) {
			pairs = append(pairs, bare, code)
		}
	}
	if pairs != nil {
		l.result.Warnings = append(l.result.Warnings, "the warehouse holds codes both with and without a label, as separate institutions: "+fact.List(pairs)+
			"; if an earlier release kept the labels, load those files again with --replace; otherwise correct the files, or load aliases into affiliations")
	}
	return err
}

// codesInUse returns those of some codes that a fact table holds.
func codesInUse(ctx context.Context, tx *schema.Tx, codes []string) (found []string, err error) {
	if len(codes) == 0 {
		return nil, nil
	}
	var literals, selects []string
	for _, code := range codes {
		literals = append(literals, schema.Literal(code))
	}
	for _, name := range fact.Names() {
		table, _ := fact.Find(name) // the name is one of its own
		for _, c := range table.Columns {
			if c.Type == fact.Code {
				selects = append(selects, fmt.Sprintf("SELECT %s FROM %s WHERE %[1]s IN (FROM wanted)", c.Name, name))
			}
		}
	}
	query := "WITH wanted AS (SELECT unnest([" + strings.Join(literals, ", ") + "])) " + strings.Join(selects, " UNION ") + " ORDER BY 1"
	err = bulk.Read(ctx, tx.Conn, query, &found)
	return found, err
}
