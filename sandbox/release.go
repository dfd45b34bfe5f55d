package sandbox

import (
	"archive/zip"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/gofrs/flock"

	"github.com/venngraph/venn/internal/progress"
	"github.com/venngraph/venn/internal/usage"
)

// DefaultVersion is the Neo4j release line that a sandbox runs unless told otherwise.
const DefaultVersion = "5.26"

// lines maps short names to the releases that Venn is tested on.
var lines = map[string]string{"5": "5.26.30", "5.26": "5.26.30", "2026": "2026.08.1", "2026.08": "2026.08.1"}

var releaseName = regexp.MustCompile(`^(\d+)\.(\d+)\.\d+$`)

type release struct {
	name         string
	major, minor int
}

func parseRelease(version string) (release, error) {
	version = cmp.Or(version, DefaultVersion)
	r := release{name: cmp.Or(lines[version], version)}
	if match := releaseName.FindStringSubmatch(r.name); match != nil {
		r.major, _ = strconv.Atoi(match[1])
		r.minor, _ = strconv.Atoi(match[2])
	}
	if !r.since(5, 26) {
		return r, usage.Errorf("--neo4j-version is %q, want 5.26, 2026, or a full release from 5.26.0 on, such as %s", version, lines["2026"])
	}
	return r, nil
}

func (r release) since(major, minor int) bool {
	return r.major > major || (r.major == major && r.minor >= minor)
}

func (r release) javaRange() (oldest, newest int) {
	switch {
	case r.since(2025, 10):
		return 21, 25
	case r.since(2025, 1):
		return 21, 21
	}
	return 17, 21
}

// offline returns the settings that keep the server from reaching outside the
// host. A release refuses to start on a setting that it does not know.
func (r release) offline() []string {
	settings := []string{"dbms.usage_report.enabled=false"}
	if r.since(2025, 11) {
		settings = append(settings, "dbms.fleet_manager.enabled=false")
	}
	if r.since(2026, 5) {
		settings = append(settings, "server.fleet_discovery.enabled=false")
	}
	return settings
}

func cacheDir() (string, error) {
	dir, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("there is no cache folder for the sandbox (%w); set HOME or XDG_CACHE_HOME", err)
	}
	return filepath.Join(dir, "venn"), nil
}

// lock waits for the lock file beside path, and returns the way to release it.
func lock(ctx context.Context, path string) (unlock func(), err error) {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return nil, err
	}
	l := flock.New(path + ".lock")
	if _, err := l.TryLockContext(ctx, 100*time.Millisecond); err != nil {
		return nil, err
	}
	return func() { _ = l.Unlock() }, nil
}

const pom = `<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>venn</groupId><artifactId>sandbox</artifactId><version>1</version><packaging>pom</packaging>
  <dependencies>
    <dependency><groupId>org.neo4j</groupId><artifactId>neo4j</artifactId><version>%s</version></dependency>
  </dependencies>
</project>
`

// jars returns the folder of the release's jars, which it downloads the first
// time. The folder appears whole or not at all.
func (r release) jars(ctx context.Context) (string, error) {
	cache, err := cacheDir()
	if err != nil {
		return "", err
	}
	lib := filepath.Join(cache, "neo4j-"+r.name)
	unlock, err := lock(ctx, lib)
	if err != nil {
		return "", err
	}
	defer unlock()
	if _, err := os.Stat(lib); !errors.Is(err, fs.ErrNotExist) {
		return lib, err
	}
	maven, err := exec.LookPath("mvn")
	if err != nil {
		return "", fmt.Errorf("%w, and mvn is not on the PATH: %s", ErrMissingTool, installHint)
	}

	defer progress.Start(ctx, "downloading Neo4j "+r.name+" (once, about 130 MB)", 0).End()
	work, err := os.MkdirTemp(cache, "download-")
	if err != nil {
		return "", err
	}
	defer func() { _ = os.RemoveAll(work) }()
	if err := os.WriteFile(filepath.Join(work, "pom.xml"), fmt.Appendf(nil, pom, r.name), 0o600); err != nil {
		return "", err
	}
	cmd := exec.CommandContext(ctx, maven, "--batch-mode", "--quiet",
		"org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies", "-DincludeScope=runtime", "-DoutputDirectory=lib")
	cmd.Dir, cmd.WaitDelay = work, 200*time.Millisecond
	if out, err := cmd.CombinedOutput(); err != nil {
		first, _, _ := strings.Cut(strings.TrimSpace(strings.ReplaceAll(string(out), "\x1b[0m", "")), "\n")
		return "", cmp.Or(ctx.Err(), fmt.Errorf("the download of Neo4j %s failed; check --neo4j-version and that Maven reaches its repository: %s", r.name, cmp.Or(first, err.Error())))
	}
	return lib, os.Rename(filepath.Join(work, "lib"), lib)
}

// mainClass returns the server's entry point, which was renamed between releases.
func mainClass(lib string) (string, error) {
	jars, err := os.ReadDir(lib)
	if err != nil {
		return "", err
	}
	for _, class := range []string{"org.neo4j.server.Neo4jCommunity", "org.neo4j.server.CommunityEntryPoint"} {
		for _, jar := range jars {
			if strings.HasPrefix(jar.Name(), "neo4j-") && holds(filepath.Join(lib, jar.Name()), class) {
				return class, nil
			}
		}
	}
	return "", fmt.Errorf("the jars in %s hold no Neo4j server; delete that folder to download them again", lib)
}

func holds(jar, class string) bool {
	archive, err := zip.OpenReader(jar)
	if err != nil {
		return false
	}
	defer func() { _ = archive.Close() }()
	name := strings.ReplaceAll(class, ".", "/") + ".class"
	for _, f := range archive.File {
		if f.Name == name {
			return true
		}
	}
	return false
}
