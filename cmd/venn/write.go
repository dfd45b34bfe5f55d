package main

// This file has the commands that change a database, and the one that lists what they left there.

import (
	"context"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/venngraph/venn/cmd/venn/internal/render"
	"github.com/venngraph/venn/config"
	"github.com/venngraph/venn/internal/usage"
	"github.com/venngraph/venn/job"
	"github.com/venngraph/venn/writeback"
)

func writeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "write",
		Short: "Find communities and write them to Neo4j",
		Long: `Find communities and write them to Neo4j.

Choose the graph with --label and --type, with --query, or with --file. Every
other flag is optional, except that a file needs --label to say which nodes in
Neo4j it names.

The result is stored under the name of a job. Running the same job again keeps
the ids of the communities, and writes only what has changed.`,
		Example: `  venn write --label Person --type KNOWS --key id
  venn write --config venn.yaml --job circles --dry-run
  venn write --label Person --via Movie --type ACTED_IN`,
	}
	addGraphFlags(cmd)
	config.AlgorithmFlags(cmd.Flags())
	config.TruthFlags(cmd.Flags())
	config.WriteFlags(cmd.Flags())
	format := addFormatFlag(cmd, formatTable, formatJSON)

	return withConfig(cmd, func(ctx context.Context, cfg config.Run) error {
		result, err := job.Write(ctx, cfg)
		if err != nil {
			return err
		}
		logWarnings(ctx, result.Summary.Warnings)
		return printResult(format, result.Summary, render.Summary)
	})
}

func statusCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "status",
		Short: "List the jobs in a database: what each wrote, and when",
	}
	name := cmd.Flags().String("job", "", "list only the job with this `name`")
	format := addFormatFlag(cmd, formatTable, formatJSON)

	return withConfig(cmd, func(ctx context.Context, cfg config.Run) error {
		jobs, err := job.Status(ctx, cfg)
		if err != nil {
			return err
		}
		if *name != "" {
			jobs = slices.DeleteFunc(jobs, func(j writeback.Record) bool { return j.Name != *name })
			if len(jobs) == 0 {
				return usage.Errorf("this database has no job %q; leave out --job to list them all", *name)
			}
		}
		return printResult(format, jobs, render.Status)
	})
}

// cleanResult is the output of venn clean. Its JSON fields are named like those in the summary of a write.
type cleanResult struct {
	Job          string            `json:"job"`
	NodesChanged int               `json:"nodesChanged"`
	Changes      writeback.Changes `json:"changes"`
	DryRun       bool              `json:"dryRun,omitempty"`
	Warnings     []string          `json:"warnings"` // never nil, so that JSON has a list
}

func cleanCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "clean",
		Short:   "Remove everything that one job wrote",
		Example: "  venn clean --job circles --dry-run",
	}
	config.JobFlag(cmd.Flags())
	config.LeaseFlags(cmd.Flags())
	format := addFormatFlag(cmd, formatTable, formatJSON)

	return withConfig(cmd, func(ctx context.Context, cfg config.Run) error {
		changes, err := job.Clean(ctx, cfg)
		if err != nil {
			return err
		}
		logWarnings(ctx, changes.Warnings)

		result := cleanResult{
			Job:          cfg.Job.Name,
			NodesChanged: changes.Nodes,
			Changes:      changes,
			DryRun:       cfg.Job.Write.DryRun,
			Warnings:     append([]string{}, changes.Warnings...),
		}
		return printResult(format, result, func(w io.Writer, r cleanResult) error {
			return render.Cleaned(w, r.Job, r.Changes, r.DryRun)
		})
	})
}

func importCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "import FILE",
		Short: "Load a graph from a file into Neo4j",
		Long: `Load a graph from a file into Neo4j, as (:Node {id})-[:LINK {weight}]->(:Node).

FILE is an edge list, or in Parquet, GML, GraphML, Pajek or Matrix Market
format. Node names are stored as integers if all of them are plain integers,
and otherwise as text. Weights are stored if the file has them. Importing the
same file again adds nothing.`,
		Example: `  venn import edges.tsv.gz
  venn import knows.csv --label Person --type KNOWS --key name`,
		Args: argumentCount(1, 1),
	}
	label := cmd.Flags().String("label", "Node", "the `label` to give the nodes")
	relType := cmd.Flags().String("type", "LINK", "the `type` to give the relationships")
	key := cmd.Flags().String("key", "id", "the `property` to store a node's name in")
	config.FileFlags(cmd.Flags())
	format := addFormatFlag(cmd, formatTable, formatJSON)

	return withConfig(cmd, func(ctx context.Context, cfg config.Run) error {
		source := &cfg.Job.Source
		source.File = cmd.Flags().Arg(0)
		source.Labels = config.Names{*label}
		source.Types = config.Names{*relType}
		source.Key = *key

		imported, err := job.Import(ctx, cfg)
		if err != nil {
			return err
		}
		logWarnings(ctx, imported.Warnings)
		return printResult(format, imported, render.Imported)
	})
}
