package job

import (
	"context"
	"fmt"
	"math"

	"github.com/KimMachineGun/automemlimit/memlimit"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/config"
	"github.com/venngraph/venn/edgefile"
	"github.com/venngraph/venn/engine"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/collector"
	"github.com/venngraph/venn/internal/overlaplimit"
	"github.com/venngraph/venn/internal/parallel"
	"github.com/venngraph/venn/job/internal/via"
)

// What a run needs besides the algorithm's own memory, in bytes. The figures for building and measuring are fitted to
// runs of the algorithm components, which itself needs less, on com-dblp and on 10 million generated edges.
const (
	programBytes = 25 << 20

	bytesPerEdge   = 2 * 4 // the number of a node, in the rows of both ends
	bytesPerWeight = 2 * 8
	bytesPerNode   = 56 // two offsets or an offset and the node's id, and a short key

	// Until the graph is built, there is also a list of its edges, and a table of its keys.
	buildingBytesPerEdge   = 10
	buildingBytesPerWeight = 10
	buildingBytesPerNode   = 30

	measuringBytesPerNode = 65 // the cover, and the sums of the measures
	walkBytesPerNode      = 40 // the random walk that measures a directed graph

	writeBackBytesPerNode = 310
	bytesPerStoredLevel   = 100 // a node's part of a level past the first, as it was stored and as it will be
	// An overlap has 24 bytes in each of two maps and 56 in two lists, and those keep about half as much free.
	bytesPerOverlap = 160
)

// Estimation is the size of a graph, and the memory that a run on it needs.
type Estimation struct {
	Algorithm         string `json:"algorithm"`
	NodeCount         int64  `json:"nodeCount"`
	RelationshipCount int64  `json:"relationshipCount"`      // before parallel ones merge
	ViaNodeCount      int64  `json:"viaNodeCount,omitempty"` // these are not in NodeCount

	Parts       MemoryParts  `json:"parts"`
	MemoryBytes config.Bytes `json:"memoryBytes"` // the sum of the parts
	LimitBytes  config.Bytes `json:"limitBytes"`
	Fits        bool         `json:"fits"`
	Refusal     string       `json:"refusal,omitempty"` // why the algorithm would not take a graph of this size
}

// MemoryParts itemises an estimate.
type MemoryParts struct {
	Program   config.Bytes `json:"program"`
	Graph     config.Bytes `json:"graph"` // the CSR and the keys, and any graph of pairs
	Algorithm config.Bytes `json:"algorithm"`
	WriteBack config.Bytes `json:"writeBack"` // the stored result and the new one
}

// MemoryLimit returns the job's MaxMemory. If that is 0, it returns the container's limit or
// the machine's memory, whichever is less.
func MemoryLimit(j config.Job) config.Bytes {
	if j.MaxMemory > 0 {
		return j.MaxMemory
	}
	limit := uint64(math.MaxInt64)
	for _, provider := range []memlimit.Provider{memlimit.FromCgroup, memlimit.FromSystem} {
		if bytes, err := provider(); err == nil && bytes > 0 {
			limit = min(limit, bytes)
		}
	}
	return config.Bytes(limit)
}

func sizeOf(g *graph.Graph) engine.Size {
	return engine.Size{
		Nodes:    int64(g.NodeCount()),
		Edges:    g.EdgeCount(),
		Directed: g.Directed(),
		Weighted: g.Weighted(),
	}
}

// viaBytes is the memory that a run with via nodes needs, in two phases.
type viaBytes struct {
	preparing int64 // all that it needs while it makes the graph to cluster
	kept      int64 // what it needs after that, besides the clustered graph and the algorithm
}

func graphBytes(size engine.Size) int64 {
	bytes := bytesPerEdge*size.Edges + bytesPerNode*size.Nodes
	if size.Weighted {
		bytes += bytesPerWeight * size.Edges
	}
	return bytes
}

// buildingBytes is the memory that reading a graph needs besides the graph itself.
func buildingBytes(size engine.Size) int64 {
	bytes := buildingBytesPerEdge*size.Edges + buildingBytesPerNode*size.Nodes
	if size.Weighted {
		bytes += buildingBytesPerWeight * size.Edges
	}
	return bytes
}

func measuringBytes(size engine.Size) int64 {
	if size.Directed {
		return (measuringBytesPerNode + walkBytesPerNode) * size.Nodes
	}
	return measuringBytesPerNode * size.Nodes
}

// clusteredSize returns the most that the algorithm can get to see of a graph of the size that was read.
// If that has via nodes, it sets viaBytes.
func (r *run) clusteredSize(read adapter.Size, directed bool) engine.Size {
	size := engine.Size{Nodes: read.Nodes, Edges: read.Edges, Directed: directed, Weighted: read.Weighted}
	if read.Via == 0 {
		return size
	}
	bytes, nodes, edges := via.Memory(read.Nodes-read.Via, read.Via, read.Edges, read.Weighted, r.viaOptions())
	r.viaBytes.preparing = graphBytes(size) + bytes
	r.viaBytes.kept = graphBytes(size) + bytesPerEdge*read.Edges // A report needs the via nodes' own graph too.
	return engine.Size{Nodes: nodes, Edges: edges, Weighted: read.Weighted || edges != read.Edges}
}

