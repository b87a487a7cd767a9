//go:build linux

package etl_test

import (
	"context"
	"errors"
	"io"
	"net"
	"os"
	"strings"
	"testing"
	"time"

	"sismo/etl"
	"sismo/schema"
)

func TestPostgres(t *testing.T) {
	p := startPostgres(t)
	for name, test := range map[string]func(*testing.T, desk){
		"values": p.testValues, "ledger": p.testLedger, "gone dates": p.testGoneDates, "undated": p.testUndated, "calendar": p.testCalendar,
		"purge": p.testPurge, "bad rows": p.testBadRows, "failures": p.testFailures, "interruption": p.testInterruption, "secrets and TLS": p.testSecrets,
	} {
		t.Run(name, func(t *testing.T) {
			d := newDesk(t)
			p.exec(d, `DROP TABLE IF EXISTS claims; CREATE TABLE claims (fecha date, acreedor text, deudor text, monto numeric);
				INSERT INTO claims VALUES ('2008-09-15', 'A', 'B', 1), ('2008-09-15', 'B', 'A', 2), ('2008-09-16', 'A', 'B', 3), ('2008-09-17', 'A', 'B', 4)`)
			test(t, d)
		})
	}
}

func (p *postgres) source(table, query string) etl.Source {
	return etl.Source{Table: table, Paths: []string{p.url("")}, Query: query}
}

func (p *postgres) claims() etl.Source { return p.source("exposures", "SELECT * FROM claims; ") }

var allClaims = []string{"2008-09-15 A B 1.0", "2008-09-15 B A 2.0", "2008-09-16 A B 3.0", "2008-09-17 A B 4.0"}

func (d desk) expectSummary(result etl.LoadResult, phrases ...string) {
	d.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(result.Summary(), phrase) {
			d.Errorf("got the summary %q, want one with %q", result.Summary(), phrase)
		}
	}
}

func (p *postgres) testValues(_ *testing.T, d desk) {
	src := p.source("payments", `SELECT date '2008-09-15' AS fecha, time '10:31:00.25' AS hora, '00012'::char(8) AS emisor, 7 AS "to",
		999999999999999.999 AS pesos, 'ñ''s' AS tipo, NULL::int AS ciclo, true AS spare -- a comment`)
	d.refuse(src, "amount", "--map")
	src.Map = map[string]string{"amount": "pesos"}
	d.expectWarnings(d.load(src), `columns not used: "spare"`)
	d.expectFacts("payments", "2008-09-15 10:31:00.25 00012 7 999999999999999.999 ñ's")

	src = p.source("loans", `SELECT * FROM (VALUES ('03/04/2008', 'A', 'B', 12.500::money, 1e-7::float8, 'x'), ('15/04/2008', 'A', 'B', 1::money, 1, 'y'))
		t(date, lender, borrower, amount, rate, desk)`)
	src.Where, src.Scale = map[string]string{"desk": "x"}, 1000
	d.refuse(src, "03/04/2008", "--date-order")
	src.DateOrder = "dmy"
	d.expectWarnings(d.load(src))
	d.expectFacts("loans", "2008-04-03 A B 12500.0 1e-07")

	src = p.source("balance_sheets", "SELECT 20080930 AS date, 'A' AS bank, * FROM (VALUES ('T1', 5), ('TA', 90)) t(item, value)")
	src.Items, src.Values, src.Map = "item", "value", map[string]string{"tier1_capital": "T1", "total_assets": "TA"}
	d.load(src)
	d.expectFacts("balance_sheets", "2008-09-30 A 5.0 90.0")
}

