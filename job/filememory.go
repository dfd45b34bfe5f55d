package job

import (
	"fmt"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/edgefile"
	"github.com/venngraph/venn/engine"
	"github.com/venngraph/venn/engine/cover"
)

// fileBytes is the memory that files take beyond what the size of the graph accounts for.
type fileBytes struct {
	reading int64 // the most that the file being read has needed: for long lines and names, or for its communities
	kept    int64 // the communities that have been read
}

// limitReading makes the read of the graph's file stop before it needs more memory than the run may take.
func (r *run) limitReading(options *edgefile.Options) {
	reader := *r
	// With via nodes, what the algorithm needs depends on the two sides, which are not yet known.
	reader.skipsAlgorithm = r.skipsAlgorithm || hasViaColumn(r.Source)

	var size adapter.Size // so far
	options.Admit = func(nodes, edges int64, weighted bool) error {
		size = adapter.Size{Nodes: nodes, Edges: edges, Weighted: weighted}
		return reader.admitSize(size)
	}
	options.AdmitText = func(bytes int64) error {
		reader.fileBytes.reading = max(reader.fileBytes.reading, bytes)
		return reader.admitFile(reader.clusteredSize(size, r.Source.Rules().Directed))
	}
}

// admitFile returns an error if the files, beside a graph of this size, need more memory than the run may take.
func (r *run) admitFile(size engine.Size) error {
	need := r.estimate(size)
	if !need.Fits {
		return fmt.Errorf("reading it needs at least %s of memory and the limit is %s; "+
			"check that it is the right file, or raise --max-memory", need.MemoryBytes, need.LimitBytes)
	}
	return r.reserveFor(need)
}

// reserveFor takes what a run needs from the budget of its service, if it has one.
func (r *run) reserveFor(need Estimation) error {
	if r.reserve == nil {
		return nil
	}
	return r.reserve(int64(need.MemoryBytes - need.Parts.Program)) // A service's runs share one program.
}

// coverBytes returns the memory of a cover, and of its copies while it is measured.
func coverBytes(c *cover.Cover) int64 {
	const perNode, perMembership, perCommunity = 8, 32, 64
	bytes := perNode*c.NodeCount() + perCommunity*c.CommunityCount()
	for community := range uint32(c.CommunityCount()) {
		bytes += perMembership * len(c.Members(community))
	}
	return int64(bytes)
}
