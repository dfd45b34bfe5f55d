// Package setting relates the three names of a job's setting: its flag, its key
// in a configuration file, and its key in a call from Cypher or HTTP.
package setting

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
)

// Setting is one setting of a job.
type Setting struct {
	Flag string // without the dashes
	Path string // below the job in a file; empty if a file cannot set it
	Key  string // in a call; empty if a call cannot set it
}

// All lists the settings.
var All = slices.Concat(
	[]Setting{
		{"job", "name", "job"}, {"label", "source.labels", "labels"}, {"type", "source.types", "types"},
		{"query-param", "source.params", "queryParams"}, {"algorithm", "algorithm.name", "algorithm"},
		{"param", "algorithm.params", "params"}, {"write", "write.mode", "mode"},
		{"replace", "", "replace"}, {"dry-run", "", "dryRun"},
		// A caller must not make the service read its own files.
		{"file", "source.file", ""}, {"source-column", "source.sourceColumn", ""}, {"target-column", "source.targetColumn", ""},
		{"node-name", "source.nodeName", ""}, {"encoding", "source.encoding", ""},
		{"initial", "algorithm.initial", ""}, {"truth", "truth", ""},
	},
	section("", "timeout max-memory truth-property"),
	section("source.", "query key directed weight weighted default-weight aggregation"),
	section("algorithm.", "seed workers min-size initial-property"),
	section("write.", "prefix community-label membership-type overlap-type lease batch-size wait atomic allow-empty fresh"),
)

// section returns settings whose keys are the camelCase of their flags.
func section(prefix, flags string) (all []Setting) {
	for flag := range strings.FieldsSeq(flags) {
		key := regexp.MustCompile(`-.`).ReplaceAllStringFunc(flag, func(s string) string { return strings.ToUpper(s[1:]) })
		all = append(all, Setting{flag, prefix + key, key})
	}
	return all
}

// flagOrQuote matches quoted text too, so as to pass over a flag within the user's own words.
var flagOrQuote = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|--[a-z][a-z-]*`)

func byFlag(word string) Setting {
	if at := slices.IndexFunc(All, func(s Setting) bool { return "--"+s.Flag == word }); at >= 0 {
		return All[at]
	}
	return Setting{}
}

// FirstPath returns the path of the first flag in a message that has one.
func FirstPath(message string) string {
	for _, word := range flagOrQuote.FindAllString(message, -1) {
		if path := byFlag(word).Path; path != "" {
			return path
		}
	}
	return ""
}

// InFile words a message about flags for a configuration file.
func InFile(message string) string {
	return flagOrQuote.ReplaceAllStringFunc(message, func(word string) string { return cmp.Or(byFlag(word).Path, word) })
}

// InCall words a message about flags for a call.
func InCall(message string) string {
	return flagOrQuote.ReplaceAllStringFunc(strings.Replace(message, ", or --file", "", 1), func(word string) string {
		if key := byFlag(word).Key; key != "" {
			return "`" + key + "`"
		}
		return word
	})
}
