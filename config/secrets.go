package config

import (
	"strings"

	"github.com/venngraph/venn/internal/textfile"
	"github.com/venngraph/venn/internal/usage"
)

// reader reads the files that settings come from, and collects warnings about them.
type reader struct{ warnings []string }

func (r *reader) read(path string) (string, error) {
	text, warnings, err := textfile.Read(path, textfile.Settings)
	r.warnings = append(r.warnings, warnings...)
	return text, err
}

// readSecret returns the one line of a file, less the space around it.
func (r *reader) readSecret(flag, path string) (string, error) {
	text, err := r.read(path)
	if err != nil {
		return "", usage.Errorf("%s: %w", flag, err)
	}
	var lines []string
	for line := range strings.SplitSeq(text, "\n") {
		if line = strings.TrimSpace(line); line != "" {
			lines = append(lines, line)
		}
	}
	if len(lines) != 1 {
		return "", usage.Errorf("%s %s has %d lines of text; it must hold the secret alone, on one line", flag, path, len(lines))
	}
	return lines[0], nil
}

// readCredentials reads NAME=value lines, as Aura offers them for download.
// Nothing in a value is expanded, as a password may hold $ or #.
func (r *reader) readCredentials(path string) (map[string]string, error) {
	text, err := r.read(path)
	if err != nil {
		return nil, usage.Errorf("--credentials: %w", err)
	}
	values := map[string]string{}
	for i, line := range strings.Split(text, "\n") {
		if line = strings.TrimSpace(line); line == "" || line[0] == '#' {
			continue
		}
		name, value, found := strings.Cut(strings.TrimPrefix(line, "export "), "=")
		if !found {
			return nil, usage.Errorf("--credentials %s, line %d: want NAME=value, or # before a comment", path, i+1)
		}
		value = strings.TrimSpace(value)
		if n := len(value); n >= 2 && value[0] == value[n-1] && (value[0] == '"' || value[0] == '\'') {
			value = value[1 : n-1]
		}
		values[strings.ToUpper(strings.TrimSpace(name))] = value
	}
	// Without its own address, the file's password would go to whichever server the environment names.
	if values["NEO4J_URI"] == "" {
		return nil, usage.Errorf("--credentials %s has no line NEO4J_URI=...; use the file that Aura offers for download", path)
	}
	return values, nil
}
