package job

import (
	"context"
	"fmt"
	"slices"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/config"
	"github.com/venngraph/venn/engine"
	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/progress"
)

// maxSilentRead is the most nodes that Around reads at once without reporting progress.
// Such a read ends before a message would help.
const maxSilentRead = 1000

// Surroundings are the communities of one node.
type Surroundings struct {
	Node        string         `json:"node"`
	Params      engine.Params  `json:"params"`
	Communities []OneCommunity `json:"communities"` // the node's strongest first

	NodesRead         int      `json:"nodesRead"` // those whose relationships were read
	RelationshipsRead int64    `json:"relationshipsRead"`
	ReadMillis        int64    `json:"readMillis"`
	ComputeMillis     int64    `json:"computeMillis"`
	Warnings          []string `json:"warnings"`

	// Cover has the same communities, on the nodes that Keys name.
	Cover  *cover.Cover `json:"-"`
	Keys   []graph.Key  `json:"-"`
	Nodes  *Nodes       `json:"-"` // only from AroundNodes
	Naming Naming       `json:"-"`
}

// OneCommunity is a community of the node that Surroundings are about.
type OneCommunity struct {
	ID          uint32   `json:"id"`
	Coefficient float64  `json:"coefficient"` // the node's
	Members     []string `json:"members"`
	// Labels and Captions are those of the members, if Naming has them.
	Labels   []string `json:"labels,omitempty"`
	Captions []string `json:"captions,omitempty"`
}

// Centre names a node, by its element id or else by its key. If keys go by label, Key may be LABEL=VALUE.
type Centre struct{ Key, ElementID string }

// Around grows the communities of the node with the given key, by local expansion with the
// given parameters. It ignores the job's own algorithm and ground truth.
//
// From a source of labels and types it reads only the nodes near that one. It reads a file,
// a query or a source with via nodes whole.
func Around(ctx context.Context, cfg config.Run, key string, params map[string]string) (Surroundings, error) {
	return around(ctx, cfg, readGraph, Centre{Key: key}, params)
}

// AroundNodes is Around for a caller that needs the stored nodes, and not only their keys.
func AroundNodes(ctx context.Context, cfg config.Run, centre Centre, params map[string]string) (Surroundings, error) {
	return around(ctx, cfg, locateNodes, centre, params)
}

func around(
	ctx context.Context, cfg config.Run, access access, centre Centre, given map[string]string,
) (_ Surroundings, err error) {
	ctx, finish := withTimeout(ctx, cfg.Job.Timeout)
	defer finish(&err)

	params, err := engine.ParseAround(given)
	if err != nil {
		return Surroundings{}, err
	}
	cfg.Job.Algorithm = config.DefaultJob().Algorithm
	cfg.Job.Truth = ""
	cfg.Job.TruthProperty = ""
	r, err := start(ctx, cfg, access)
	if err != nil {
		return Surroundings{}, err
	}
	defer r.close(ctx)
	r.skipsAlgorithm = true

	key := centre.Key
	if centre.ElementID != "" {
		key, err = r.db.KeyOf(ctx, r.databaseSource(), centre.ElementID)
		if err != nil {
			return Surroundings{}, err
		}
	}
	return r.surroundings(ctx, key, params)
}

// surroundings finds the communities of the node with the given key.
func (r *run) surroundings(ctx context.Context, key string, params engine.Params) (Surroundings, error) {
	newReader := r.wholeGraphReader
	if r.Source.File == "" && r.Source.Query == "" && len(r.Source.Via) == 0 {
		newReader = r.neighbourhoodReader
	}
	readMore, err := newReader(ctx, key)
	if err != nil {
		return Surroundings{}, err
	}
	result, part, err := r.expand(ctx, readMore, params)
	if err != nil {
		return Surroundings{}, err
	}

	r.warn(result.Warnings...)
	found := r.restricted(result.Cover, 1)
	if found.CommunityCount() == 0 {
		r.warn(fmt.Sprintf("node %q has no neighbour in this graph, so it has no community", key))
	}

	known, centre := part.known, part.centre
	known.Graph, known.Via = nil, nil // Only their nodes are needed from here on.
	if r.wantsElementIDs(known) {
		numberOf, err := useElementIDs(ctx, known)
		if err != nil {
			return Surroundings{}, err
		}
		centre = numberOf(centre)
		found = renumbered(found, len(known.Keys), numberOf)
	}
	nodes, err := r.storedNodes(ctx, known)
	if err != nil {
		return Surroundings{}, err
	}
	naming, err := r.readNaming(ctx, known)
	if err != nil {
		return Surroundings{}, err
	}
	return Surroundings{
		Node:              key,
		Params:            params,
		Communities:       communitiesOf(centre, found, known.Keys, naming),
		NodesRead:         len(known.Keys),
		RelationshipsRead: part.Graph.EdgeCount(),
		ReadMillis:        r.summary.ReadMillis,
		ComputeMillis:     r.summary.ComputeMillis,
		Warnings:          r.summary.Warnings,
		Cover:             found,
		Keys:              known.Keys,
		Nodes:             nodes,
		Naming:            naming,
	}, nil
}

