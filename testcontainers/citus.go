package testcontainers

import (
	"errors"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
)

// Cluster is a new, empty database on a Citus coordinator and two workers.
type Cluster struct {
	// URL is the coordinator's.
	URL     string
	workers []*server
}

var errNoCitus = errors.New("the extension citus is not installed")

type nodes struct {
	// urls has the coordinator's first.
	urls    []string
	workers []*server
}

var sharedCluster = sync.OnceValues(func() (nodes, error) {
	if given := os.Getenv("REWRITE_SQL_TEST_CITUS"); given != "" {
		return nodes{urls: strings.Split(given, ",")}, nil
	}
	bin, err := binaries()
	if err != nil {
		return nodes{}, errNoCitus
	}
	shared, err := exec.Command(filepath.Join(bin, "pg_config"), "--sharedir").Output()
	if _, missing := os.Stat(filepath.Join(strings.TrimSpace(string(shared)), "extension", "citus.control")); err != nil || missing != nil {
		return nodes{}, errNoCitus
	}
	var cluster nodes
	for i := range 3 {
		s, err := startServer("shared_preload_libraries=citus", "citus.enable_statistics_collection=off", "citus.shard_count=4", "citus.local_hostname=127.0.0.1")
		if err != nil {
			return nodes{}, err
		}
		if cluster.urls = append(cluster.urls, s.url()); i > 0 {
			cluster.workers = append(cluster.workers, s)
		}
	}
	return cluster, nil
})

// Citus returns a cluster whose database is dropped when the test ends. It starts the nodes on
// loopback if the extension is installed, or uses those whose URLs REWRITE_SQL_TEST_CITUS lists with
// commas between them, the coordinator first. With neither, the test is skipped.
func Citus(t testing.TB) *Cluster {
	t.Helper()
	cluster, err := sharedCluster()
	if errors.Is(err, errNoCitus) {
		skipLoudly(t, "install the extension citus, or set REWRITE_SQL_TEST_CITUS to the URLs of a coordinator and its workers")
	}
	if err == nil && len(cluster.urls) < 2 {
		err = errors.New("REWRITE_SQL_TEST_CITUS must list the URL of the coordinator and of each worker, with commas between them")
	}
	if err != nil {
		t.Fatal(err)
	}
	name := newName()
	var databases, joining []string
	for i, node := range cluster.urls {
		database := createDatabase(t, node, name, "")
		if err := execute(database, "CREATE EXTENSION citus"); err != nil {
			t.Fatal(err)
		}
		address, _ := url.Parse(node) // createDatabase has parsed it
		function := map[bool]string{true: "citus_set_coordinator_host", false: "citus_add_node"}[i == 0]
		databases, joining = append(databases, database), append(joining, fmt.Sprintf("SELECT %s('%s', %s)", function, address.Hostname(), address.Port()))
	}
	if err := execute(databases[0], joining...); err != nil {
		t.Fatal(err)
	}
	return &Cluster{URL: databases[0], workers: cluster.workers}
}

// Crash stops a worker at once, and returns a function that starts it again. It skips the test if
// the workers are not ours to stop.
func (c *Cluster) Crash(t testing.TB) (restart func()) {
	t.Helper()
	if c.workers == nil {
		skipLoudly(t, "the workers of REWRITE_SQL_TEST_CITUS are not the test's to stop")
	}
	if err := c.workers[0].run("pg_ctl", "stop", "--mode=immediate"); err != nil {
		t.Fatal(err)
	}
	restart = sync.OnceFunc(func() {
		if err := c.workers[0].start(); err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(restart)
	return restart
}
