package testcontainers

import (
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"sync"
	"time"
)

var errNotInstalled = errors.New("PostgreSQL's initdb is not installed")

// server is a cluster in a temporary folder. A shell watches over it, and stops and removes it
// when its standard input closes. That also happens if the test process panics or is killed.
type server struct {
	bin, folder string
	port        int
	settings    []string
	watcher     *exec.Cmd
	leash       io.Closer
}

const watch = `trap '' INT TERM; read -r _; "$0/pg_ctl" -D "$1/data" -m immediate stop; rm -rf "$1"`

var running struct {
	sync.Mutex
	servers []*server
}

// startServer makes and starts a cluster, with settings of the form name=value.
func startServer(settings ...string) (*server, error) {
	bin, err := binaries()
	if err != nil {
		return nil, err
	}
	folder, err := command("mktemp", "-d", filepath.Join(os.TempDir(), "rewrite-sql-postgres-XXXXXX")).Output()
	if err != nil {
		return nil, fmt.Errorf("making a folder for PostgreSQL: %w", err)
	}
	s := &server{bin: bin, folder: string(folder[:len(folder)-1]), settings: settings}
	s.watcher = command("sh", "-c", watch, bin, s.folder)
	if s.leash, err = s.watcher.StdinPipe(); err != nil {
		return nil, err
	}
	if err := s.watcher.Start(); err != nil {
		return nil, err
	}
	running.Lock()
	running.servers = append(running.servers, s)
	running.Unlock()

	if err := s.run("initdb", "--username=postgres", "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync"); err != nil {
		return nil, err
	}
	for range 3 { // another process may take the port first
		if s.port, err = freePort(); err == nil {
			if err = s.start(); err == nil {
				break
			}
		}
		time.Sleep(100 * time.Millisecond)
	}
	return s, err
}

func (s *server) start() error {
	options := "-c listen_addresses=127.0.0.1 -c unix_socket_directories= -c fsync=off -p " + strconv.Itoa(s.port)
	for _, setting := range s.settings {
		options += " -c " + setting
	}
	return s.run("pg_ctl", "start", "--wait", "--log", filepath.Join(s.folder, "log"), "-o", options)
}

func (s *server) run(program string, args ...string) error {
	args = append(args, "-D", filepath.Join(s.folder, "data"))
	if output, err := command(filepath.Join(s.bin, program), args...).CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s", program, err, output)
	}
	return nil
}

func (s *server) url() string {
	return fmt.Sprintf("postgres://postgres@127.0.0.1:%d/postgres?sslmode=disable", s.port)
}

func stopAll() {
	running.Lock()
	defer running.Unlock()
	for _, s := range running.servers {
		s.leash.Close()
		if err := s.watcher.Wait(); err != nil {
			fmt.Fprintln(os.Stderr, "stopping PostgreSQL:", err)
		}
	}
	running.servers = nil
}

// command runs a program as a user that PostgreSQL accepts, which root is not.
func command(program string, args ...string) *exec.Cmd {
	cmd := exec.Command(program, args...)
	if os.Geteuid() == 0 {
		cmd = exec.Command("setpriv", append([]string{"--reuid=65534", "--regid=65534", "--clear-groups", program}, args...)...)
	}
	cmd.Dir, cmd.Env = os.TempDir(), append(os.Environ(), "HOME="+os.TempDir()) // that user cannot read ours
	return cmd
}

// binaries returns the folder of the server's programs, which Debian keeps off the PATH.
func binaries() (string, error) {
	if found, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb"); len(found) > 0 {
		return filepath.Dir(found[len(found)-1]), nil
	}
	initdb, err := exec.LookPath("initdb")
	if err != nil {
		return "", errNotInstalled
	}
	initdb, err = filepath.EvalSymlinks(initdb)
	return filepath.Dir(initdb), err
}

func freePort() (int, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return 0, err
	}
	defer listener.Close()
	return listener.Addr().(*net.TCPAddr).Port, nil
}