func (p *postgres) testLedger(t *testing.T, d desk) {
	src := p.claims()
	src.From, src.To = "2008-09-16", "2008-09-16"
	d.load(src)
	d.expectFacts("exposures", allClaims[2])
	d.expectSummary(d.load(p.claims()), "Loaded 3 rows", "1 date already loaded")
	p.exec(d, "UPDATE claims SET monto = monto WHERE acreedor = 'A'") // which reorders them
	if again := d.load(p.claims()); again.LoadID != 0 || again.Unchanged != 3 || again.Warnings != nil {
		t.Errorf("the same load gave %+v", again)
	}

	p.exec(d, "UPDATE claims SET monto = 3 - monto WHERE fecha = '2008-09-15'") // the same count and total
	d.expectSummary(d.load(p.claims()), "Loaded 2 rows", "for 2008-09-15", "replaced 2 earlier rows", "2 dates already loaded")
	d.expectFacts("exposures", "2008-09-15 A B 2.0", "2008-09-15 B A 1.0", allClaims[2], allClaims[3])
	_, err := etl.Undo(d.Context(), d.w, 0)
	d.check(err)
	d.expectFacts("exposures", allClaims...)
	d.load(p.claims())
	p.exec(d, "UPDATE claims SET monto = 3 - monto WHERE fecha = '2008-09-15'") // back to a version that is known
	d.load(p.claims())
	d.exec("DELETE FROM exposures WHERE amount = 4")
	d.expectWarnings(d.load(p.claims()), "had lost 1 row")
	d.expectFacts("exposures", allClaims...)

	other := p.source("exposures", "SELECT fecha, 'C' AS lender, deudor, monto FROM claims WHERE monto = 4")
	d.refuse(other, "2008-09-17", "--append")
	d.refuse(d.file("exposures", "late.csv", exposuresHeader+"2008-09-17,D,A,1\n"), "postgres://", "--append")
	other.Append = true
	d.expectWarnings(d.load(other))
	p.exec(d, "UPDATE claims SET deudor = 'E' WHERE monto = 4")
	d.expectWarnings(d.load(p.claims()))
	d.expectFacts("exposures", append(allClaims[:3:3], "2008-09-17 A E 4.0", "2008-09-17 C B 4.0")...)
}

func (p *postgres) testGoneDates(_ *testing.T, d desk) {
	src := p.claims()
	d.load(src)
	p.exec(d, "DELETE FROM claims WHERE fecha <> '2008-09-16'")
	result := d.load(src)
	d.expectWarnings(result, "no longer gives 2008-09-17, but the rows stay; to drop them, load with --from 2008-09-17 --to 2008-09-17 --drop-old-dates")
	d.expectSummary(result, "begins after 2008-09-15")
	d.expectFacts("exposures", allClaims...)

	src.From, src.To, src.DropOldDates = "2008-09-17", "2008-09-17", true
	for range 2 {
		d.expectSummary(d.load(src), "dropped 2008-09-17")
		d.expectFacts("exposures", allClaims[:3]...)
		d.expectWarnings(d.load(p.claims()))
		_, err := etl.Undo(d.Context(), d.w, 0)
		d.check(err)
		d.expectFacts("exposures", allClaims...)
	}
	d.load(src)
	p.exec(d, "INSERT INTO claims VALUES ('2008-09-17', 'A', 'B', 4)")
	d.load(p.claims())
	d.expectFacts("exposures", allClaims...)

	p.exec(d, "DELETE FROM claims")
	src.From, src.To = "", ""
	d.refuse(src, "gives no rows")
}

func (p *postgres) testPurge(_ *testing.T, d desk) {
	src := p.source("payments", "SELECT fecha + monto * interval '1 hour' AS timestamp, acreedor AS sender, deudor AS receiver, monto FROM claims")
	d.load(src)
	p.exec(d, "DELETE FROM claims WHERE monto = 1; UPDATE claims SET monto = 5 WHERE monto = 4")
	d.expectWarnings(d.load(src), "1 of the 2 rows that it gave for 2008-09-15")
	d.expect("SELECT amount FROM payments", "1.000", "2.000", "3.000", "5.000")
	src.From = "2008-09-15"
	d.expectWarnings(d.load(src))
	d.expect("SELECT amount FROM payments", "2.000", "3.000", "5.000")
}

