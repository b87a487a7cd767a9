package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"regexp"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"sismo/analytics"
	"sismo/etl"
	"sismo/schema"
)

// usageError is a mistake on the command line. It exits with 2.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// fail prints an error as one line and returns the exit code.
func (a *app) fail(ctx context.Context, cmd *cobra.Command, err error) int {
	var written *fs.PathError
	switch {
	case errors.Is(err, syscall.EPIPE) && errors.As(err, &written) && written.Path == os.Stdout.Name():
		return 128 + int(syscall.SIGPIPE) // the reader has had enough, as head does
	case !a.parsed || errors.As(err, &usageError{}):
		fmt.Fprintf(a.stderr, "sismo: %s (see `%s --help`)\n", oneLine(err), cmd.CommandPath())
		return 2
	case ctx.Err() != nil:
		fmt.Fprintln(a.stderr, "sismo: interrupted; the warehouse keeps its last good state, and the same command finishes the job")
	case schema.LacksPayments(err):
		fmt.Fprintln(a.stderr, "sismo: this needs single payments, which the published copy leaves out; "+
			"use the warehouse itself (--wait waits until it is free), or set publish_payments = true and compute again")
	default:
		fmt.Fprintf(a.stderr, "sismo: %s%s\n", oneLine(err), remedy(err))
	}
	return 1
}

func oneLine(err error) string {
	var lines []string
	for line := range strings.Lines(err.Error()) {
		if line = strings.TrimSpace(line); line != "" {
			lines = append(lines, line)
		}
	}
	return etl.Printable(etl.HideSecrets(strings.Join(lines, " ")))
}

// remedy says what to do about the failures that any command can meet.
func remedy(err error) string {
	text := strings.ToLower(err.Error())
	switch {
	case strings.Contains(text, "no space left"), strings.Contains(text, "file too large"), strings.Contains(text, "quota exceeded"):
		return "; the disk is full: free some space and run the command again (the warehouse keeps its last good state)"
	case strings.Contains(text, "out of memory"), strings.Contains(text, "failed to pin block"), strings.Contains(text, "could not allocate block"):
		return "; give the engine more with --memory, as in --memory 8GB"
	}
	return ""
}

// mismatch matches the engine's complaints about a table that is not as a statement expects.
var mismatch = regexp.MustCompile(`Binder Error|Conversion Error|cannot add rows to|bulk: `)

// blameColumns puts first the cause of a failure that comes from a column which a user has dropped or changed.
func blameColumns(ctx context.Context, w *schema.Warehouse, err error) error {
	// A mistake in the user's own SQL comes with its remedy.
	if err == nil || !mismatch.MatchString(err.Error()) || strings.Contains(err.Error(), "'DESCRIBE table'") || strings.Contains(err.Error(), "correct the SQL") {
		return err
	}
	if cause, _ := w.ExplainColumns(ctx, analytics.Tables(), err); cause != "" { // if the search fails, err stands alone
		problem, _, _ := strings.Cut(err.Error(), "\n")
		return fmt.Errorf("%s (%s)", cause, problem)
	}
	return err
}
