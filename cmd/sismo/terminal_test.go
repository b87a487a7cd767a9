package main

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAFilesNameIsNotObeyedByTheTerminal(t *testing.T) {
	db := newWarehouse(t)
	file := filepath.Join(filepath.Dir(db), "a\x1b[2J.csv")
	if err := os.WriteFile(file, []byte("date,name\n2008-06-02,CLS\n"), 0o600); err != nil {
		t.Skip("this file system takes no such name")
	}
	process.Lock()
	defer process.Unlock()
	for _, name := range []string{file, file + ".missing"} {
		var out bytes.Buffer
		runHere([]string{"load", "events", name, "--dry-run", "--db", db}, "", &out, &out)
		if got := out.String(); strings.Contains(got, "\x1b") || !strings.Contains(got, `a\x1b[2J.csv`) {
			t.Errorf("got %q", got)
		}
	}
}
