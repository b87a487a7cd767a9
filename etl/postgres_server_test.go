//go:build linux

package etl_test

import (
	"bufio"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"io"
	"net"
	"net/http/httptest"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/jackc/pgx/v5"
)

const postgresPassword = "s3cret-of-ana"

// postgres is a server of the test's own on loopback, with TLS and the user ana.
type postgres struct {
	address, certificate string
	admin                *pgx.Conn
}

// forgetPostgresDefaults leaves no variable or file that could lead to another server: a URL without a host gets an empty folder of sockets.
func forgetPostgresDefaults(t *testing.T) {
	for _, variable := range os.Environ() {
		if name, _, _ := strings.Cut(variable, "="); strings.HasPrefix(name, "PG") {
			t.Setenv(name, "")
			_ = os.Unsetenv(name) // Setenv has checked the name, and will restore it
		}
	}
	empty := t.TempDir()
	for name, file := range map[string]string{"HOME": "", "PGHOST": "", "PGPASSFILE": "pgpass", "PGSERVICEFILE": "services"} {
		t.Setenv(name, filepath.Join(empty, file))
	}
}

func startPostgres(t *testing.T) *postgres {
	programs, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb")
	if testing.Short() {
		t.Skip("starts PostgreSQL")
	} else if programs == nil && os.Getenv("CI") != "true" {
		t.Skip("needs Debian's package postgresql")
	} else if programs == nil {
		t.Fatal("PostgreSQL is missing")
	}
	forgetPostgresDefaults(t)
	d := desk{TB: t}
	dir, err := os.MkdirTemp("", "sismo-postgres") // t.TempDir is closed to other users
	d.check(err)
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	process := &syscall.SysProcAttr{}
	uid, gid := os.Getuid(), os.Getgid()
	if uid == 0 { // which the server refuses
		nobody, err := user.Lookup("nobody")
		d.check(err)
		uid, _ = strconv.Atoi(nobody.Uid)
		gid, _ = strconv.Atoi(nobody.Gid)
		process.Credential = &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}
	}
	d.check(os.Chown(dir, uid, gid))
	lender := httptest.NewTLSServer(nil) // of a certificate for 127.0.0.1
	lender.Close()
	key, err := x509.MarshalPKCS8PrivateKey(lender.TLS.Certificates[0].PrivateKey)
	d.check(err)
	for name, content := range map[string][]byte{
		"password": []byte(postgresPassword),
		"crt":      pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: lender.Certificate().Raw}),
		"key":      pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key}),
	} {
		d.check(os.WriteFile(filepath.Join(dir, name), content, 0o600))
		d.check(os.Chown(filepath.Join(dir, name), uid, gid))
	}
	command := func(name string, args ...string) *exec.Cmd {
		cmd := exec.Command(filepath.Join(filepath.Dir(programs[0]), name), append([]string{"-D", "data"}, args...)...)
		cmd.Dir, cmd.SysProcAttr, cmd.Env = dir, process, []string{"LC_ALL=C"}
		return cmd
	}
	if out, err := command("initdb", "-U", "ana", "-A", "scram-sha-256", "--pwfile", "password", "-E", "UTF8", "--no-sync").CombinedOutput(); err != nil {
		t.Fatalf("initdb: %v: %s", err, out)
	}
	free := listen(t)
	p := &postgres{address: free.Addr().String(), certificate: filepath.Join(dir, "crt")}
	d.check(free.Close())
	// No result may depend on the server's zone or its style of dates.
	server := command("postgres", "-h", "127.0.0.1", "-p", fmt.Sprint(free.Addr().(*net.TCPAddr).Port), "-k", "", "-F", "-l",
		"--ssl_cert_file=../crt", "--ssl_key_file=../key", "--timezone=Asia/Tokyo", "--datestyle=German", "--jit=off")
	log, err := server.StderrPipe()
	d.check(err)
	d.check(server.Start())
	t.Cleanup(func() {
		_ = server.Process.Signal(syscall.SIGQUIT)
		_ = server.Wait() // how it ends is of no interest
	})
	// Only its own word shows that the port is this server's.
	var said string
	for lines := bufio.NewScanner(log); !strings.Contains(said, "ready to accept connections"); said += lines.Text() + "\n" {
		if !lines.Scan() {
			t.Fatalf("PostgreSQL did not start: %s", said)
		}
	}
	go func() { _, _ = io.Copy(io.Discard, log) }()
	p.admin, err = pgx.Connect(t.Context(), p.url(""))
	d.check(err)
	return p
}

func listen(t *testing.T) net.Listener {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	desk{TB: t}.check(err)
	t.Cleanup(func() { _ = listener.Close() })
	return listener
}

func (p *postgres) url(options string) string {
	return "postgres://ana:" + postgresPassword + "@" + p.address + "/postgres" + options
}

func (p *postgres) exec(d desk, statements string) {
	d.Helper()
	_, err := p.admin.Exec(d.Context(), statements)
	d.check(err)
}
