package dbadapter

import (
	"crypto/tls"
	"fmt"
	"net/url"
	"strings"
	"testing"

	"github.com/rewritesql/rewrite-sql/testcontainers"
)

func TestParametersOfLibpq(t *testing.T) {
	address := testcontainers.Postgres(t)
	server, err := parseAddress(address)
	if err != nil {
		t.Fatal(err)
	}
	keywords := fmt.Sprintf("port=%d user=%s password='%s' dbname=%s", server.Port, server.User, server.Password, server.Database)
	for _, parameter := range []string{
		"keepalives=0", "keepalives_idle=30", "keepalives_count=3", "tcp_user_timeout=9000", "gssencmode=prefer", "sslcompression=0",
		"ssl_min_protocol_version=TLSv1.2", "load_balance_hosts=random", "fallback_application_name=job", "client_encoding=auto",
	} {
		name, value, _ := strings.Cut(parameter, "=")
		for _, address := range []string{withParameter(address, name, value), keywords + " host=" + server.Host + " " + parameter} {
			db, err := Open(t.Context(), address, false)
			if err != nil {
				t.Fatalf("%s: %v", parameter, err)
			}
			db.Close()
		}
	}
}

func TestHostAddresses(t *testing.T) {
	for address, want := range map[string]string{
		"postgres://db.example/hr?hostaddr=127.0.0.2":                 "db.example at 127.0.0.2",
		"host=a.example,b.example hostaddr=127.0.0.2,127.0.0.3":       "a.example at 127.0.0.2",
		"host=/tmp hostaddr=127.0.0.2":                                "127.0.0.2 at 127.0.0.2",
		"postgres:///hr?host=/tmp&hostaddr=" + url.QueryEscape("::1"): "::1 at ::1",
	} {
		config, err := parseAddress(address)
		if err != nil {
			t.Fatal(err)
		}
		found, err := config.LookupFunc(t.Context(), config.Host)
		if got := config.Host + " at " + strings.Join(found, ","); err != nil || got != want || config.RuntimeParams["hostaddr"] != "" {
			t.Errorf("%s: got %s, %v; want %s", address, got, err, want)
		}
	}
}

func TestNoProtectionIsDropped(t *testing.T) {
	config, err := parseAddress("host=localhost sslmode=require ssl_min_protocol_version=TLSv1.3")
	if err != nil || config.TLSConfig.MinVersion != tls.VersionTLS13 {
		t.Errorf("the oldest version of TLS is not set, error %v", err)
	}
	for _, parameter := range []string{"gssencmode=require", "requiressl=1", "requirepeer=postgres", "sslcrl=revoked.pem", "ssl_min_protocol_version=2"} {
		name, _, _ := strings.Cut(parameter, "=")
		if _, err := parseAddress("host=localhost " + parameter); err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("%s: got %v", parameter, err)
		}
	}
}
