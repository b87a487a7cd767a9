package main

import (
	"regexp"
	"strings"

	"github.com/rogpeppe/go-internal/testscript"
)

// cookbook is the script command `cookbook PAGE`. Each query on the page must give figures from the script's warehouse.
func cookbook(ts *testscript.TestScript, _ bool, args []string) {
	var queries []string
	for _, block := range regexp.MustCompile("(?s)```sql\n(.*?)```").FindAllStringSubmatch(ts.ReadFile(args[0]), -1) {
		queries = append(queries, block[1])
	}
	if len(queries) < 15 {
		ts.Fatalf("found only %d queries", len(queries))
	}
	for i, rows := range askShell(ts, "sismo.duckdb", queries...) {
		if first, _, _ := strings.Cut(rows, "\n"); !strings.ContainsAny(first, "123456789") {
			ts.Fatalf("no figures from %s", queries[i])
		}
	}
}
