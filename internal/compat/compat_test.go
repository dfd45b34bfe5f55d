// Package compat holds the test that nothing in the last release has been broken.
package compat

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/go/packages"
)

// surface lists the commands, flags, keys, routes, fields and procedures. A test of cmd/venn keeps it true.
const surface = "cmd/venn/testdata/surface.txt"

func git(t *testing.T, dir string, args ...string) string {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), "git", append([]string{"-C", dir}, args...)...).CombinedOutput()
	if err != nil {
		t.Fatalf("git %s: %v\n%s", args, err, out)
	}
	return strings.TrimSpace(string(out))
}

// lastRelease returns the highest tag below HEAD, so that a release is compared with the one before it.
func lastRelease(t *testing.T, repo string) string {
	for tag := range strings.FieldsSeq(git(t, repo, "tag", "--list", "v[0-9]*", "--merged", "HEAD", "--sort=-version:refname")) {
		changed := git(t, repo, "status", "--porcelain") != "" || git(t, repo, "rev-list", tag+"..HEAD") != ""
		if changed && !strings.Contains(tag, "-") {
			return tag
		}
	}
	return ""
}

func exported(t *testing.T, dir string) *apidiff.Module {
	all, err := packages.Load(&packages.Config{Dir: dir, Mode: packages.NeedName | packages.NeedTypes | packages.NeedModule}, "./...")
	if err != nil || packages.PrintErrors(all) > 0 {
		t.Fatalf("cannot load the packages in %s: %v", dir, err)
	}
	m := &apidiff.Module{Path: all[0].Module.Path}
	for _, p := range all {
		if p.Name != "main" && !strings.Contains(p.PkgPath+"/", "/internal/") && p.Types.Scope().Len() > 0 {
			m.Packages = append(m.Packages, p.Types)
		}
	}
	return m
}

func promised(t *testing.T, dir string) []string {
	text, err := os.ReadFile(filepath.Join(dir, surface))
	if err != nil {
		t.Fatal(err)
	}
	return strings.Split(string(text), "\n")
}

// breaks returns what a tag offered, and the checkout does not.
func breaks(t *testing.T, repo, tag string) (found []string) {
	old := t.TempDir()
	git(t, repo, "clone", "--quiet", "--shared", "--branch", tag, ".", old)
	now := promised(t, repo)
	for _, line := range promised(t, old) {
		if !slices.Contains(now, line) {
			found = append(found, "gone: "+line)
		}
	}
	for _, change := range apidiff.ModuleChanges(exported(t, old), exported(t, repo)).Changes {
		if !change.Compatible {
			found = append(found, change.Message)
		}
	}
	return found
}

func TestNothingReleasedIsBroken(t *testing.T) {
	const repo = "../.."
	if _, err := os.Stat(filepath.Join(repo, ".git")); err != nil {
		t.Skip("this is no git checkout, so there is no release to compare with")
	}
	tag := lastRelease(t, repo)
	if tag == "" {
		t.Skip("there is no earlier release to compare with; in a shallow clone, fetch the tags")
	}
	for _, what := range breaks(t, repo, tag) {
		t.Errorf("since %s: %s", tag, what)
	}
}

func TestABreakIsFound(t *testing.T) {
	repo := t.TempDir()
	git(t, repo, "init", "--quiet")
	commit := func(tag string, files map[string]string) {
		for name, text := range files {
			path := filepath.Join(repo, name)
			if err := cmp.Or(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(text), 0o600)); err != nil {
				t.Fatal(err)
			}
		}
		git(t, repo, "add", "-A")
		git(t, repo, "-c", "user.name=test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false", "commit", "-qm", tag)
		git(t, repo, "-c", "tag.gpgsign=false", "tag", tag)
	}
	commit("v1.9.0", map[string]string{
		"go.mod": "module example.com/m\ngo 1.26\n", surface: "flag --a\nflag --b\n",
		"a/a.go": "package a\nfunc F(int) {}", "internal/b/b.go": "package b\nfunc G() {}",
	})
	if tag := lastRelease(t, repo); tag != "" {
		t.Errorf("the first release is compared with %s", tag)
	}
	commit("v1.10.0", map[string]string{surface: "flag --a\nflag --b\nflag --c\n", "a/a.go": "package a\nfunc F(int) {}\nfunc H() {}", "internal/b/b.go": "package b"})
	if got := breaks(t, repo, lastRelease(t, repo)); len(got) > 0 {
		t.Errorf("additions count as breaks: %q", got)
	}
	commit("v1.11.0", map[string]string{surface: "flag --a\nflag --b\n", "a/a.go": "package a\nfunc F(string) {}\nfunc H() {}"})
	if got := breaks(t, repo, lastRelease(t, repo)); len(got) != 2 || got[0] != "gone: flag --c" || !strings.Contains(got[1], "F: changed from func(int) to func(string)") {
		t.Errorf("got %q", got)
	}
}