// estimate says how much memory the run needs to cluster a graph of the given size.
func (r *run) estimate(size engine.Size) Estimation {
	parts := MemoryParts{Program: programBytes}
	parts.Graph = config.Bytes(graphBytes(size) + r.viaBytes.kept + r.fileBytes.kept)
	if !r.skipsAlgorithm {
		// The algorithm has ended before its result is arranged, and that before it is measured.
		searching := r.algorithm.Memory(size, r.params)
		parts.Algorithm = config.Bytes(max(searching, r.grain().Memory(size), measuringBytes(size)))
	}
	if r.access == writeResult {
		perNode := writeBackBytesPerNode + bytesPerStoredLevel*int64(r.Algorithm.MaxLevels()-1)
		parts.WriteBack = config.Bytes(perNode*size.Nodes + bytesPerOverlap*r.maxOverlaps(size.Nodes))
	}
	reading := graphBytes(size) + buildingBytes(size) + r.fileBytes.reading + r.fileBytes.kept
	beforeSearch := config.Bytes(max(reading, r.viaBytes.preparing))
	parts.Graph = max(parts.Graph, beforeSearch-parts.Algorithm-parts.WriteBack)
	// The other parts include the garbage that grows with them, but not the least that the collector allows.
	parts.Program += min(parts.Graph+parts.Algorithm+parts.WriteBack, collector.MinHeadroom)

	total := parts.Program + parts.Graph + parts.Algorithm + parts.WriteBack
	return Estimation{
		Algorithm:         r.algorithm.Name,
		NodeCount:         size.Nodes,
		RelationshipCount: size.Edges,
		Parts:             parts,
		MemoryBytes:       total,
		LimitBytes:        r.MaxMemory,
		Fits:              total <= r.MaxMemory,
	}
}

// maxOverlaps returns the most overlaps that the run can store for a graph of so many nodes.
func (r *run) maxOverlaps(nodes int64) int64 {
	if !r.algorithm.Overlapping || r.Write.Names().OverlapType == "" {
		return 0
	}
	return overlaplimit.For(nodes)
}

// admit returns an error if a graph of this size needs more memory than the run may take.
// The readers call it as the graph grows, so a run stops before it runs out of memory.
func (r *run) admit(nodes, edges int64, weighted bool) error {
	return r.admitSize(adapter.Size{Nodes: nodes, Edges: edges, Weighted: weighted})
}

// admitSize is admit for a graph that may have via nodes.
func (r *run) admitSize(size adapter.Size) error {
	need := r.estimate(r.clusteredSize(size, r.Source.Rules().Directed))
	if !need.Fits {
		return fmt.Errorf("the graph, of at least %d nodes and %d edges, needs about %s of memory "+
			"and the limit is %s; raise --max-memory, or read a smaller graph",
			size.Nodes, size.Edges, need.MemoryBytes, need.LimitBytes)
	}
	return r.reserveFor(need)
}

// Estimate counts a graph without keeping its edges, and says what a run on it
// needs. That includes a write, unless the source is a file with no label.
func Estimate(ctx context.Context, cfg config.Run) (_ Estimation, err error) {
	ctx, finish := withTimeout(ctx, cfg.Job.Timeout)
	defer finish(&err)

	r, err := start(ctx, cfg, readGraph)
	if err != nil {
		return Estimation{}, err
	}
	defer r.close(ctx)

	read, directed, err := r.countGraph(ctx)
	if err != nil {
		return Estimation{}, err
	}
	if r.Source.File == "" || len(r.Source.Labels) > 0 {
		r.access = writeResult // Only the estimate sees this; nothing is written.
	}
	size := r.clusteredSize(read, directed)
	estimation := r.estimate(size)
	estimation.NodeCount = read.Nodes - read.Via
	estimation.ViaNodeCount = read.Via
	estimation.RelationshipCount = read.Edges
	if err := r.algorithm.Admit(size, r.params); err != nil {
		estimation.Refusal = err.Error()
	}
	return estimation, nil
}

// countGraph returns the size of the source's graph, before parallel edges merge.
func (r *run) countGraph(ctx context.Context) (size adapter.Size, directed bool, err error) {
	options := fileOptions(r.Source)
	options.Workers = parallel.Workers(r.Algorithm.Workers)
	if hasViaColumn(r.Source) {
		sides, edges, rules, err := edgefile.CountSides(ctx, r.Source.File, options)
		if err != nil || edges == 0 {
			return adapter.Size{}, false, err
		}
		column, err := viaColumn(r.Source, [2]string{sides[0].Label, sides[1].Label})
		nodes := sides[0].Nodes + sides[1].Nodes
		return adapter.Size{Nodes: nodes, Via: sides[column].Nodes, Edges: edges, Weighted: rules.Weighted}, false, err
	}
	if r.Source.File != "" {
		nodes, edges, rules, err := edgefile.Count(ctx, r.Source.File, options)
		return adapter.Size{Nodes: nodes, Edges: edges, Weighted: rules.Weighted}, rules.Directed, err
	}
	size, err = r.db.Count(ctx, r.databaseSource())
	return size, r.Source.Rules().Directed, err
}
