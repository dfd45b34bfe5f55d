package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// flagGroup is a heading of the help, and the flags that belong under it.
type flagGroup struct {
	heading string
	names   string // separated by spaces, the most used first
}

// sharedFlagGroups serve every command, in the order of the help: what most runs need comes first.
// A command shows only the flags that it has. A new flag needs a place here or in commandFlagGroups.
var sharedFlagGroups = []flagGroup{
	{heading: "Graph to read", names: "label type key caption file query query-param directed"},
	{heading: "Shared neighbours", names: "via similarity top-k"},
	{heading: "What to leave out", names: "exclude-label exclude-type max-degree"},
	{heading: "Algorithm", names: "algorithm param seed min-size initial initial-property"},
	{heading: "Levels and sizes", names: "levels max-size communities"},
	{heading: "Job", names: "job config"},
	{
		heading: "Writing",
		names: "dry-run write prefix community-label membership-type overlap-type parent-type " +
			"fresh replace allow-empty",
	},
	{heading: "Output", names: "format"},
	{
		heading: "Connection",
		names: "uri username database password-file credentials bearer-token-file ca-file client-cert client-key " +
			"max-connections",
	},
	{heading: "Edge weights", names: "weight weighted default-weight type-weight aggregation"},
	{heading: "Input files", names: "source-column target-column no-header bipartite node-name encoding"},
	{heading: "Ground truth", names: "truth truth-property"},
	{heading: "Transactions and locking", names: "wait lease batch-size atomic"},
	{heading: "Limits", names: "timeout max-memory workers"},
}

// commandFlagGroups has, by command path, the groups for flags that only one command has or that mean something
// else there. They come before the shared groups, and take their flags away from those.
var commandFlagGroups = map[string][]flagGroup{
	"venn report":       {{heading: "Report", names: "output caption stored level"}},
	"venn stream":       {{heading: "What to show", names: "stored level"}},
	"venn stats":        {{heading: "What to show", names: "level"}},
	"venn clean":        {{heading: "What to remove", names: "job config dry-run"}},
	"venn serve":        {{heading: "Service", names: "config listen log-format"}},
	"venn config init":  {{heading: "File to write", names: "output config"}},
	"venn config check": {{heading: "Service", names: "config listen"}},
	"venn import": {
		{heading: "Names in Neo4j", names: "label type key"},
		{heading: "Input files", names: "source-column target-column no-header node-name encoding"},
		{heading: "Edge weights", names: "weight weighted default-weight aggregation"},
	},
	"venn generate": {
		{heading: "Graph to make", names: "model nodes min-community max-community seed"},
		{heading: "Output", names: "output replace format"},
		{
			heading: "LFR model",
			names: "mixing degree max-degree overlapping memberships degree-exponent size-exponent " +
				"directed weighted weight-mixing weight-exponent",
		},
		{heading: "Teams model", names: "teams link-chance stray skew"},
		{heading: "Nested model", names: "coarse-mixing min-children max-children across"},
	},
}

const (
	// maxUngroupedFlags is the most flags that the help of a command lists without groups.
	maxUngroupedFlags = 6
	// ungroupedHeading stands above the flags that are in no group.
	ungroupedHeading = "Flags"
)

// flagSection is a group as one command shows it. It has at least one flag.
type flagSection struct {
	heading string
	flags   []*pflag.Flag
}

// flagSections divides a command's own flags among their groups. Any that are left come last, so that the help
// never loses a flag.
func flagSections(cmd *cobra.Command) []flagSection {
	remaining := ownFlags(cmd)
	var groups []flagGroup
	if len(remaining) > maxUngroupedFlags {
		groups = slices.Concat(commandFlagGroups[cmd.CommandPath()], sharedFlagGroups)
	}

	var sections []flagSection
	for _, group := range groups {
		section := flagSection{heading: group.heading}
		for name := range strings.FieldsSeq(group.names) {
			i := slices.IndexFunc(remaining, func(f *pflag.Flag) bool { return f.Name == name })
			if i >= 0 {
				section.flags = append(section.flags, remaining[i])
				remaining = slices.Delete(remaining, i, i+1)
			}
		}
		if len(section.flags) > 0 {
			sections = append(sections, section)
		}
	}

	if len(remaining) > 0 {
		sections = append(sections, flagSection{heading: ungroupedHeading, flags: remaining})
	}
	return sections
}

// ownFlags returns the flags that a command declares. They exclude --help, which cobra adds to every command.
func ownFlags(cmd *cobra.Command) []*pflag.Flag {
	return slices.DeleteFunc(visibleFlags(cmd.LocalFlags()), func(f *pflag.Flag) bool { return f.Name == "help" })
}

// visibleFlags returns the flags of a set that are not hidden, in the set's order.
func visibleFlags(set *pflag.FlagSet) []*pflag.Flag {
	var flags []*pflag.Flag
	set.VisitAll(func(f *pflag.Flag) {
		if !f.Hidden {
			flags = append(flags, f)
		}
	})
	return flags
}
