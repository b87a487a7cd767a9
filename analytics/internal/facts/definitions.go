package facts

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"sismo/analytics/internal/engine"
	"sismo/schema"
	"sismo/schema/sqltext"
)

// Table is a table from which networks are built.
type Table struct {
	Name           string
	source, target string
	// content lists the other columns that results depend on.
	content   string
	banksOnly bool
	// classes are the columns by which a network can be split.
	classes []string
}

var (
	Exposures  = &Table{"exposures", "lender", "borrower", "amount", true, []string{"kind", "currency", "maturity"}}
	Payments   = &Table{"payments", "sender", "receiver", "amount, transactions, time, cycle", false, []string{"kind"}}
	Loans      = &Table{"loans", "lender", "borrower", "amount, rate", true, []string{"maturity"}}
	Tables     = []*Table{Exposures, Payments, Loans}
	factTables = map[string]*Table{"exposures": Exposures, "payments": Payments, "loans": Loans}
	// InferredLoans is no fact table, and is not read from the result table of its name: see [loansearch].
	// Only the network of the same name is built from it, so its results are always marked as inferred.
	InferredLoans = &Table{Name: "inferred_loans", source: "lender", target: "borrower", banksOnly: true}
)

// HasRates reports whether the table's rows are loans.
func (t *Table) HasRates() bool { return t == Loans || t == InferredLoans }

// Network says which rows make a network, and how.
type Network struct {
	Name        string
	Table       *Table
	Filter      string
	Period      engine.Period
	byCount     bool
	Description string
	// by, if set, is the column each of whose values makes a further network.
	by string
	// needs, for a default network, is the filter that some of the table's rows
	// must pass and some fail for the network to differ from its family's head;
	// lacking says so in words.
	needs, lacking string

	// Dates is set by [Session.Networks].
	Dates []engine.Dated
}

func (n *Network) Weight() string {
	if n.byCount {
		return "count"
	}
	return "amount"
}

// Parameters is the part of a job's parameters that the definition adds. The
// filter is left out, because a date's fingerprint covers the rows that pass it.
func (n *Network) Parameters() string {
	return fmt.Sprintf("table=%s; period=%s; weight=%s", n.Table.Name, n.Period, n.Weight())
}

var largeThreshold = schema.Setting{Key: schema.LargeThreshold.Key, Default: schema.LargeThreshold.Default, Check: engine.Between(0, 1e14),
	Description: "Payments at or above this amount make the network payments_large, and the rest payments_small."}

// inCLS is the condition that the party in a column settles through CLS on the row's date.
func inCLS(column string) string {
	return "coalesce((SELECT min(cls_from) FROM institutions WHERE institution = " + column + ") <= date, false)"
}

func defaultNetworks(s engine.Settings) []*Network {
	const fx = "coalesce(lower(kind) = 'fx', false)"
	threshold := strconv.FormatFloat(s.Number(largeThreshold), 'f', -1, 64)
	// A row that sums several payments is classed by their mean, and a reversal with the payment that it cancels.
	large := fmt.Sprintf("CASE WHEN transactions > 1 THEN abs(amount) >= %[1]s::DECIMAL(38, 3) * transactions ELSE abs(amount) >= %[1]s END", threshold)
	const noFX = "it needs exposures of kind fx and of other kinds"
	oneSize := "it needs payments both below and at or above " + threshold + " (setting payments.large_threshold)"
	return []*Network{
		{Name: "exposures", Table: Exposures, Period: engine.Daily,
			Filter:      "NOT (" + fx + " AND " + inCLS("lender") + " AND " + inCLS("borrower") + ")",
			Description: "All exposures, but for any FX between two banks that both settle through CLS"},
		{Name: "exposures_all_fx", Table: Exposures, Period: engine.Daily, needs: fx, lacking: noFX,
			Description: "All exposures, with all FX"},
		{Name: "exposures_no_fx", Table: Exposures, Period: engine.Daily, Filter: "NOT " + fx, needs: fx, lacking: noFX,
			Description: "Exposures other than FX"},
		{Name: "payments", Table: Payments, Period: engine.Daily, Description: "All payments"},
		{Name: "payments_large", Table: Payments, Period: engine.Daily, Filter: large, needs: large, lacking: oneSize,
			Description: "Payments of " + threshold + " or more"},
		{Name: "payments_small", Table: Payments, Period: engine.Daily, Filter: "NOT " + large, needs: large, lacking: oneSize,
			Description: "Payments below " + threshold},
		{Name: "loans", Table: Loans, Period: engine.Monthly, Description: "Money-market trades, by month"},
	}
}

