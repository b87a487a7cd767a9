package money

import (
	"errors"
	"fmt"

	"sismo/etl/internal/cell"
)

// ErrMixed marks amounts in more than one currency. No row is to blame, so none may be skipped.
var ErrMixed = errors.New("so it would be summed with another currency")

const convertThem = "convert the amounts to one currency, or load each currency from a file of its own with its exchange rate as --scale"

// headerCurrency checks a header's currency, and warns if nothing keeps it for later loads to be checked against.
func (u *Units) headerCurrency(path string, x *Column) error {
	header := x.Title
	if x.unit.Currency == nil {
		return nil
	} else if remedy, err := u.agreeOnCurrency(x.unit.Currency, fmt.Sprintf("the header %q in %s", header, path)); err != nil {
		return fmt.Errorf("the header %q %w; %s", header, err, remedy)
	}
	if _, mapped := u.rules.Map[x.Name]; !mapped && u.rules.Unit == "" && u.rules.Scale == 0 && !u.asked {
		u.asked = true
		u.rules.Warn(fmt.Sprintf("the header %q names a currency, but the warehouse has no unit; "+
			"name it with --set unit=CURRENCY, so that reports show it and files in other currencies are refused", header))
	}
	return nil
}

// agreeOnCurrency compares a currency with those met before in the load, and with the warehouse's unless --scale converts it.
func (u *Units) agreeOnCurrency(currency cell.Currency, by string) (remedy string, err error) {
	common, ok := u.currency.Common(currency)
	if !ok {
		return convertThem, fmt.Errorf("is not in the currency of %s, %w", u.currencyBy, ErrMixed)
	}
	if _, ok := u.setting.Currency.Common(currency); !ok && u.rules.Scale == 0 {
		return "give the exchange rate with --scale, or correct the setting", fmt.Errorf("is not in the setting unit, %q, %w", u.rules.Unit, ErrMixed)
	}
	if len(common) != len(u.currency) {
		u.currency, u.currencyBy = common, by
	}
	return "", nil
}

// HasSign reports whether a currency sign is the one that NewSign has taken.
func (u *Units) HasSign(sign cell.Sign) bool { return sign == u.sign }

// NewSign checks the first currency sign of a load, and refuses any other: beside US$, $ is a peso. The text by says where it stands.
func (u *Units) NewSign(sign cell.Sign, by string) (remedy string, err error) {
	if u.sign != 0 {
		return convertThem, fmt.Errorf("has another currency sign than %s, %w", u.signBy, ErrMixed)
	}
	u.sign, u.signBy = sign, by
	return u.agreeOnCurrency(cell.ParseUnit(sign.String()).Currency, by)
}
