package job

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/config"
	"github.com/venngraph/venn/engine/cover"
)

// isEmpty reports whether a run has nothing to show: no edge, or no community.
func (r *run) isEmpty(projection *adapter.Projection, found *cover.Cover) bool {
	return r.clustered(projection).EdgeCount() == 0 || found.CommunityCount() == 0
}

// whyEmpty explains an empty result. If the source's names are to blame, the hint says how.
func (r *run) whyEmpty(ctx context.Context, projection *adapter.Projection) (why, hint string) {
	nodes := projection.NodeCount()
	switch {
	case nodes == 0:
		return "the graph is empty", ""
	case r.clustered(projection).EdgeCount() > 0:
		return fmt.Sprintf("the result is empty: it has no community of --min-size %d members or more",
			r.Algorithm.MinSize), ""
	case r.via != nil && r.via.RelationshipCount > 0:
		why = fmt.Sprintf("the graph is empty of edges: no two of its %d nodes share a via node", nodes)
	default:
		why = fmt.Sprintf("the graph is empty of edges: its %d nodes are all isolated", nodes)
	}
	return why, r.isolationHint(ctx, projection)
}

func (r *run) emptyResultWarning(ctx context.Context, projection *adapter.Projection) string {
	why, hint := r.whyEmpty(ctx, projection)
	if hint == "" {
		return why
	}
	return why + "; " + hint
}

// emptyResultError is the error of a write that would erase the job's result. It gives
// the cause with its fix, and then the way to erase the result on purpose. Warnings that
// do not explain the empty result are left out.
func (r *run) emptyResultError(ctx context.Context, projection *adapter.Projection) error {
	why, hint := r.whyEmpty(ctx, projection)
	hasEdges := r.clustered(projection).EdgeCount() > 0

	var message []string
	switch {
	case hasEdges && r.Algorithm.MinSize > config.DefaultJob().Algorithm.MinSize:
		message = []string{why + "; lower --min-size"}
	case hasEdges:
		message = []string{why + "; try another --algorithm, or other values of --param"}
	case len(projection.UnusedNameWarnings) > 0: // Each of these suggests a better name.
		message = append(slices.Clone(projection.UnusedNameWarnings), why)
	case hint != "":
		message = []string{why + "; " + hint}
	default:
		message = []string{fmt.Sprintf("%s; check the source (%s)", why, identify(r.Source).Description)}
	}
	message = append(message, "any previous result was left alone; to erase it, use --allow-empty")
	return errors.New(joinSentences(message))
}

// joinSentences makes one message of several, each of which begins with an ASCII character.
// Like any error, the result has no capital at its start and no full stop at its end.
func joinSentences(sentences []string) string {
	message := sentences[0]
	for _, next := range sentences[1:] {
		if !strings.HasSuffix(message, "?") {
			message += "."
		}
		message += " " + strings.ToUpper(next[:1]) + next[1:]
	}
	return message
}
