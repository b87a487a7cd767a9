// Package money sees to it that the amounts of a load are in one unit and one currency, by what headers, titles and signs say.
//
// Of Sismo it may import only cell and fact.
package money

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"sismo/etl/internal/cell"
	"sismo/etl/internal/fact"
)

// Rules are the choices of a load that bear on its amounts.
type Rules struct {
	// Unit is the warehouse's setting.
	Unit string
	// Scale is 0 if none was given.
	Scale float64
	// Map gives the header of each column that the user has named.
	Map map[string]string
	// LoadAgain opens the advice to load with other flags.
	LoadAgain string
	// Warn is given each warning, perhaps more than once.
	Warn func(string)
}

// Units is what the files of a load have said so far of the one unit of their amounts.
type Units struct {
	rules Rules
	// scale is Rules.Scale as a decimal, so that payments stay exact.
	scale cell.Number
	// setting is what Rules.Unit says, and asked whether a warning has asked for one.
	setting cell.Unit
	asked   bool
	// power is that of the first file with amounts, as powerBy shows.
	power   int
	powerBy string
	// titlePower is that of the first title to state one, as titleBy shows.
	titlePower int
	titleBy    string
	// currency is what all headers and signs could stand for, and currencyBy the last of them to narrow that.
	currency   cell.Currency
	currencyBy string
	sign       cell.Sign
	signBy     string
}

// New begins a load.
func New(rules Rules) *Units {
	scale, _, _ := cell.ParseNumber(strconv.AppendFloat(nil, rules.Scale, 'e', -1, 64), cell.Point) // a finite number always reads back
	return &Units{rules: rules, scale: scale, setting: cell.ParseUnit(rules.Unit)}
}

// Column is a column of numbers in a file.
type Column struct {
	fact.Column
	// Header is as written, and Title as messages give it.
	Header, Title string
	// Shift is where ReadHeaders puts the power of ten by which the header multiplies each number.
	Shift *int

	unit cell.Unit
}

// ReadHeaders applies what the headers of a file say of shares, and stops where what they say of amounts would be lost.
func (u *Units) ReadHeaders(path string, columns []*Column) error {
	var amounts, scaled []*Column
	for _, x := range columns {
		switch x.unit = cell.ParseUnit(x.Header); {
		case x.Type == fact.Probability && x.unit.Share:
			*x.Shift = x.unit.Parts
		case x.Type == fact.Rate && x.unit.Share:
			*x.Shift = x.unit.Parts + 2
		case x.Type.Monetary():
			if x.unit.Parts == -2 { // only --map gives an amount such a header
				u.rules.Warn(fmt.Sprintf("the header %q says per cent, but %s is a sum of money; if the column holds ratios, %s --map %[2]s=HEADER of the amounts",
					x.Title, x.Name, u.rules.LoadAgain))
			}
			if err := u.headerCurrency(path, x); err != nil {
				return err
			}
			if amounts = append(amounts, x); x.unit.Power != 0 {
				scaled = append(scaled, x)
			}
		}
	}
	if len(amounts) == 0 {
		return nil
	} else if len(scaled) == 0 {
		return u.agreeOnPower(path, amounts[0])
	}
	slices.SortStableFunc(scaled, func(a, b *Column) int { return a.unit.Power - b.unit.Power })
	least, most := scaled[0], scaled[len(scaled)-1]
	if least.unit.Power != most.unit.Power {
		differ := fmt.Sprintf("the headers %q and %q state different units", least.Title, most.Title)
		if len(scaled) < len(amounts) {
			return fmt.Errorf("%s, and other amounts state none; write its unit in each header", differ)
		} else if u.rules.Scale == 0 {
			return fmt.Errorf("%s; give --scale 1 to store all in the former, or --scale %s to store them in whole units", differ, Factor(least.unit.Power))
		}
		for _, x := range scaled {
			*x.Shift = x.unit.Power - least.unit.Power
		}
	}
	if err := u.agreeOnPower(path, least); err != nil {
		return err
	}
	return u.askForScale(least)
}

// agreeOnPower refuses files of one load whose headers state different units, since one --scale cannot serve both.
// A header that states none is taken to mean the warehouse's unit, so it needs no scale.
func (u *Units) agreeOnPower(path string, x *Column) error {
	by := fmt.Sprintf("%q in %s", x.Title, path)
	switch rescaled := u.rules.Scale != 0 && u.rules.Scale != 1; {
	case x.unit.Power == 0 && !rescaled:
	case u.powerBy == "":
		u.power, u.powerBy = x.unit.Power, by
	case u.power != x.unit.Power:
		return fmt.Errorf("the header %q does not state the same unit as %s; load the two apart, each with its own --scale", x.Title, u.powerBy)
	}
	return nil
}

// askForScale stops at a header in thousands or millions, unless --scale or the setting unit says what to do with it.
// Where --map names the header, the user has seen it: that earns a warning, and for a name such as amount_usd_mn none.
func (u *Units) askForScale(x *Column) error {
	setting, header := u.setting, x.Title
	says := fmt.Sprintf("the header %q says that amounts are in units of %s", header, Factor(x.unit.Power))
	remedy := fmt.Sprintf("--scale %s to multiply them, or --scale 1 to keep them as written", Factor(x.unit.Power-setting.Power))
	switch _, mapped := u.rules.Map[x.Name]; {
	case u.rules.Scale != 0 || x.unit.Power == setting.Power:
	case setting.Power != 0 || setting.Currency != nil:
		return fmt.Errorf("%s, but the setting unit is %q; give %s", says, u.rules.Unit, remedy)
	case !mapped:
		return fmt.Errorf("%s; give %s", says, remedy)
	case !u.isShorthand(x):
		u.rules.Warn(says + ", and they were kept as written; load the file with " + remedy + " without this warning")
	}
	return nil
}

// isShorthand reports whether a header is a program's name for a column, which the user has typed in --map.
func (u *Units) isShorthand(x *Column) bool {
	header := x.Header
	words := strings.Split(header, "_")
	return u.rules.Map[x.Name] == header && !strings.ContainsAny(header, " ([") && len(words) > 1 &&
		!slices.ContainsFunc(words, func(word string) bool { return len(word) > 3 && cell.ParseUnit(word).Power != 0 })
}

// Factor writes a power of ten in full.
func Factor(power int) string {
	if power < 0 {
		return "0." + strings.Repeat("0", -power-1) + "1"
	}
	return "1" + strings.Repeat("0", power)
}

// Scaled multiplies an amount by the scale, if there is one.
func (u *Units) Scaled(n cell.Number) cell.Number {
	if u.rules.Scale == 0 {
		return n
	}
	return n.Times(u.scale)
}
