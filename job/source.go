package job

import (
	"context"
	"slices"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/config"
	"github.com/venngraph/venn/edgefile"
	"github.com/venngraph/venn/internal/collector"
	"github.com/venngraph/venn/internal/parallel"
)

// defaultWeightProperty holds the weights of a weighted source that names no property.
const defaultWeightProperty = "weight"

// read loads the graph from its file or from the database, and then any ground truth and
// initial partition. It stops as soon as the graph is known to need too much memory.
func (r *run) read(ctx context.Context) (*adapter.Projection, error) {
	defer startTimer(&r.summary.ReadMillis)()

	projection, err := r.project(ctx)
	if err != nil {
		return nil, err
	}

	// A file, or a query that returns values, gives names and no ids of stored nodes.
	hasOnlyNames := projection.IDs == nil && len(projection.Keys) > 0
	if hasOnlyNames && r.needsStoredNodes() {
		if err := r.db.LocateIn(ctx, projection, r.databaseSource()); err != nil {
			return nil, err
		}
	}
	if err := r.shape(ctx, projection); err != nil {
		return nil, err
	}

	if err := r.readKnownCommunities(ctx, projection); err != nil {
		return nil, err
	}
	collector.Release()
	return projection, nil
}

// shape turns the graph as it was read into the one to cluster.
func (r *run) shape(ctx context.Context, projection *adapter.Projection) error {
	r.warn(projection.Warnings...)
	if err := r.leaveOutHubs(ctx, projection); err != nil {
		return err
	}
	return r.planVia(ctx, projection)
}

// project returns the graph of the source in one form, wherever it comes from.
func (r *run) project(ctx context.Context) (*adapter.Projection, error) {
	if r.Source.File == "" {
		source := r.databaseSource()
		source.AdmitSize = r.admitSize
		if r.writer != nil {
			r.readStoredBeside(&source)
		}
		r.db.OpenConnections(ctx)
		return r.db.Project(ctx, source)
	}

	options := fileOptions(r.Source)
	options.Warn = func(warning string) { r.warn(warning) }
	options.Workers = parallel.Workers(r.Algorithm.Workers)
	r.limitReading(&options)
	g, err := edgefile.Read(ctx, r.Source.File, options)
	if err != nil {
		return nil, err
	}
	lookalikes := edgefile.Nodes{Keys: g.Keys, Labels: g.NodeLabels}.Lookalikes()
	projection := &adapter.Projection{Keyed: *g, Warnings: lookalikes}
	if hasViaColumn(r.Source) {
		err = r.setViaColumnAside(ctx, projection)
	}
	return projection, err
}

// readStoredBeside has the read of a source start that of the stored result, as soon as there is known to
// be memory for both. With labels that is at the first check, and with a query only when it has ended.
func (r *run) readStoredBeside(source *adapter.Source) {
	source.OnNodes = func(ids []int64) {
		r.writer.ReadAhead()
		r.writer.ReadAheadOn(ids)
	}
	if source.Query != "" {
		return
	}
	source.AdmitSize = func(size adapter.Size) error {
		err := r.admitSize(size)
		if err == nil {
			r.writer.ReadAhead()
		}
		return err
	}
}

// fileOptions translates a source for the reader of files.
func fileOptions(s config.Source) edgefile.Options {
	viaTitle := ""
	if len(s.Via) > 0 && !slices.Contains(untitledColumns[:], s.Via[0]) {
		viaTitle = s.Via[0]
	}
	return edgefile.Options{
		Rules: s.Rules(),
		// Only an explicit false overrules a file that says it is directed or weighted.
		Undirected:    s.Directed != nil && !*s.Directed,
		Unweighted:    s.Weighted != nil && !*s.Weighted,
		Encoding:      s.Encoding,
		SourceColumn:  s.SourceColumn,
		TargetColumn:  s.TargetColumn,
		NoHeader:      s.NoHeader,
		WeightColumn:  s.Weight,
		Bipartite:     s.Bipartite || hasViaColumn(s),
		Title:         viaTitle,
		NodeName:      s.NodeName,
		DefaultWeight: s.DefaultWeight,
	}
}

// databaseSource translates the run's source for the reader of Neo4j.
func (r *run) databaseSource() adapter.Source {
	s := r.Source
	if s.Rules().Weighted && s.Weight == "" {
		s.Weight = defaultWeightProperty
	}
	return adapter.Source{
		Labels:        s.Labels,
		Types:         s.Types,
		Query:         s.Query,
		Params:        s.Params,
		Key:           s.Key,
		Keys:          s.Keys,
		ExcludeLabels: s.ExcludeLabels,
		ExcludeTypes:  s.ExcludeTypes,
		Via:           s.Via,
		NeedsVia:      s.NeedsVia(),
		MaxDegree:     s.MaxDegree,
		TypeWeights:   s.TypeWeights,
		Rules:         s.Rules(),
		Weight:        s.Weight,
		DefaultWeight: s.DefaultWeight,
		// A write that accepts an empty graph also accepts names that the database never had.
		Lenient: r.access == writeResult && r.Write.AllowEmpty,
	}
}