func (p *postgres) testUndated(_ *testing.T, d desk) {
	banks := p.source("institutions", "SELECT DISTINCT acreedor AS institution FROM claims")
	d.load(banks)
	d.expectSummary(d.load(banks), "Nothing new")
	snapshot := p.source("exposures", "SELECT acreedor, deudor, monto FROM claims WHERE monto < 3")
	d.refuse(snapshot, "date")
	snapshot.Date, snapshot.DropOldDates = "2008-09-30", true
	d.load(snapshot)
	p.exec(d, "DELETE FROM claims WHERE acreedor = 'B'")
	snapshot.Date = "2008-10-31"
	d.expectWarnings(d.load(snapshot))
	d.expectFacts("exposures", "2008-09-30 A B 1.0", "2008-09-30 B A 2.0", "2008-10-31 A B 1.0")
	d.load(banks)
	d.expectFacts("institutions", "A")
}

// Mexico City was five hours behind UTC. The 12th was a Friday, and the 16th a holiday.
func (p *postgres) testCalendar(t *testing.T, d desk) {
	src := p.source("payments", `SELECT t::timestamptz AS timestamp, 'A' AS sender, 'B' AS receiver, n AS amount FROM (VALUES
		('2008-09-12 22:59:59Z', 1), ('2008-09-12 23:00Z', 2), ('2008-09-13 15:00Z', 3), ('2008-09-16 02:00Z', 4)) v(t, n)`)
	settings := schema.Settings{"time_zone": "America/Mexico_City"}
	d.check(d.w.Configure(d.Context(), nil, settings))
	d.expectWarnings(d.load(src))
	d.expectFacts("payments", "2008-09-12 17:59:59 A B 1.000", "2008-09-12 18:00:00 A B 2.000", "2008-09-13 10:00:00 A B 3.000", "2008-09-15 21:00:00 A B 4.000")

	d.check(d.w.Configure(d.Context(), nil, schema.Settings{"day_start": "18:00", "holidays": "2008-09-16"}))
	outdated := func(want int) {
		if lines, err := etl.Outdated(d.Context(), d.w); err != nil || len(lines) != want {
			t.Errorf("outdated: %q, %v", lines, err)
		}
	}
	outdated(1)
	d.refuse(src, "no longer gives 2008-09-13", "count twice", "--from 2008-09-13 --drop-old-dates")
	src.From, src.DropOldDates = "2008-09-13", true
	d.load(src)
	src.From, src.DropOldDates = "", false
	d.expectWarnings(d.load(src))
	outdated(0)
	want := []string{"2008-09-12 17:59:59 A B 1.000", "2008-09-15 10:00:00 A B 3.000", "2008-09-15 18:00:00 A B 2.000", "2008-09-17 21:00:00 A B 4.000"}
	d.expectFacts("payments", want...)
	src.From, src.To = "2008-09-15", "2008-09-15" // a bounded date has the same digest, its weekend included
	d.expectSummary(d.load(src), "Nothing new")
}

func (p *postgres) testBadRows(_ *testing.T, d desk) {
	src := p.claims()
	p.exec(d, "INSERT INTO claims VALUES ('2008-09-17', 'A', 'C', 'NaN')")
	d.refuse(src, "/2008-09-17, row 2, column monto", "NaN", "the data or the query")
	p.exec(d, "INSERT INTO claims VALUES (NULL, 'A', 'C', 1)")
	src.From = "2008-09-01"
	d.refuse(src, "column fecha", "is empty")
	src.SkipBadRows = true
	d.expectWarnings(d.load(src), "skipped 2 bad rows")
	d.expectFacts("exposures", allClaims...)
	d.expectSummary(d.load(src), "Nothing new")
}

