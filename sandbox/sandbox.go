// Package sandbox runs a real, throwaway Neo4j Community server from its Maven
// Central jars, on a free loopback port and with a random password.
package sandbox

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/venngraph/venn/internal/usage"
)

// stateFile marks a folder as a sandbox, and says how to reach its server.
const stateFile = "venn-sandbox.json"

// ErrNone is wrapped by the error for a folder that holds no sandbox.
var ErrNone = errors.New("there is no sandbox")

// Options say which server to run.
type Options struct {
	Dir      string   // its own folder; by default one in the user's cache
	Version  string   // a release line or a full release; by default DefaultVersion
	Heap     string   // as for java -Xmx; by default 2g
	Settings []string // further lines of neo4j.conf, as name=value
	JVMFlags []string
	Plugins  []string // jars to load; a running server that lacks one is restarted
	Attached bool     // on Linux, the server dies with this process
}

// Sandbox is a server and its data. Its fields are what its folder records.
type Sandbox struct {
	Dir      string `json:"-"`
	Version  string `json:"version"`
	Port     int    `json:"port"`
	Username string `json:"username"`
	Password string `json:"password"`
	PID      int    `json:"pid"`
}

// URI returns the address for a driver.
func (s *Sandbox) URI() string { return fmt.Sprintf("bolt://127.0.0.1:%d", s.Port) }

func resolve(dir string) (string, error) {
	if dir != "" {
		return filepath.Abs(dir)
	}
	cache, err := cacheDir()
	return filepath.Join(cache, "sandbox"), err
}

// Open returns the sandbox in dir, running or not. An empty dir is the default one.
func Open(dir string) (*Sandbox, error) {
	dir, err := resolve(dir)
	if err != nil {
		return nil, err
	}
	data, err := os.ReadFile(filepath.Join(dir, stateFile))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w in %s; start one with `venn sandbox up`", ErrNone, dir)
	}
	s := &Sandbox{Dir: dir}
	if err == nil {
		err = json.Unmarshal(data, s)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read the sandbox in %s (%w); delete the folder, or choose another with --dir", dir, err)
	}
	return s, nil
}

func (s *Sandbox) save() error {
	data, err := json.Marshal(s)
	if err != nil {
		return err
	}
	path := filepath.Join(s.Dir, stateFile)
	if err := os.WriteFile(path+".new", data, 0o600); err != nil {
		return err
	}
	return os.Rename(path+".new", path)
}

// Up returns a running sandbox. If the folder holds one already it is reused,
// and started again on its data if it has stopped.
func Up(ctx context.Context, opt Options) (*Sandbox, error) {
	wanted, err := parseRelease(opt.Version)
	if err != nil {
		return nil, err
	}
	jars, err := readPlugins(opt.Plugins)
	if err != nil {
		return nil, err
	}
	dir, err := resolve(opt.Dir)
	if err != nil {
		return nil, err
	}
	unlock, err := lockDir(ctx, dir)
	if err != nil {
		return nil, err
	}
	defer unlock()

	s, err := Open(dir)
	switch {
	case errors.Is(err, ErrNone):
		return create(ctx, dir, wanted, jars, opt)
	case err != nil:
		return nil, err
	case opt.Version != "" && wanted.name != s.Version:
		return nil, usage.Errorf("the sandbox in %s is Neo4j %s, not %s; remove it with `venn sandbox down`, or choose another folder with --dir", dir, s.Version, wanted.name)
	case s.Running(ctx) && jars.loadedIn(s):
		return s, nil
	}
	if err := cmp.Or(s.Kill(ctx), jars.copyTo(s)); err != nil {
		return nil, err
	}
	if wanted, err = parseRelease(s.Version); err != nil {
		return nil, err
	}
	server, err := install(ctx, wanted)
	if err != nil {
		return nil, err
	}
	return s, server.start(ctx, s, opt)
}

// lockDir keeps its lock file in the cache, to leave nothing beside the user's folder.
func lockDir(ctx context.Context, dir string) (unlock func(), err error) {
	cache, err := cacheDir()
	if err != nil {
		return nil, err
	}
	return lock(ctx, filepath.Join(cache, "locks", fmt.Sprintf("%08x", crc32.ChecksumIEEE([]byte(dir)))))
}

func create(ctx context.Context, dir string, r release, jars plugins, opt Options) (*Sandbox, error) {
	// Down deletes the folder's contents, so they must all be ours.
	if entries, _ := os.ReadDir(dir); len(entries) > 0 {
		return nil, usage.Errorf("%s is not empty and is not a sandbox; give --dir a new or empty folder", dir)
	}
	server, err := install(ctx, r)
	if err != nil {
		return nil, err
	}
	s := &Sandbox{Dir: dir, Version: r.name, Username: "neo4j", Password: rand.Text()}
	if err := os.MkdirAll(s.path("conf"), 0o700); err != nil {
		return nil, fmt.Errorf("cannot make the sandbox's folder (%w); choose another with --dir", err)
	}
	if err = cmp.Or(s.save(), jars.copyTo(s), server.setPassword(ctx, s)); err == nil {
		err = server.start(ctx, s, opt)
	}
	if err != nil {
		return nil, errors.Join(err, s.Down(context.WithoutCancel(ctx)))
	}
	return s, nil
}

// path returns a place in the server's home, which is a folder of its own so
// that Down can tell it from files that the user put beside it.
func (s *Sandbox) path(parts ...string) string {
	return filepath.Join(append([]string{s.Dir, "neo4j"}, parts...)...)
}

// Down stops the server and deletes its data.
func (s *Sandbox) Down(ctx context.Context) error {
	if err := s.Kill(ctx); err != nil {
		return err
	}
	if err := errors.Join(os.RemoveAll(s.path()), os.RemoveAll(filepath.Join(s.Dir, stateFile))); err != nil {
		return err
	}
	_ = os.Remove(s.Dir) // stays if it holds anything else
	return nil
}
