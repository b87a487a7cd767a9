package reports

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"sismo/reports/internal/site"
	"sismo/schema"
)

// eventWarehouse holds synthetic daily exposures. Until the Lehman failure A is the hub, lending 100 to each
// of five banks and borrowing 50 back; from then on F is, lending 60 and borrowing 30. A ripple of five days is added.
func eventWarehouse(t *testing.T) *schema.Warehouse {
	t.Helper()
	rows := []string{"date,lender,borrower,amount"}
	for day := time.Date(2008, 1, 1, 0, 0, 0, 0, time.UTC); day.Before(time.Date(2009, 4, 1, 0, 0, 0, 0, time.UTC)); day = day.AddDate(0, 0, 1) {
		date, hub, size := day.Format(time.DateOnly), 'A', 100
		if date >= "2008-09-15" {
			hub, size = 'F', 60
		}
		for _, bank := range strings.ReplaceAll("ABCDEF", string(hub), "") {
			rows = append(rows, fmt.Sprintf("%s,%c,%c,%d", date, hub, bank, size+day.YearDay()%5-2), fmt.Sprintf("%s,%c,%c,%d", date, bank, hub, size/2))
		}
	}
	events := "date,name\n1994-12-20,Devaluation\n2008-06-02,CLS\n2008-10-04," + markup + "\n2009-03-29,Late\n"
	for i := range 30 {
		events += fmt.Sprintf("2008-01-%02d,Early %[1]d\n", i+1)
	}
	events = strings.ReplaceAll(events, "2008-01-1", "2008-04-1") // these ten have a test
	return computed(t, archive{"exposures": strings.Join(rows, "\n"), "events": events}, nil, "networks")
}

func TestEventPages(t *testing.T) {
	w := eventWarehouse(t)
	lehman := site.FileName("event", "2008-09-15 Lehman Brothers fails")
	data := "data/" + strings.TrimSuffix(lehman, ".html") + ".exposures_"
	files := contents(t, build(t, w))
	// Of 456 dates, 277 have 90 on each side, and the step is whole only at the event.
	story := "Volume fell 40.0%, from 750 to 450 (means of 5 dates a side): the largest move of 277. This stands out."
	contains(t, files["index.html"], story)
	contains(t, files[lehman], story, "Volume was 40.0% lower after the event, averaging 450 against 750", "Volume: the change at every date",
		"CLS</a> Came 105 days earlier, on 2 Jun 2008. It lies outside", "Came 19 days later, on 4 Oct 2008. It lies within",
		"One went from net lender to net borrower. One went from net borrower to net lender. One joined the tiered core. One left the tiered core.",
		`href="`+site.FileName("institution", "F")+`"`, "Before: 14 Sep 2008", "After: 13 Dec 2008")
	lacks(t, files[lehman], markup)
	contains(t, files[data+"roles-movers.csv"], "\nF,2,1,to_out,joined\nA,1,2,to_in,left\n")
	contains(t, files[data+"change-tests.csv"], "\nvolume,5,750,450,-0.4,1,")
	contains(t, files[data+"change-volume_among.csv"], "\n2008-09-15,-0.4,-0.4\n")
	contains(t, files["data/network-exposures.largest-largest.csv"], "name\nvolume,2008-09-15,5,750,450,-0.4,Lehman Brothers fails\n")
	contains(t, files[site.FileName("event", "2008-06-02 CLS")], "No finding.")
	contains(t, files[site.FileName("event", "2009-03-29 Late")], "There is no test, so this is no finding: it needs a whole window")

	// Of 35 events, 24 have pages. 34 lie within the data, and 10 of them are marked.
	pages := 0
	for name := range files {
		if strings.HasPrefix(name, "event-") {
			pages++
		}
	}
	if pages != 24 {
		t.Errorf("%d pages of events", pages)
	}
	contains(t, files["events.html"], "Only 24 events have a page", "Early 1. 1 Jan 2008.")
	contains(t, files["network-exposures.html"], "not marked: 24.")
	contains(t, files[lehman], "volume moved from 750 to 450, which ranks 1 of 277")
	contains(t, files["events.html"], "Of the 13 that have a test, chance could make about 1 stand out")

	lacks(t, files[lehman], site.FileName("event", "2008-01-30 Early 30")) // the menu lists the latest four

	edition := func(period string) string { return reported(t, w, Options{Period: period})[lehman] }
	open := edition("2008-09")
	contains(t, open, "There is no test, so this is no finding", "The network around the event", "17 Jun 2008 to 30 Sep 2008")
	lacks(t, open, "p-value")
	contains(t, edition("2008-12"), "the largest move of 187.", "from data up to 31 Dec 2008")
}

func TestAnEventOutsideTheDataHasNoFigure(t *testing.T) {
	files := contents(t, build(t, warehouse(t, resultTables, volumes("exposures", "('2009-05-01', 1), ('2009-12-31', 2)"))))
	lehman := site.FileName("event", "2008-09-15 Lehman Brothers fails")
	contains(t, files[lehman], "Its data run from 1 May 2009 to 31 Dec 2009")
	lacks(t, files[lehman], "<figure")
	contains(t, files["events.html"], lehman, "The data allow no comparison.")
}
