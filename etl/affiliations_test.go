package etl_test

import (
	"testing"

	"sismo/etl"
)

const affiliationsHeader = "institution,parent,relation,valid_from,valid_to\n"

func TestAffiliationsLoadAreCorrectedAndUndone(t *testing.T) {
	d := newDesk(t)
	d.expectWarnings(d.load(d.file("affiliations", "groups.csv", affiliationsHeader+
		"OLD,A,alias,,\nB,A,Merger,2009-01-01,\nB,A,subsidiary,2005-01-01,\nC,A,Filial,,2007-12-31\nC,D,subsidiary,2008-01-01,\n")))
	loaded := []string{"B A merger 2009-01-01", "B A subsidiary 2005-01-01", "C A subsidiary 2007-12-31", "C D subsidiary 2008-01-01", "OLD A alias"}
	d.expectFacts("affiliations", loaded...)

	fix := d.file("affiliations", "fix.csv", "Institución,Matriz,Relación\nOLD,D,alias\n")
	d.refuse(fix, "OLD", "--replace")
	fix.Replace = true
	d.load(fix)
	d.expect("SELECT parent FROM affiliations WHERE institution = 'OLD'", "D")
	_, err := etl.Undo(d.Context(), d.w, 0)
	d.check(err)
	d.expectFacts("affiliations", loaded...)

	d.expectWarnings(d.load(d.file("affiliations", "dated.csv", affiliationsHeader+"E,A,alias,2009-01-01,\n")), "an alias holds for all dates")
}

func TestUnsoundAffiliationsAreRefused(t *testing.T) {
	skipIfShort(t)
	d := newDesk(t)
	d.load(d.file("affiliations", "first.csv", affiliationsHeader+"A,B,merger,2009-01-01,\nB,C,subsidiary,2005-01-01,2010-12-31\n"))
	for row, phrases := range map[string][]string{
		"C,A,subsidiary,2010-12-31,": {"circle", "first.csv", "next.csv"},
		"B,D,merger,2010-12-31,":     {"two parents", "valid_to"},
		"A,B,merger,2009-02-01,":     {"two dates"},
		"A,D,alias,,":                {"two parents"},
		"D,D,alias,,":                {"its own parent"},
		"D,A,merger,,":               {"needs a date"},
		"D,A,branch,,":               {"branch", "alias, merger or subsidiary"},

		"D,A,subsidiary,2009-01-02,2009-01-01": {"before valid_from"},
	} {
		d.refuse(d.file("affiliations", "next.csv", affiliationsHeader+row+"\n"), phrases...)
	}
	// The remedy: the same rows, a day later.
	d.load(d.file("affiliations", "next.csv", affiliationsHeader+"C,A,subsidiary,2011-01-01,\nB,D,merger,2011-01-01,\n"))
}
