package job

import (
	"context"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/config"
	"github.com/venngraph/venn/edgefile"
	"github.com/venngraph/venn/internal/usage"
)

// Imported describes the graph that Import loaded.
type Imported struct {
	NodeCount         int      `json:"nodeCount"`
	RelationshipCount int      `json:"relationshipCount"`
	TotalWeight       float64  `json:"totalWeight"`
	Merged            int64    `json:"merged"` // rows with the same source and target as another
	Weighted          bool     `json:"weighted"`
	Warnings          []string `json:"warnings"`
}

// Import loads the source's file into Neo4j, under its one label, its one type
// and its key. It reads the whole file first, so a bad line changes nothing.
func Import(ctx context.Context, cfg config.Run) (_ Imported, err error) {
	ctx, finish := withTimeout(ctx, cfg.Job.Timeout)
	defer finish(&err)

	source := cfg.Job.Source
	if len(source.Labels) != 1 || len(source.Types) != 1 || source.Key == "" {
		return Imported{}, usage.Errorf("an import takes one --label, one --type and a --key")
	}
	db, err := adapter.Connect(ctx, cfg.Neo4j, "import")
	if err != nil {
		return Imported{}, err
	}
	defer db.Close(ctx)
	if err := db.AwaitLeader(ctx); err != nil {
		return Imported{}, err
	}

	warnings := []string{}
	options := fileOptions(source)
	options.Warn = func(warning string) { warnings = append(warnings, warning) }
	list, err := edgefile.ReadList(ctx, source.File, options)
	if err != nil {
		return Imported{}, err
	}
	imported := Imported{
		NodeCount:         len(list.Keys),
		RelationshipCount: len(list.Edges),
		TotalWeight:       totalWeightOfList(list),
		Merged:            list.Parallel,
		Weighted:          list.Weighted,
		Warnings:          append(warnings, edgefile.Lookalikes(list.Keys)...),
	}
	return imported, db.Load(ctx, list, source.Labels[0], source.Key, source.Types[0])
}
