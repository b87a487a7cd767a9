package networks

import (
	"strings"
	"testing"

	"sismo/analytics/internal/engine"
	"sismo/analytics/internal/lab"
)

func splitLab(t *testing.T) lab.Lab {
	return newLab(t, lab.Insert("exposures (date, lender, borrower, amount, kind, currency)",
		"'2008-09-15', 'A', 'B', 1, 'repo', 'MXN'", "'2008-09-15', 'A', 'B', 2, 'repo', 'USD'", "'2008-09-15', 'B', 'C', 4, NULL, 'MXN'",
		"'2008-09-15', 'C', 'A', 8, 'x'' OR 1=1 --%s', 'MXN'", "'2008-09-16', 'A', 'C', 16, '', 'MXN'"))
}

func TestSplitMakesANetworkForEachValue(t *testing.T) {
	lab.SkipIfShort(t)
	l := splitLab(t)
	l.Set("networks.exposures.by", "kind")
	_, err := l.Run(engine.Options{Analyses: []string{"networks"}, Networks: []string{"exposures_repo"}})
	l.Must(err)
	l.Expect("SELECT network, nodes, volume FROM network_measures ORDER BY date", "exposures_repo 3 3", "exposures_repo 2 0")
	l.Compute("networks")
	const volumes = "SELECT network, sum(volume) FROM network_measures GROUP BY 1 ORDER BY 1"
	l.Expect(volumes, "exposures 31", "exposures_repo 3", "exposures_unspecified 20", "exposures_x' OR 1=1 --%s 8")

	l.Exec("UPDATE exposures SET kind = 'repo' WHERE amount = 8")
	if got := l.Compute("networks"); got["exposures_repo"] == 0 || got["exposures"]+got["exposures_unspecified"] != 0 {
		t.Errorf("after reclassing a row, computed %v", got)
	}
	l.Expect(volumes, "exposures 31", "exposures_repo 11", "exposures_unspecified 20")

	l.Set("networks.exposures_unspecified.enabled", "false", "networks.exposures.filter", "currency = 'USD' OR amount > 5 -- a note")
	l.Compute("networks")
	l.Expect(volumes, "exposures 26", "exposures_repo 10")
}

func TestSplitRefusals(t *testing.T) {
	l := splitLab(t)
	for want, settings := range map[string][]string{
		"raise the setting limits.split_networks": {"networks.exposures.by", "kind", "limits.split_networks", "2"},
		`second network named "exposures_repo"`:   {"networks.exposures.by", "kind", "networks.exposures_repo.table", "loans"},
		"set networks.payments.by to kind":        {"networks.payments.by", "currency"},
		"must be one of kind, currency, maturity": {"networks.exposures.by", "lender"},
		"mend networks.exposures.filter":          {"networks.exposures.by", "kind", "networks.exposures.filter", "nonsense"},
	} {
		l.Set(settings...)
		if _, err := l.Run(engine.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", settings, err, want)
		}
		for i := 0; i < len(settings); i += 2 {
			l.Set(settings[i], "")
		}
	}
}
