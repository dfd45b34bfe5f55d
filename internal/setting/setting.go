// Package setting holds what the command line, the configuration file and the
// service's calls share about the settings of a job.
//
// A setting has three names: its flag, its key in a file, and its key in a call
// from Cypher or HTTP. This file relates them. Messages are written once, with
// flags, and respell.go translates them for the other two readers. error.go has
// the error that tells a program which setting is at fault, and values.go has
// the rules for values that flags and calls have in common.
package setting

import (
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
		{Flag: "job", Path: "name", Key: "job"},
		{Flag: "label", Path: "source.labels", Key: "labels"},
		{Flag: "type", Path: "source.types", Key: "types"},
		{Flag: "exclude-label", Path: "source.excludeLabels", Key: "excludeLabels"},
		{Flag: "exclude-type", Path: "source.excludeTypes", Key: "excludeTypes"},
		{Flag: "type-weight", Path: "source.typeWeights", Key: "typeWeights"},
		{Flag: "query-param", Path: "source.params", Key: "queryParams"},
		{Flag: "algorithm", Path: "algorithm.name", Key: "algorithm"},
		{Flag: "param", Path: "algorithm.params", Key: "params"},
		{Flag: "write", Path: "write.mode", Key: "mode"},

		// These apply to a single run, so a file does not have them.
		{Flag: "replace", Key: "replace"},
		{Flag: "dry-run", Key: "dryRun"},

		// A call does not have these, since a caller must not make the service read its own files.
		{Flag: "file", Path: "source.file"},
		{Flag: "source-column", Path: "source.sourceColumn"},
		{Flag: "target-column", Path: "source.targetColumn"},
		{Flag: "no-header", Path: "source.noHeader"},
		{Flag: "node-name", Path: "source.nodeName"},
		{Flag: "bipartite", Path: "source.bipartite"},
		{Flag: "encoding", Path: "source.encoding"},
		{Flag: "initial", Path: "algorithm.initial"},
		{Flag: "truth", Path: "truth"},
	},
	section("", "timeout", "max-memory", "truth-property"),
	section("source.", "query", "key", "directed", "weight", "weighted", "default-weight", "aggregation"),
	section("source.", "caption", "max-degree", "via", "similarity", "top-k"),
	[]Setting{ // These are the LABEL=PROPERTY forms. They follow the plain forms, which ByFlag returns.
		{Flag: "key", Path: "source.keys", Key: "keys"},
		{Flag: "caption", Path: "source.captions", Key: "captions"},
	},
	section("algorithm.", "seed", "workers", "min-size", "initial-property"),
	section("algorithm.", "levels", "level", "max-size", "communities"),
	section("write.", "prefix", "community-label", "membership-type", "overlap-type", "parent-type",
		"lease", "batch-size", "wait", "atomic", "allow-empty", "fresh"),
)

// section returns the settings under one prefix of a file whose keys are their flags in camelCase.
func section(prefix string, flags ...string) []Setting {
	var settings []Setting
	for _, flag := range flags {
		key := camelCase(flag)
		settings = append(settings, Setting{Flag: flag, Path: prefix + key, Key: key})
	}
	return settings
}

func camelCase(flag string) string {
	words := strings.Split(flag, "-")
	for i := 1; i < len(words); i++ {
		words[i] = strings.ToUpper(words[i][:1]) + words[i][1:]
	}
	return strings.Join(words, "")
}

// ByFlag returns the setting of a flag that is written with its dashes, or the
// zero Setting if a job has no such flag.
func ByFlag(flag string) Setting {
	for _, s := range All {
		if "--"+s.Flag == flag {
			return s
		}
	}
	return Setting{}
}
