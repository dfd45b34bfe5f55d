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
)

// Estimation is the size of a graph, and the memory that a run on it needs.
type Estimation struct {
	Algorithm         string `json:"algorithm"`
	NodeCount         int64  `json:"nodeCount"`
	RelationshipCount int64  `json:"relationshipCount"` // before parallel ones merge

	Parts       MemoryParts  `json:"parts"`
	MemoryBytes config.Bytes `json:"memoryBytes"` // the sum of the parts
	LimitBytes  config.Bytes `json:"limitBytes"`
	Fits        bool         `json:"fits"`
}

// MemoryParts itemises an estimate.
type MemoryParts struct {
	Program   config.Bytes `json:"program"`
	Graph     config.Bytes `json:"graph"` // the CSR and the keys
	Algorithm config.Bytes `json:"algorithm"`
	WriteBack config.Bytes `json:"writeBack"` // the stored result and the new one
}

// MemoryLimit returns the job's limit, or else the container's or the machine's.
func MemoryLimit(j config.Job) config.Bytes {
	if j.MaxMemory > 0 {
		return j.MaxMemory
	}
	limit := uint64(math.MaxInt64)
	for _, ask := range []memlimit.Provider{memlimit.FromCgroup, memlimit.FromSystem} {
		if n, err := ask(); err == nil && n > 0 {
			limit = min(limit, n)
		}
	}
	return config.Bytes(limit)
}

func (r *run) estimate(nodes, edges int64, weighted bool) Estimation {
	// An edge is in two rows. A node has two offsets at most, a short key and its id.
	perEdge := int64(8)
	if weighted {
		perEdge += 16
	}
	e := Estimation{Algorithm: r.algorithm.Name, NodeCount: nodes, RelationshipCount: edges, LimitBytes: r.MaxMemory}
	e.Parts = MemoryParts{
		Program:   24 << 20,
		Graph:     config.Bytes(perEdge*edges + 72*nodes),
		Algorithm: config.Bytes(r.algorithm.Memory(engine.Size{Nodes: nodes, Edges: edges, Directed: r.Source.Directed, Weighted: weighted})),
	}
	if r.writes {
		e.Parts.WriteBack = config.Bytes(240 * nodes)
	}
	e.MemoryBytes = e.Parts.Program + e.Parts.Graph + e.Parts.Algorithm + e.Parts.WriteBack
	e.Fits = e.MemoryBytes <= e.LimitBytes
	return e
}

func (r *run) admit(nodes, edges int64, weighted bool) error {
	if e := r.estimate(nodes, edges, weighted); !e.Fits {
		return fmt.Errorf("the graph, of at least %d nodes and %d edges, needs about %s of memory and the limit is %s; raise --max-memory, or read a smaller graph", nodes, edges, e.MemoryBytes, e.LimitBytes)
	}
	return nil
}

// Estimate counts a graph without keeping its edges, and says what a write of it needs.
func Estimate(ctx context.Context, cfg config.Run) (Estimation, error) {
	r, err := start(ctx, cfg, false)
	if err != nil {
		return Estimation{}, err
	}
	defer r.close(ctx)
	size := adapter.Size{Weighted: r.Source.Rules().Weighted}
	if r.Source.File != "" {
		size.Nodes, size.Edges, err = edgefile.Count(ctx, r.Source.File, fileOptions(r.Source))
	} else {
		size, err = r.db.Count(ctx, r.storedSource())
	}
	r.writes = true
	return r.estimate(size.Nodes, size.Edges, size.Weighted), err
}
