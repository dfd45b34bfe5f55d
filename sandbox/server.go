package sandbox

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shirou/gopsutil/v4/process"

	"github.com/venngraph/venn/internal/progress"
)

const (
	startTimeout = 3 * time.Minute
	pollInterval = 50 * time.Millisecond
)

// server is a release that is ready to run.
type server struct {
	release
	java      java
	lib, main string
}

func install(ctx context.Context, r release) (s server, err error) {
	s.release = r
	if s.java, err = findJava(ctx, r); err != nil {
		return s, err
	}
	if s.lib, err = r.jars(ctx); err != nil {
		return s, err
	}
	s.main, err = mainClass(s.lib)
	return s, err
}

func (v server) classPath() string { return filepath.Join(v.lib, "*") }

// environment leaves out the user's NEO4J_ variables, which are for another server.
func (s *Sandbox) environment() []string {
	env := slices.DeleteFunc(os.Environ(), func(e string) bool { return strings.HasPrefix(e, "NEO4J_") })
	return append(env, "NEO4J_HOME="+s.path(), "NEO4J_CONF="+s.path("conf"))
}

// setPassword passes the password in a file, as other users can see a command line.
func (v server) setPassword(ctx context.Context, s *Sandbox) error {
	defer progress.Start(ctx, "preparing the sandbox", 0).End()
	args := s.path("conf", "password.args")
	defer func() { _ = os.Remove(args) }()
	err := cmp.Or(os.WriteFile(s.path("conf", "neo4j.conf"), nil, 0o600),
		os.WriteFile(args, []byte("org.neo4j.cli.AdminTool dbms set-initial-password "+s.Password), 0o600))
	if err != nil {
		return err
	}
	cmd := exec.CommandContext(ctx, v.java.path, "-XX:TieredStopAtLevel=1", "-cp", v.classPath(), "@"+args)
	cmd.Env = s.environment()
	if out, err := cmd.CombinedOutput(); err != nil {
		return cmp.Or(ctx.Err(), fmt.Errorf("cannot set the sandbox's password (%w): %s", err, strings.ReplaceAll(tail(out), s.Password, "***")))
	}
	return nil
}

// freePort returns the wanted port if it is free, and otherwise another.
func freePort(ctx context.Context, wanted int) (int, error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", "127.0.0.1:"+strconv.Itoa(wanted))
	if err != nil && wanted != 0 {
		return freePort(ctx, 0)
	}
	if err != nil {
		return 0, err
	}
	return listener.Addr().(*net.TCPAddr).Port, listener.Close()
}

// configuration returns neo4j.conf, in which a later setting of a name replaces an earlier one.
func (v server) configuration(port int, extra []string) string {
	address := "127.0.0.1:" + strconv.Itoa(port)
	settings := slices.Concat([]string{
		"server.bolt.enabled=true", "server.bolt.advertised_address=" + address,
		"server.memory.pagecache.size=512m", "db.tx_log.preallocate=false", "db.tx_log.rotation.retention_policy=keep_none",
	}, extra, []string{
		"server.default_listen_address=127.0.0.1", "server.bolt.listen_address=" + address,
		"server.http.enabled=false", "server.https.enabled=false",
	}, v.offline())
	var conf strings.Builder
	for i, setting := range settings {
		name, _, _ := strings.Cut(setting, "=")
		if !slices.ContainsFunc(settings[i+1:], func(later string) bool { return strings.HasPrefix(later, name+"=") }) {
			conf.WriteString(setting + "\n")
		}
	}
	return conf.String()
}