func (p *postgres) testFailures(t *testing.T, d desk) {
	d.refuse(p.source("exposures", "SELECT * FROM absent"), `"absent" does not exist`, "--query")
	d.refuse(p.source("exposures", "SELECT fecha, acreedor, deudor, 1 / (monto - 4) AS monto FROM claims"), "division by zero")
	d.refuse(p.source("exposures", "SELECT fecha, acreedor, deudor, random() AS monto FROM claims"), "changed while they were being read")
	p.exec(d, "CREATE SEQUENCE IF NOT EXISTS serial")
	d.refuse(p.source("exposures", "SELECT fecha, acreedor, deudor, nextval('serial') AS monto FROM claims"), "read-only")

	// A relay breaks off when part of the rows has been stored.
	d.threads(2)
	relay := listen(t)
	go func() {
		client, err := relay.Accept()
		if err != nil {
			return
		}
		defer func() { _ = client.Close() }()
		if server, err := net.Dial("tcp", p.address); err == nil {
			go func() { _, _ = io.Copy(server, client) }()
			_, _ = io.CopyN(client, server, 3<<20)
			_ = server.Close()
		}
	}()
	src := p.source("exposures", "SELECT fecha, acreedor, deudor, n AS monto FROM claims, generate_series(1, 15000) n")
	src.Paths[0] = strings.Replace(src.Paths[0], p.address, relay.Addr().String(), 1)
	d.refuse(src, "the connection was lost")

	src.Paths[0] = "postgres://ana@" + listen(t).Addr().String() + "/postgres?connect_timeout=1"
	d.refuse(src, "did not answer within 1s")
}

func (p *postgres) testInterruption(t *testing.T, d desk) {
	await := func(sleepers int) {
		for n, deadline := -1, time.Now().Add(time.Minute); n != sleepers; time.Sleep(10 * time.Millisecond) {
			d.check(p.admin.QueryRow(d.Context(), "SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'PgSleep'").Scan(&n))
			if time.Now().After(deadline) {
				t.Fatalf("%d queries run, want %d", n, sleepers)
			}
		}
	}
	ctx, cancel := context.WithCancel(d.Context())
	defer cancel()
	done := make(chan error, 1)
	go func() {
		_, err := etl.Load(ctx, d.w, p.source("exposures", "SELECT claims.* FROM claims, pg_sleep(3600)"), etl.LoadOptions{})
		done <- err
	}()
	await(1)
	cancel()
	if err := <-done; !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	await(0)
	d.expectFacts("exposures")
}

func (p *postgres) testSecrets(t *testing.T, d desk) {
	src := p.source("institutions", "SELECT ssl::text AS institution FROM pg_stat_ssl WHERE pid = pg_backend_pid()")
	said := ""
	load := func(url, want string) {
		t.Helper()
		src.Paths = []string{url}
		result, err := etl.Load(d.Context(), d.w, src, etl.LoadOptions{})
		if said += result.Summary(); err == nil {
			d.expectFacts("institutions", want)
		} else if said += err.Error(); !strings.Contains(err.Error(), want) || want == "true" || want == "false" {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	load(p.url("?sslmode=disable"), "false")
	load(p.url("?sslmode=verify-full&sslrootcert="+p.certificate), "true")
	load(p.url("?sslmode=verify-full"), "certificate")
	load(p.url("?sslmode=verify-full&sslrootcert=absent.crt"), "absent.crt")
	load(p.url("?sslmode=perhaps"), "not valid")
	load(strings.Replace(p.url(""), "@", "-mistyped@", 1), "(FATAL: password authentication failed")

	bare := "postgres://ana@" + p.address + "/postgres"
	load(bare, "password authentication failed")
	load(bare+"?password="+postgresPassword, "true")
	d.check(os.WriteFile(os.Getenv("PGPASSFILE"), []byte(p.address+":*:ana:"+postgresPassword+"\n"), 0o600))
	load(bare, "true")
	d.check(os.Remove(os.Getenv("PGPASSFILE")))
	t.Setenv("PGPASSWORD", postgresPassword)
	load(bare, "true")

	d.expect("SELECT count(DISTINCT path), count(*) FROM loaded_files", "1 2")
	if said += strings.Join(d.rows("FROM loaded_files"), " "); strings.Contains(said, postgresPassword) {
		t.Errorf("the password is in %s", said)
	}
}
