// Package dophan finds a partition, and then lets nodes join further communities
// by one of seven rules. A node never leaves its home community.
//
// In the comments, d(u) is the strength of u, 2m the sum of d, vol(C) the sum of d
// over community C, and link(u,C) the weight between u and the members of C.
//
// See Do and Phan, "Overlapping community detection algorithms using Modularity
// and the cosine".
package dophan

import (
	"context"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
	"github.com/venngraph/venn/engine/internal/partition"
)

// The values of the parameters that are words.
const (
	Frozen  = "frozen"   // one pass, with every test against the partition
	InPlace = "in-place" // each join counts at once, and sweeps repeat until none is left

	Adjacent = "adjacent" // a node can join the communities of its neighbours
	All      = "all"

	Auto     = "auto"
	Exact    = "exact"
	Sketch   = "sketch"
	Spectral = "spectral"
	Walk     = "walk"

	Louvain = "louvain"
	KMeans  = "kmeans"
)

// Params are the settings of all seven rules. Each reads its own.
type Params struct {
	Resolution float64 // of the partition, or partition.Auto
	Theta      float64
	Budget     int

	// Of the rules on links.
	Update   string
	MinRatio float64 // of link(u,C) to the largest link of u
	MinShare float64 // of link(u,C) to d(u)
	MinLinks int     // neighbours in C

	Lower, Upper float64 // of ModuleOverlap
	Teleport     float64

	// Of the rules on cosines.
	Steps      int
	Centered   bool
	Candidates string
	Method     string
	Dimensions int
	Base       string
	K          int // of KMeans; 0 for as many as Louvain finds
}

func defaults() Params {
	return Params{Resolution: partition.Auto, Budget: 16, Update: Frozen, MinLinks: 2, Teleport: 0.15,
		Steps: 3, Centered: true, Candidates: Adjacent, Method: Auto, Dimensions: 512, Base: Louvain}
}

// paper is the literal reading. The paper tries a range of each threshold and names none.
func paper() Params {
	p := defaults()
	p.Resolution, p.Update, p.MinLinks, p.Teleport, p.Centered, p.Candidates = 1, InPlace, 1, 0, false, All
	return p
}

// ModularityParams returns the default and the literal settings of the three rules on modularity.
func ModularityParams() (usual, literal Params) {
	usual, literal = defaults(), paper()
	usual.Theta, usual.MinRatio, literal.Theta = 1.5, 0.5, 2
	return usual, literal
}

// NeighborShareParams returns the default and the literal settings of NeighborShare.
func NeighborShareParams() (usual, literal Params) {
	usual, literal = defaults(), paper()
	usual.Theta, literal.Theta = 0.2, 0.35
	return usual, literal
}

// ModuleOverlapParams returns the default and the literal settings of ModuleOverlap.
func ModuleOverlapParams() (usual, literal Params) {
	usual, literal = defaults(), paper()
	usual.Lower, usual.Upper, literal.Lower, literal.Upper = 0.2, 0.5, 0.35, 0.5
	return usual, literal
}

// CosineParams returns the default and the literal settings of Cosine.
func CosineParams() (usual, literal Params) {
	usual, literal = defaults(), paper()
	usual.Theta, literal.Theta, literal.Method = 0.35, 0.7, Exact
	return usual, literal
}

// DirectedCosineParams returns the default and the literal settings of DirectedCosine.
// The paper takes k as given, so its resolution only serves to guess that.
func DirectedCosineParams() (usual, literal Params) {
	usual, literal = CosineParams()
	literal.Resolution, literal.Method, literal.Base = partition.Auto, Spectral, KMeans
	return usual, literal
}

// home returns the partition of the first step.
func home(ctx context.Context, g *graph.Graph, p Params, env algo.Env, found *algo.Found) (partition.Partition, error) {
	return partition.Method(partition.Louvain).First(ctx, g, partition.Options{Resolution: p.Resolution}, env, found)
}

func (p Params) withinBudget(memberships int64, nodes int) error {
	return algo.Budget(p.Budget).Check(memberships, nodes, "use a higher threshold, or the defaults in place of preset=paper")
}
