package job

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/config"
)

const (
	maxHintedSteps     = 3  // keeps a hint short enough to read
	maxConsideredSteps = 50 // keeps the search quick in a schema with thousands of links
)

// plainName matches a label or type that a message can show without quotes.
var plainName = regexp.MustCompile(`^[\pL_][\pL\pN_]*$`)

// isolationHint says where the relationships of a projection with nodes and no edges really lead, and which
// flags would follow them. It returns "" if there is nothing to say, or if the database cannot be surveyed.
// The hint may begin with one of the user's names, so the caller must not capitalise it.
func (r *run) isolationHint(ctx context.Context, projection *adapter.Projection) string {
	readsRelationships := r.db != nil && r.Source.Query == "" && r.Source.File == ""
	if !readsRelationships || projection.NodeCount() == 0 || projection.EdgeCount() > 0 {
		return ""
	}
	schema, err := r.db.Schema(ctx, r.Source.Types...)
	if err != nil {
		return "" // The caller's own message is still true without a hint.
	}
	return isolation{source: r.Source, schema: schema}.hint()
}

// isolation is a source that gave no edge, and the schema to explain that by.
type isolation struct {
	source config.Source
	schema adapter.Schema
}

// step is a link as seen from one of its ends, with one label for each end.
type step struct {
	relType   string
	near, far string // far is empty for nodes with no label
	isForward bool   // the relationships start at the near end
}

func (i isolation) hint() string {
	if i.reachesVia() {
		return i.hintBeyondVia()
	}
	hasEdges := func(link adapter.Link) bool {
		return i.readsType(link.Type) && i.isMember(link.From) && i.isMember(link.To)
	}
	if len(i.source.Via) == 0 && slices.ContainsFunc(i.schema.Links, hasEdges) {
		return "" // The names fit, so the cause is another, such as weights of zero.
	}
	return cmp.Or(i.hintBeyondMembers(), i.hintAtOwnType(), i.hintAtOtherType())
}

// hintBeyondMembers is for relationships that lead from the members to nodes that are not read.
func (i isolation) hintBeyondMembers() string {
	steps := i.steps(i.readsType, i.isMember, i.isUnread)
	if len(steps) == 0 {
		return ""
	}
	first := steps[0]
	switch {
	case slices.Contains(i.source.ExcludeLabels, first.far):
		return fmt.Sprintf("%s; change --exclude-label %s to --via %[2]s to group %s, or leave it out to group both",
			first, shownName(first.far), sharing(first.near, first.far))
	case first.far == "":
		return fmt.Sprintf("%s; leave out --label to group both", first)
	}

	// All the types that the user has named are wanted. Of any others, only the largest may be.
	steps = slices.DeleteFunc(steps, func(s step) bool {
		isWanted := len(i.source.Types) > 0 || s.relType == first.relType
		return !isWanted || s.far == "" || slices.Contains(i.source.ExcludeLabels, s.far)
	})
	var facts, labels []string
	for _, s := range steps[:min(len(steps), maxHintedSteps)] {
		facts = append(facts, s.String())
		if !slices.Contains(labels, s.far) {
			labels = append(labels, s.far)
		}
	}
	everything := "both"
	if len(labels) > 1 {
		everything = "them all"
	}
	return fmt.Sprintf("%s; add %s to group %s, or %s to group %s", strings.Join(facts, ", and "),
		repeatedFlag("--via", labels), sharing(first.near, labels...), repeatedFlag("--label", labels), everything)
}

// hintBeyondVia is for via nodes that the members reach, but do not share, such as a customer's orders.
func (i isolation) hintBeyondVia() string {
	steps := i.steps(anyType, i.isVia, func(labels []string) bool {
		return len(labels) > 0 && !i.isMember(labels) && !hasAny(labels, i.source.ExcludeLabels)
	})
	for _, s := range steps {
		var flags []string
		if !slices.Contains(i.source.Via, s.far) {
			flags = append(flags, "--via "+shownName(s.far))
		}
		if len(i.source.Types) > 0 && !slices.Contains(i.source.Types, s.relType) {
			flags = append(flags, "--type "+shownName(s.relType))
		}
		if len(flags) > 0 && s.near != s.far && !slices.Contains(i.source.ExcludeTypes, s.relType) {
			member := i.steps(i.readsType, i.isMember, i.isVia)[0].near
			return fmt.Sprintf("%s; add %s to group %s", s, strings.Join(flags, " and "), sharing(member, s.far))
		}
	}
	return ""
}

// hintAtOwnType is for a type that holds the result of a job.
func (i isolation) hintAtOwnType() string {
	for _, relType := range i.source.Types {
		if slices.Contains(i.schema.OwnTypes, relType) {
			return shownName(relType) + " leads to Venn's own community nodes, which are never part of a graph; " +
				"choose another --type"
		}
	}
	return ""
}

