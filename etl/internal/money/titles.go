package money

import (
	"fmt"
	"strings"

	"sismo/etl/internal/cell"
)

// StatedPower returns the power of ten that a title or a note names in words, or 0.
func StatedPower(text string) int {
	return cell.ParseUnit(strings.Map(func(r rune) rune {
		if r >= '0' && r <= '9' {
			return -1
		}
		return r
	}, text)).Power
}

// Contradicts reports whether a stated power is not that of the setting unit, and no scale has settled it.
func (u *Units) Contradicts(power int) bool {
	return power != 0 && power != u.setting.Power && u.rules.Scale == 0
}

// CheckTitle warns of a title in thousands or millions, where the setting unit names another size. Without that setting
// the warehouse is in the unit of its files, so only another file of the load can contradict it.
func (u *Units) CheckTitle(path, what string, power int) {
	switch {
	case power == 0:
	case u.rules.Scale != 0 || (u.setting.Power == 0 && u.setting.Currency == nil):
		if u.titleBy == "" {
			u.titlePower, u.titleBy = power, path
		} else if u.titlePower != power && u.titleBy != path {
			u.rules.Warn(fmt.Sprintf("%s states another unit than %s does; "+
				"if it is that of the amounts, load such files apart, each with its own --scale", what, u.titleBy))
		}
	case power != u.setting.Power:
		u.rules.Warn(fmt.Sprintf("%s states another unit than the setting, %q; if it is that of the amounts, "+
			"load the file with --scale %s to multiply them, or --scale 1 to keep them as written", what, u.rules.Unit, Factor(power-u.setting.Power)))
	}
}