var networkFields = map[string]func(string) error{
	"table":       engine.OneOf("exposures", "payments", "loans"),
	"filter":      checkFilter,
	"period":      engine.OneOf(string(engine.Daily), string(engine.Monthly), string(engine.Quarterly)),
	"weight":      engine.OneOf("amount", "count"),
	"by":          engine.OneOf(Exposures.classes...),
	"description": nil,
	"enabled":     engine.OneOf("true", "false"),
}

func checkFilter(filter string) error {
	if _, err := sqltext.Enclosed(filter); err != nil {
		return fmt.Errorf("must be one condition, such as amount > 100 (%w)", err)
	}
	return nil
}

// splitNetworkKey parses networks.NAME.FIELD.
func splitNetworkKey(key string) (name, field string, ok bool) {
	rest, ok := strings.CutPrefix(key, "networks.")
	dot := strings.LastIndex(rest, ".")
	if !ok || dot < 1 {
		return "", "", false
	}
	_, ok = networkFields[rest[dot+1:]]
	return rest[:dot], rest[dot+1:], ok
}

func networkSetting(key string) (schema.Setting, bool) {
	_, field, ok := splitNetworkKey(key)
	return schema.Setting{Key: key, Check: networkFields[field]}, ok
}

// defineNetworks applies the settings networks.NAME.FIELD to the defaults.
func defineNetworks(s engine.Settings) ([]*Network, error) {
	list, inferring := defaultNetworks(s), s.Get(loanNetwork) == "true"
	if inferring {
		list = append(list, &Network{Name: InferredLoans.Name, Table: InferredLoans, Period: engine.Monthly,
			Description: "Overnight loans inferred from payments, dated by their repayment"})
	}
	for _, key := range slices.Sorted(maps.Keys(s.Settings)) {
		name, field, ok := splitNetworkKey(key)
		if !ok {
			continue
		}
		if name == InferredLoans.Name && !inferring && s.Settings["networks."+name+".table"] == "" {
			continue // its period or weight may stay in the config while it is switched off
		} else if name == InferredLoans.Name && inferring && slices.Contains([]string{"table", "filter", "by"}, field) {
			return nil, fmt.Errorf("the network %s holds all the inferred loans and nothing else, so it takes no %s; "+
				"remove the setting %s, or give your own network another name", name, field, key)
		}
		i := slices.IndexFunc(list, func(n *Network) bool { return n.Name == name })
		if i < 0 {
			i, list = len(list), append(list, &Network{Name: name, Period: engine.Daily})
		}
		switch n, value := list[i], s.Settings[key]; field {
		case "table":
			n.Table = factTables[value]
		case "filter":
			// It may have been stored by other means than the command line.
			if err := checkFilter(value); err != nil {
				return nil, fmt.Errorf("setting %s %w; correct it, or reset it with --set %[1]s=", key, err)
			}
			n.Filter, n.needs = value, ""
			n.Description = s.Settings["networks."+name+".description"]
		case "period":
			n.Period = engine.Period(value)
		case "weight":
			n.byCount = value == "count"
		case "by":
			n.by = value
		case "description":
			n.Description = value
		}
	}
	list = slices.DeleteFunc(list, func(n *Network) bool { return disables(s, n.Name) })
	for _, n := range list {
		if n.Table == nil {
			return nil, fmt.Errorf("network %q has no table; set networks.%s.table to exposures, payments or loans", n.Name, n.Name)
		}
		if n.by != "" && !slices.Contains(n.Table.classes, n.by) {
			return nil, fmt.Errorf("%s have no %s; set networks.%s.by to %s", n.Table.Name, n.by, n.Name, strings.Join(n.Table.classes, " or "))
		}
	}
	return list, nil
}

func disables(s engine.Settings, network string) bool {
	return s.Settings["networks."+network+".enabled"] == "false"
}

// checkNetworkNames refuses a --network that is neither defined nor stored.
func checkNetworkNames(ctx context.Context, session *engine.Session, names []string) error {
	s, err := Of(ctx, session)
	if err != nil {
		return err
	}
	var defined []string
	for _, n := range s.Definitions {
		defined = append(defined, n.Name)
	}
	for _, name := range names {
		if !slices.Contains(defined, name) && !s.HasResults(name) {
			return fmt.Errorf("there is no network %q; choose from %s, or define it in the config", name, strings.Join(defined, ", "))
		}
	}
	return nil
}
