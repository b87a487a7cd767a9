package main

import (
	"cmp"
	"os"
	"os/exec"
	"regexp"
	"strings"

	"github.com/rogpeppe/go-internal/testscript"
)

// readAll prints the rows of every table and view, counted once fetched. Then it runs a snippet that must leave some measures.
const readAll = `
import sys, duckdb, pandas
with duckdb.connect(sys.argv[1], read_only=True) as con:
    con.sql("SET enable_progress_bar = false")
    for (name,) in con.sql("SELECT table_name FROM information_schema.tables ORDER BY ALL").fetchall():
        print(name, con.sql(f'FROM "{name}"').df().shape[0], sep=",")
print(duckdb.__version__)
exec(sys.argv[2])
assert measures["density"].between(0, 1).all() and len(measures) > 20
`

const findModules = "import importlib.util, sys; sys.exit(not all(map(importlib.util.find_spec, ['duckdb', 'pandas'])))"

// pythonReads is the script command `python-reads FILE PAGE`. It tries the duckdb that python3 has, and the 1.x in the folder $SISMO_DUCKDB_1.
func pythonReads(ts *testscript.TestScript, _ bool, args []string) {
	file, inCI := args[0], os.Getenv("CI") == "true"
	if !inCI && exec.Command("python3", "-c", findModules).Run() != nil {
		ts.Value(testingKey{}).(testscript.T).Skip("needs python3 with duckdb and pandas")
	}
	snippet := regexp.MustCompile("(?s)```python\n(.*?)```").FindStringSubmatch(ts.ReadFile(args[1]))[1]
	snippet = strings.ReplaceAll(snippet, "/srv/shared/", "")
	var counts []string
	tables := askShell(ts, file, "SELECT table_name FROM information_schema.tables WHERE table_catalog = current_database() ORDER BY 1;")[0]
	for name := range strings.FieldsSeq(tables) {
		counts = append(counts, "SELECT '"+name+"', count(*) FROM "+name+";")
	}
	want := strings.Join(askShell(ts, file, counts...), "")

	folders := map[string]string{"": ""} // by the start of the version
	if folder := os.Getenv("SISMO_DUCKDB_1"); folder != "" || inCI {
		folders["1."] = folder
	}
	for version, folder := range folders {
		python := exec.Command("python3", "-c", readAll, file, snippet)
		python.Dir, python.Env = ts.MkAbs("."), append(os.Environ(), "PYTHONPATH="+cmp.Or(folder, os.Getenv("PYTHONPATH")))
		if out, err := python.CombinedOutput(); err != nil || !strings.HasPrefix(string(out), want+version) {
			ts.Fatalf("%v: got\n%s\nwant\n%s", err, out, want+version)
		}
	}
}
