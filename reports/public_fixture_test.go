package reports

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"testing"
	"time"

	"sismo/schema"
)

// The telltale archive has eight banks and 30 month ends of exposures, sheets and payments. All is ordinary but for these.
const (
	giantLoan   = 7_654_321_987_654 // lent by one bank on giantDate
	giantAssets = 4_321_987_654_321 // of one bank, on assetsDate, with a tenth of it as capital
	giantDebt   = 5_876_543_219_876 // owed by one bank to all on debtDate, which only the check of borrowers finds
	smallSum    = 8_765_432         // the only small payment of smallDate
	groupLoans  = 2_468_135_792_468 // lent by the three banks of one group on groupDate, a third each

	giantDate, assetsDate, debtDate, smallDate, groupDate = "2007-03-31", "2007-05-31", "2007-07-31", "2007-09-30", "2008-12-31"
)

var telltaleNames = []string{"Zanzíbar Crédito, S.A.", "Quokka Trust Ltd", "Banco Ñandú", "Wombat AG", "Xylophone plc", "Yggdrasil Bank", "Vuvuzela N.V.",
	"Lehman Brothers Holdings Inc."}

func telltaleFiles() archive {
	files := archive{
		"institutions": "institution,name\n", "exposures": "date,lender,borrower,amount\n", "payments": "date,time,sender,receiver,amount\n",
		"balance_sheets": "date,institution,tier1_capital,total_assets,default_probability,loss_given_default\n",
		"affiliations":   "institution,parent,relation,valid_from\nQZX1,QZX0,subsidiary,2008-12-01\nQZX2,QZX0,subsidiary,2008-12-01\n",
		"events":         "date,name\n2008-02-10,Zanzibar Credito gets emergency funds\n2008-03-10,Nandu is sold\n2008-04-10,QZX3 closes\n2007-03-15,Rates rise\n",
	}
	random := rand.New(rand.NewPCG(1, 2))
	add := func(table, format string, args ...any) { files[table] += fmt.Sprintf(format+"\n", args...) }
	for i, name := range telltaleNames {
		add("institutions", "QZX%d,%q", i, name)
	}
	for month := range 30 {
		date := time.Date(2007, time.Month(month+2), 0, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
		for i := range 8 {
			assets, capital := 100_000+random.IntN(10_000), 8000+random.IntN(500)
			if date == assetsDate && i == 3 {
				assets, capital = giantAssets, giantAssets/10
			}
			add("balance_sheets", "%s,QZX%d,%d,%d,0.01,5000", date, i, capital, assets)
			for j := range 8 {
				if i == j {
					continue
				}
				amount := 500 + random.IntN(500)
				switch {
				case date == giantDate && i == 3 && j == 4:
					amount = giantLoan
				case date == debtDate && j == 5:
					amount = giantDebt / 7
				case date == groupDate && i < 3 && j > 2:
					amount = groupLoans / 15
				case date > "2008-09-15":
					amount /= 2
				}
				add("exposures", "%s,QZX%d,QZX%d,%d", date, i, j, amount)
				add("payments", "%s,%02d:00,QZX%d,QZX%d,%d", date, 9+random.IntN(8), i, j, 20_000_000+random.IntN(9_000_000))
				if date != smallDate {
					add("payments", "%s,10:30,QZX%d,QZX%d,%d", date, i, j, 100+random.IntN(100))
				}
			}
		}
	}
	add("payments", "%s,10:30,QZX6,QZX7,%d", smallDate, smallSum)
	return files
}

// telltale returns a warehouse of that archive, which is computed once a run.
func telltale(t *testing.T) *schema.Warehouse {
	t.Helper()
	skipIfShort(t)
	return telltaleCopy(t)
}

var telltaleCopy = copies(func(t *testing.T, w *schema.Warehouse) {
	set(t, w, schema.Settings{"losses.max_copula_draws": "10000"})
	load(t, w, telltaleFiles())
	compute(t, w, "networks", "contagion", "losses", "liquidity")
})

// buildPublic makes a public edition, and returns its folder and the publisher's list.
func buildPublic(t *testing.T, w *schema.Warehouse, o Options) (dir, list string) {
	t.Helper()
	if o.Out = filepath.Join(t.TempDir(), "site"); o.Public == nil {
		o.Public = &Public{}
	}
	o.Public.List = filepath.Join(t.TempDir(), "withheld.csv")
	result, err := Build(t.Context(), w, o)
	must(t, err)
	return filepath.Dir(result.Index), fileText(t, result.Disclosure.List)
}