// hintAtOtherType is for types that the members do not have, or that do not take them to the via nodes.
func (i isolation) hintAtOtherType() string {
	if len(i.source.Types) == 0 {
		return ""
	}
	if toVia := i.steps(anyType, i.isMember, i.isVia); len(toVia) > 0 {
		return fmt.Sprintf("%s; add --type %s", toVia[0], shownName(toVia[0].relType))
	}

	isLabelled := func(labels []string) bool { return len(labels) > 0 && i.isUnread(labels) }
	elsewhere := i.steps(i.readsType, isLabelled, isLabelled)
	if len(elsewhere) == 0 || slices.Contains(i.source.ExcludeLabels, elsewhere[0].near) {
		return ""
	}
	s := elsewhere[0]
	if s.near == s.far {
		return fmt.Sprintf("%s; use --label %s, or another --type", s, shownName(s.near))
	}
	return fmt.Sprintf("%s; use --label %s with --via %s or --label %[3]s, or another --type",
		s, shownName(s.near), shownName(s.far))
}

func (i isolation) reachesVia() bool { return len(i.steps(i.readsType, i.isMember, i.isVia)) > 0 }

// steps returns the distinct steps whose type and ends pass the tests, the largest first.
func (i isolation) steps(isType func(string) bool, isNear, isFar func(labels []string) bool) []step {
	var steps []step
	add := func(relType string, near, far []string, isForward bool) {
		if !isNear(near) || !isFar(far) {
			return
		}
		s := step{relType: relType, near: i.mainLabel(near), far: i.mainLabel(far), isForward: isForward}
		if !slices.Contains(steps, s) {
			steps = append(steps, s)
		}
	}
	for _, link := range i.schema.Links {
		if isType(link.Type) && len(steps) < maxConsideredSteps {
			add(link.Type, link.From, link.To, true)
			add(link.Type, link.To, link.From, false)
		}
	}
	return steps
}

// mainLabel returns the label to call a node by: one that the source names, or else the commonest of those
// that no member has. A label that members have too would make a poor --via.
func (i isolation) mainLabel(labels []string) string {
	for _, named := range slices.Concat(i.source.ExcludeLabels, i.source.Via, i.source.Labels) {
		if slices.Contains(labels, named) {
			return named
		}
	}
	distinctive := slices.DeleteFunc(slices.Clone(labels), i.isOnMembers)
	if len(distinctive) > 0 {
		labels = distinctive
	}
	if len(labels) == 0 {
		return ""
	}
	return slices.MaxFunc(labels, func(a, b string) int { return cmp.Compare(i.schema.Nodes[a], i.schema.Nodes[b]) })
}

func (i isolation) isOnMembers(label string) bool {
	isOn := func(labels []string) bool { return slices.Contains(labels, label) && i.isMember(labels) }
	return slices.ContainsFunc(i.schema.Links, func(link adapter.Link) bool { return isOn(link.From) || isOn(link.To) })
}

func (i isolation) readsType(relType string) bool {
	isNamed := len(i.source.Types) == 0 || slices.Contains(i.source.Types, relType)
	return isNamed && !slices.Contains(i.source.ExcludeTypes, relType)
}

func (i isolation) isMember(labels []string) bool {
	isNamed := len(i.source.Labels) == 0 || hasAny(labels, i.source.Labels)
	return isNamed && !hasAny(labels, i.source.Via) && !hasAny(labels, i.source.ExcludeLabels)
}

func (i isolation) isVia(labels []string) bool {
	return hasAny(labels, i.source.Via) && !hasAny(labels, i.source.ExcludeLabels)
}

func (i isolation) isUnread(labels []string) bool { return !i.isMember(labels) && !i.isVia(labels) }

func anyType(string) bool { return true }

func hasAny(labels, wanted []string) bool {
	return slices.ContainsFunc(labels, func(label string) bool { return slices.Contains(wanted, label) })
}

// String says where the step's relationships lead, in their own direction.
func (s step) String() string {
	from, to := s.near, s.far
	if !s.isForward {
		from, to = to, from
	}
	describe := func(label string) string {
		if label == "" {
			return "nodes with no label"
		}
		return shownName(label)
	}
	return fmt.Sprintf("%s leads from %s to %s", shownName(s.relType), describe(from), describe(to))
}

// sharing says what --via does for members with a label.
func sharing(member string, via ...string) string {
	members := "the other"
	if member != "" {
		members = shownName(member)
	}
	var shown []string
	for _, label := range via {
		shown = append(shown, shownName(label))
	}
	return fmt.Sprintf("%s nodes by the %s nodes that they share", members, strings.Join(shown, " and "))
}

func repeatedFlag(flag string, names []string) string {
	var flags []string
	for _, name := range names {
		flags = append(flags, flag+" "+shownName(name))
	}
	return strings.Join(flags, " ")
}

// shownName returns a name for a message. Double quotes keep an odd name in one piece, and keep a flag within
// it from being respelled for a configuration file or a call.
func shownName(name string) string {
	if plainName.MatchString(name) {
		return name
	}
	return strconv.Quote(name)
}