func (v server) start(ctx context.Context, s *Sandbox, opt Options) (err error) {
	defer progress.Start(ctx, "starting Neo4j "+v.name, 0).End()
	if s.Port, err = freePort(ctx, s.Port); err != nil {
		return err
	}
	if err := os.WriteFile(s.path("conf", "neo4j.conf"), []byte(v.configuration(s.Port, opt.Settings)), 0o600); err != nil {
		return err
	}
	console, err := os.Create(s.path("console.log"))
	if err != nil {
		return err
	}
	defer func() { _ = console.Close() }()

	// A plugin's extensions load only from the class path. Its libraries must not hide the server's.
	classPath := v.classPath() + string(os.PathListSeparator) + s.path("plugins", "*")
	args := slices.Concat([]string{"-Xmx" + cmp.Or(opt.Heap, "2g")}, v.java.flags(), opt.JVMFlags,
		[]string{"-cp", classPath, v.main, s.homeFlag(), "--config-dir=" + s.path("conf"), "--console-mode"})
	cmd := exec.CommandContext(context.WithoutCancel(ctx), v.java.path, args...)
	cmd.Dir, cmd.Env, cmd.Stdout, cmd.Stderr = s.path(), s.environment(), console, console
	cmd.SysProcAttr = detached(opt.Attached)
	if err := cmd.Start(); err != nil {
		return fmt.Errorf("cannot start %s: %w", v.java.path, err)
	}
	exited := make(chan struct{})
	go func() { _ = cmd.Wait(); close(exited) }()
	s.PID = cmd.Process.Pid
	if err = s.save(); err == nil {
		err = awaitStarted(ctx, console.Name(), exited)
	}
	if err != nil {
		_ = cmd.Process.Kill()
		<-exited
	}
	return err
}

func awaitStarted(ctx context.Context, console string, exited <-chan struct{}) error {
	timeout := time.After(startTimeout)
	for {
		var problem string
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-exited:
			problem = "stopped while starting"
		case <-timeout:
			problem = "did not start in " + startTimeout.String()
		case <-time.After(pollInterval):
		}
		out, err := os.ReadFile(console)
		switch {
		case err != nil:
			return err
		case problem != "":
			return fmt.Errorf("the sandbox's Neo4j %s; it said:\n%s", problem, tail(out))
		case bytes.Contains(out, []byte(" Started.")):
			return nil
		}
	}
}

// tail returns the last lines of a log, less stack frames.
func tail(log []byte) string {
	lines := slices.DeleteFunc(strings.Split(strings.TrimSpace(string(log)), "\n"), func(l string) bool { return strings.HasPrefix(l, "\t") })
	return strings.Join(lines[max(len(lines)-8, 0):], "\n")
}

func (s *Sandbox) homeFlag() string { return "--home-dir=" + s.path() }

// process returns the server's process, or nil. It goes by the command line too,
// as the id may have passed to another program since.
func (s *Sandbox) process(ctx context.Context) *process.Process {
	p, err := process.NewProcessWithContext(ctx, int32(s.PID))
	if err != nil {
		return nil
	}
	args, _ := p.CmdlineWithContext(ctx)
	_, home, _ := strings.Cut(args, "--home-dir=")
	home, _, _ = strings.Cut(home, " --config-dir=")
	theirs, err := os.Stat(strings.Trim(home, `" `)) // the same folder can have several paths
	if ours, ourErr := os.Stat(s.path()); err != nil || ourErr != nil || !os.SameFile(ours, theirs) {
		return nil
	}
	return p
}

// Running reports whether the server's process is alive.
func (s *Sandbox) Running(ctx context.Context) bool { return s.process(ctx) != nil }

// Kill ends the server at once, as a crash would, and keeps its data.
func (s *Sandbox) Kill(ctx context.Context) error {
	p := s.process(ctx)
	if p == nil {
		return nil
	}
	if err := p.KillWithContext(ctx); err != nil {
		return fmt.Errorf("cannot stop the sandbox's process %d: %w", s.PID, err)
	}
	// The command line goes before the files and the port do, so wait for the last thread.
	for {
		if threads, err := p.NumThreadsWithContext(ctx); !s.Running(ctx) && (err != nil || threads <= 1) {
			return ctx.Err()
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pollInterval):
		}
	}
}