// expand reads and computes in turn. The engine answers with either a cover or the
// nodes whose edges it still needs, and the next read adds those.
func (r *run) expand(ctx context.Context, readMore partReader, params engine.Params) (engine.Result, graphPart, error) {
	var missing []uint32
	for {
		part, err := readMore(missing)
		if err != nil {
			return engine.Result{}, graphPart{}, err
		}

		var result engine.Result
		stopTimer := startTimer(&r.summary.ComputeMillis)
		result, missing, err = engine.Around(ctx, part.Part, part.centre, params)
		stopTimer()
		if err != nil || result.Cover != nil {
			return result, part, err
		}
	}
}

// graphPart is what has been read of a graph so far.
type graphPart struct {
	engine.Part
	// known has the keys of the nodes whose edges have all been read. They are the first nodes of the part.
	known  *adapter.Projection
	centre uint32
}

// communitiesOf lists the communities of the centre, with the keys of their members.
func communitiesOf(centre uint32, c *cover.Cover, keys []graph.Key, naming Naming) []OneCommunity {
	communities := []OneCommunity{}
	for _, membership := range c.Of(centre) {
		community := OneCommunity{ID: membership.Community, Coefficient: membership.Coefficient}
		for _, u := range c.Members(membership.Community) {
			community.Members = append(community.Members, keys[u].Text)
			if naming.Labels != nil {
				community.Labels = append(community.Labels, naming.Labels[u])
			}
			if naming.Captions != nil {
				community.Captions = append(community.Captions, naming.Captions[u])
			}
		}
		communities = append(communities, community)
	}
	return communities
}

// partReader reads the edges of more nodes, and returns the larger part. The nodes are
// numbered as in the part that it returned last. The first call passes none.
type partReader func(missing []uint32) (graphPart, error)

// wholeGraphReader reads everything at once, so that no node is ever missing.
func (r *run) wholeGraphReader(ctx context.Context, key string) (partReader, error) {
	projection, err := r.read(ctx)
	if err != nil {
		return nil, err
	}
	centre, err := r.findCentre(ctx, projection, key)
	if err != nil {
		return nil, err
	}

	g := r.clustered(projection)
	whole := graphPart{Part: engine.Part{Graph: g, Whole: sizeOf(g)}, known: projection, centre: centre}
	return func([]uint32) (graphPart, error) { return whole, nil }, nil
}

// findCentre returns the one node of a whole graph that a name means.
func (r *run) findCentre(ctx context.Context, p *adapter.Projection, name string) (uint32, error) {
	nodes := p.Named(name)
	if len(nodes) == 1 {
		return nodes[0], nil
	}
	if len(nodes) > 1 {
		return 0, fmt.Errorf("several labels have a node %q; say which you mean, as in %q",
			name, p.NodeLabels[nodes[0]]+"="+name)
	}

	if p.LabelKeys != nil { // A caller in the database then gives an element id.
		elementIDs, err := r.db.ElementIDs(ctx, p)
		if u := slices.Index(elementIDs, name); u >= 0 || err != nil {
			return uint32(u), err
		}
	}
	return 0, fmt.Errorf("the graph has no node %q; give a name as venn stream prints it", name)
}

// neighbourhoodReader finds the node in the database, and reads outwards from it on demand.
func (r *run) neighbourhoodReader(ctx context.Context, key string) (partReader, error) {
	defer startTimer(&r.summary.ReadMillis)()
	source := r.databaseSource()
	source.Admit = r.admit
	near, err := r.db.Near(ctx, source, key)
	if err != nil {
		return nil, err
	}
	r.warn(near.Warnings...)

	return func(missing []uint32) (graphPart, error) {
		defer startTimer(&r.summary.ReadMillis)()
		if len(missing) > maxSilentRead {
			phase := progress.Start(ctx, fmt.Sprintf("reading around %d nodes", len(missing)), 0)
			defer phase.End()
		}
		if err := near.Widen(ctx, missing); err != nil {
			return graphPart{}, err
		}

		isKnown := make([]bool, near.NodeCount())
		for u := range near.Keys {
			isKnown[u] = true
		}
		wholeSize := engine.Size{Nodes: near.Whole.Nodes, Edges: near.Whole.Edges}
		return graphPart{
			Part:   engine.Part{Graph: near.Graph, Known: isKnown, Whole: wholeSize},
			known:  near.Known(),
			centre: near.Centre,
		}, nil
	}, nil
}
