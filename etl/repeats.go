package etl

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"sismo/etl/internal/ledger"
	"sismo/etl/internal/table"
	"sismo/etl/plural"
)

var (
	givenDate  = regexp.MustCompile(`--date \d{4}-\d\d-\d\d`)
	givenSheet = regexp.MustCompile(`--sheet "(\\.|[^"])*"`)
)

// checkRepeats sees to it that bytes or rows which are read a second time are not doubled unnoticed.
// It runs once the ledger has taken out what the load replaces by date.
func (l *loader) checkRepeats(ctx context.Context) error {
	twins, err := l.ledger.Twins(ctx)
	for i := 0; i < len(twins) && err == nil; i++ {
		err = l.checkTwin(ctx, twins[i])
	}
	if err != nil {
		return err
	}
	return l.ledger.CheckDoubles(ctx)
}

func (l *loader) checkTwin(ctx context.Context, t ledger.Twin) error {
	if was, is := table.Partition(t.Old.Path), table.Partition(t.New.Path); was != is && was != "" && is != "" {
		return nil // the folders give the same bytes other values
	}
	earlier, chosen := t.Old.Selection, t.New.Selection
	if l.excludes(earlier) || (!t.Alike && givenSheet.FindString(chosen) != givenSheet.FindString(earlier)) {
		return nil
	}
	live, err := l.ledger.Repeated(ctx, t)
	if err != nil || live == 0 {
		return err
	}
	same := t.New.Path + " has the same content as " + t.Old.Path
	loaded := same + ", which was loaded"
	if t.New.Path == t.Old.Path {
		same, loaded = t.New.Path+" has not changed", t.New.Path+" was loaded before"
	}
	loaded += " with " + cmp.Or(strings.TrimSpace(earlier+" "+t.Old.Reading), "no options")
	was, is := givenDate.FindString(t.Old.Reading), givenDate.FindString(t.New.Reading)
	switch {
	case was != is && was != "" && is != "":
		l.remarks = append(l.remarks, fmt.Sprintf("%s, but is dated %s and not %s; both are kept",
			same, strings.TrimPrefix(is, "--date "), strings.TrimPrefix(was, "--date ")))
	case chosen == earlier && (t.Old.Path == t.New.Path || l.ledger.Mode == ledger.Replace):
		// The new reading has moved rows to other dates, where the ledger did not look for them.
		l.result.Replaced += live
		return l.ledger.Supersede(ctx, t)
	case t.Alike || (t.Old.Reading == t.New.Reading && (within(chosen, earlier) || within(earlier, chosen))):
		return fmt.Errorf("%s, so rows would be doubled; give --replace to keep only the new reading", loaded)
	default:
		l.remarks = append(l.remarks, fmt.Sprintf("%s and still has %s; if that doubles them, run `sismo undo`", loaded, plural.Count(live, "row")))
	}
	return nil
}

// excludes reports whether an earlier selection and the conditions of --where can have no row in common.
func (l *loader) excludes(earlier string) bool {
	has := func(format string, args ...any) bool {
		return strings.Contains(strings.ToLower(earlier), strings.ToLower(fmt.Sprintf("--where "+format, args...)))
	}
	for header, value := range l.rules.Where {
		if has("%s!=%q", header, value) || (has("%s=", header) && !has("%s=%q", header, value)) {
			return true
		}
	}
	for header, values := range l.rules.WhereNot {
		if slices.ContainsFunc(values, func(value string) bool { return has("%s=%q", header, value) }) {
			return true
		}
	}
	return false
}

// within reports whether a selection has all the conditions of a wider one.
func within(narrow, wide string) bool {
	return !slices.ContainsFunc(strings.Split(wide, "--"), func(flag string) bool { return !strings.Contains(narrow, strings.TrimSpace(flag)) })
}
