package dbadapter

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"

	"github.com/rewritesql/rewrite-sql/internal/lazy"
)

// strayAt finds a URL whose password has a bare / or @, and so would be taken in part for a host or a database.
var strayAt = lazy.NewRegexp(`^[a-z]+://[^/?@]*:[^/?@]*[/@][^?]*@`)

// errAddress does not repeat the address, or pgx's error, either of which may hold the password.
var errAddress = errors.New("the PostgreSQL address cannot be read: write postgres://user@host:5432/database, " +
	"percent-encode special characters, and check any files that it names")

// parseAddress reads a URL or a keyword/value string as libpq does. pgx knows only some of libpq's
// parameters, and would send the others to the server as settings.
func parseAddress(address string) (*pgx.ConnConfig, error) {
	config, err := pgx.ParseConfig(address)
	if err != nil || strayAt.MatchString(address) {
		return nil, errAddress
	}
	if addresses := take(config, "hostaddr"); addresses != "" {
		if config, err = withHostAddresses(config, address, addresses); err != nil {
			return nil, err
		}
	}
	config.ConnectTimeout = cmp.Or(config.ConnectTimeout, 15*time.Second)
	settings := config.RuntimeParams
	settings["application_name"] = cmp.Or(settings["application_name"], take(config, "fallback_application_name"), "rewrite-sql")
	settings["client_encoding"] = "UTF8"
	for _, name := range ignoredParameters {
		delete(settings, name)
	}
	return config, errors.Join(refuseDemands(config), setKeepalives(config), setTLSVersions(config))
}

// ignoredParameters change neither what is read nor how safely.
var ignoredParameters = []string{
	"authtype", "gssdelegation", "gsslib", "load_balance_hosts", "sslcompression", "sslkeylogfile", "tty",
	"oauth_client_id", "oauth_client_secret", "oauth_issuer", "oauth_scope", "scram_client_key", "scram_server_key",
}

// variables has the environment variable that libpq reads for a parameter.
var variables = map[string]string{
	"hostaddr": "PGHOSTADDR", "ssl_min_protocol_version": "PGSSLMINPROTOCOLVERSION", "ssl_max_protocol_version": "PGSSLMAXPROTOCOLVERSION",
}

// take returns a parameter, and keeps it from the server.
func take(config *pgx.ConnConfig, name string) string {
	value := cmp.Or(config.RuntimeParams[name], os.Getenv(variables[name]))
	delete(config.RuntimeParams, name)
	return value
}

// refuseDemands refuses a parameter that asks for a protection which pgx cannot give.
func refuseDemands(config *pgx.ConnConfig) error {
	for _, demand := range []struct {
		name     string
		harmless []string
		instead  string
	}{
		{"gssencmode", []string{"disable", "prefer"}, "use sslmode=verify-full"},
		{"requiressl", []string{"0"}, "write sslmode=require"},
		{"requirepeer", nil, "remove it"},
		{"sslcrl", nil, "remove it"},
		{"sslcrldir", nil, "remove it"},
	} {
		if value := take(config, demand.name); value != "" && !slices.Contains(demand.harmless, value) {
			return fmt.Errorf("%s in the PostgreSQL address asks for a protection that the driver cannot give: %s", demand.name, demand.instead)
		}
	}
	return nil
}

// withHostAddresses connects to numeric addresses in place of the hosts, whose names then serve only
// for certificates and passwords. Without a name for each, the addresses are the hosts.
func withHostAddresses(config *pgx.ConnConfig, address, list string) (*pgx.ConnConfig, error) {
	addresses, hosts := strings.Split(list, ","), []string{config.Host}
	if slices.ContainsFunc(addresses, func(a string) bool { return net.ParseIP(a) == nil }) {
		return nil, errors.New("hostaddr in the PostgreSQL address takes numeric addresses, such as 127.0.0.1")
	}
	for _, fallback := range config.Fallbacks {
		hosts = append(hosts, fallback.Host)
	}
	hosts = slices.Compact(hosts) // each is tried with TLS and without
	if network, _ := pgconn.NetworkAddress(config.Host, config.Port); network != "unix" && len(hosts) == len(addresses) {
		config.LookupFunc = func(_ context.Context, host string) ([]string, error) {
			return []string{addresses[slices.Index(hosts, host)]}, nil
		}
		return config, nil
	}
	config, err := pgx.ParseConfig(withParameter(address, "host", list))
	if err != nil {
		return nil, errAddress
	}
	delete(config.RuntimeParams, "hostaddr")
	return config, nil
}

// withParameter adds a parameter, which overrides an earlier one.
func withParameter(address, name, value string) string {
	switch {
	case !isPostgresURL(address):
		return address + " " + name + "=" + value
	case strings.Contains(address, "?"):
		return strings.TrimSuffix(address, "&") + "&" + name + "=" + url.QueryEscape(value)
	}
	return address + "?" + name + "=" + url.QueryEscape(value)
}

func isPostgresURL(address string) bool {
	return strings.HasPrefix(address, "postgres://") || strings.HasPrefix(address, "postgresql://")
}

func setKeepalives(config *pgx.ConnConfig) error {
	given := map[string]int{}
	for _, name := range []string{"keepalives", "keepalives_idle", "keepalives_interval", "keepalives_count"} {
		if value := take(config, name); value != "" {
			n, err := strconv.Atoi(value)
			if err != nil {
				return fmt.Errorf("%s in the PostgreSQL address takes a whole number", name)
			}
			given[name] = n
		}
	}
	if len(given) == 0 {
		return nil
	}
	enabled, stated := given["keepalives"]
	dialer := net.Dialer{Timeout: config.ConnectTimeout, KeepAlive: -1, KeepAliveConfig: net.KeepAliveConfig{
		Enable:   enabled != 0 || !stated,
		Idle:     time.Duration(given["keepalives_idle"]) * time.Second,
		Interval: time.Duration(given["keepalives_interval"]) * time.Second,
		Count:    given["keepalives_count"],
	}}
	config.DialFunc = dialer.DialContext
	return nil
}

var tlsVersions = map[string]uint16{"": 0, "tlsv1": tls.VersionTLS10, "tlsv1.1": tls.VersionTLS11, "tlsv1.2": tls.VersionTLS12, "tlsv1.3": tls.VersionTLS13}

func setTLSVersions(config *pgx.ConnConfig) error {
	oldest, knowsOldest := tlsVersions[strings.ToLower(take(config, "ssl_min_protocol_version"))]
	newest, knowsNewest := tlsVersions[strings.ToLower(take(config, "ssl_max_protocol_version"))]
	if !knowsOldest || !knowsNewest {
		return errors.New("ssl_min_protocol_version and ssl_max_protocol_version take TLSv1, TLSv1.1, TLSv1.2 or TLSv1.3")
	}
	attempts := []*tls.Config{config.TLSConfig}
	for _, fallback := range config.Fallbacks {
		attempts = append(attempts, fallback.TLSConfig)
	}
	for _, attempt := range attempts {
		if attempt != nil {
			attempt.MinVersion, attempt.MaxVersion = oldest, newest
		}
	}
	return nil
}
