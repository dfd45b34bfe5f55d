package job

import (
	"context"
	"fmt"
	"slices"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/edgefile"
	"github.com/venngraph/venn/engine/cover"
)

// readKnownCommunities reads the communities that the user supplies, if any: the ground
// truth to score against, and the partition to begin with.
func (r *run) readKnownCommunities(ctx context.Context, projection *adapter.Projection) (err error) {
	if len(projection.Keys) == 0 {
		return nil
	}
	r.truth, err = r.readCommunities(ctx, projection, "--truth", r.Truth, r.TruthProperty)
	if err != nil {
		return err
	}
	r.initial, err = r.readCommunities(ctx, projection, "--initial", r.Algorithm.Initial, r.Algorithm.InitialProperty)
	if err != nil {
		return err
	}
	if r.initial == nil {
		return nil
	}
	return r.checkInitial(projection)
}

// checkInitial refuses initial communities that overlap, and warns of the nodes that they leave out.
func (r *run) checkInitial(projection *adapter.Projection) error {
	leftOut := 0
	for u := range uint32(len(projection.Keys)) {
		count := len(r.initial.Of(u))
		if count > 1 {
			return fmt.Errorf("the initial communities must be a partition, but node %.60q is in %d of them; "+
				"give each node one", projection.Keys[u].Text, count)
		}
		if count == 0 && !r.clustered(projection).Isolated(u) {
			leftOut++
		}
	}
	if leftOut > 0 {
		r.warn(fmt.Sprintf("nodes that the initial partition leaves out, and that begin alone: %d", leftOut))
	}
	return nil
}

// readCommunities reads at least one community from a file or from a property of the stored
// nodes. It returns nil if both are empty. flag is the flag that names the file, for errors.
func (r *run) readCommunities(
	ctx context.Context, projection *adapter.Projection, flag, file, property string,
) (*cover.Cover, error) {
	if property != "" {
		return r.readPropertyCover(ctx, projection, flag+"-property", property)
	}
	if file == "" {
		return nil, nil
	}

	communities, err := r.readCover(ctx, projection, file, flag == "--initial")
	if err != nil {
		return nil, err
	}
	if communities.CommunityCount() == 0 {
		return nil, fmt.Errorf("%s %s is empty; it must hold one community a line", flag, file)
	}
	return communities, nil
}

// readPropertyCover makes a community of the nodes that share each value of a property.
func (r *run) readPropertyCover(
	ctx context.Context, projection *adapter.Projection, flag, property string,
) (*cover.Cover, error) {
	const strength, minSize = 1, 1
	var builder cover.Builder
	add := func(u uint32, group int64) { builder.Add(u, group, strength) }
	if err := r.db.Groups(ctx, projection, flag, property, add); err != nil {
		return nil, err
	}

	communities := builder.Build(len(projection.Keys), minSize)
	if communities.CommunityCount() == 0 {
		return nil, fmt.Errorf("%s: no node of this graph has a value in %q; "+
			"name the property that holds their communities", flag, property)
	}
	return communities, nil
}

// readCover reads communities from a file that names the nodes by their keys. Where programs know the
// nodes by their element ids, it may use those too. isPartition says that each node is to have one community.
func (r *run) readCover(
	ctx context.Context, projection *adapter.Projection, path string, isPartition bool,
) (*cover.Cover, error) {
	nodes := edgefile.Nodes{Keys: projection.Keys, Labels: projection.NodeLabels}
	if projection.ElementIDs != nil {
		nodes.Keys = slices.Concat(nodes.Keys, projection.ElementIDs)
		nodes.Labels = slices.Concat(nodes.Labels, nodes.Labels)
	}
	options := edgefile.CoverOptions{Encoding: r.Source.Encoding, Skip: r.nonMembers(projection)}
	options.Partition = isPartition
	size := sizeOf(r.clustered(projection))
	options.Admit = func(bytes int64) error {
		r.fileBytes.reading = max(r.fileBytes.reading, bytes)
		return r.admitFile(size)
	}
	communities, warnings, err := nodes.ReadCover(ctx, path, options)
	r.warn(warnings...)
	if err != nil {
		return nil, err
	}

	r.fileBytes = fileBytes{kept: r.fileBytes.kept + coverBytes(communities)}
	if err := r.admitFile(size); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if projection.ElementIDs == nil {
		return communities, nil
	}
	n := len(projection.Keys)
	return renumbered(communities, n, func(name uint32) uint32 { return name % uint32(n) }), nil
}

// nonMembers returns the nodes that a file of communities may name, though they can be in none.
func (r *run) nonMembers(p *adapter.Projection) edgefile.Nodes {
	if p.Via == nil {
		return r.hubs
	}
	return edgefile.Nodes{
		Keys:   slices.Concat(p.Via.Keys, r.hubs.Keys),
		Labels: slices.Concat(slices.Repeat([]string{p.Via.Label}, len(p.Via.Keys)), r.hubs.Labels),
	}
}

// renumbered returns the cover of n nodes in which node number(u) has the memberships of node u of c.
func renumbered(c *cover.Cover, n int, number func(u uint32) uint32) *cover.Cover {
	var builder cover.Builder
	for u := range uint32(c.NodeCount()) {
		for _, m := range c.Of(u) {
			builder.Add(number(u), c.Label(m.Community), m.Coefficient)
		}
	}
	return builder.Build(n, 1)
}
