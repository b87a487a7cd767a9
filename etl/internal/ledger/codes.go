package ledger

import (
	"context"
	"errors"
	"maps"
	"slices"

	"sismo/schema/bulk"
)

// AddCodes enters those of some distinct codes that no load has met. It returns, sorted,
// the institution codes that loads had met before or that the register holds.
func (l *Ledger) AddCodes(ctx context.Context, codes []string) (known []string, err error) {
	var isMet []int64
	if err := bulk.Read(ctx, l.tx.Conn, "SELECT code, true FROM loaded_codes UNION ALL SELECT institution, false FROM institutions", &known, &isMet); err != nil {
		return nil, err
	}
	met := map[string]bool{}
	for i, code := range known {
		met[code] = met[code] || isMet[i] == 1
	}
	known = slices.Sorted(maps.Keys(met))
	fresh := slices.DeleteFunc(slices.Clone(codes), func(code string) bool { return met[code] })
	if len(fresh) == 0 {
		return known, nil
	}
	appender, err := bulk.NewAppender(l.tx.Conn, "loaded_codes", "code")
	if err != nil {
		return nil, err
	}
	return known, errors.Join(appender.Append(fresh), appender.Close())
}
