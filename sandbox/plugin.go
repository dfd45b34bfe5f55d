package sandbox

import (
	"archive/zip"
	"bytes"
	"os"
	"path/filepath"

	"github.com/venngraph/venn/internal/usage"
)

// plugins holds the contents of jars, by file name.
type plugins map[string][]byte

func readPlugins(paths []string) (plugins, error) {
	all := plugins{}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err == nil {
			_, err = zip.NewReader(bytes.NewReader(data), int64(len(data)))
		}
		if err != nil {
			return nil, usage.Errorf("--plugin %s is no jar (%w); `mvn -f plugin package` builds plugin/target/venn-plugin.jar", path, err)
		}
		name := filepath.Base(path)
		if filepath.Ext(name) != ".jar" { // the server looks at no others
			name += ".jar"
		}
		all[name] = data
	}
	return all, nil
}

// loadedIn reports whether the sandbox has each of the plugins.
func (j plugins) loadedIn(s *Sandbox) bool {
	for name, data := range j {
		if there, _ := os.ReadFile(s.path("plugins", name)); !bytes.Equal(there, data) {
			return false
		}
	}
	return true
}

// copyTo replaces the plugins of a sandbox that is not running, unless there are none to copy.
func (j plugins) copyTo(s *Sandbox) error {
	if len(j) == 0 {
		return nil
	}
	if err := os.RemoveAll(s.path("plugins")); err != nil {
		return err
	}
	err := os.MkdirAll(s.path("plugins"), 0o700)
	for name, data := range j {
		if err == nil {
			err = os.WriteFile(s.path("plugins", name), data, 0o600)
		}
	}
	return err
}
