package main

import (
	"context"
	"os"

	"github.com/spf13/cobra"

	"github.com/venngraph/venn/config"
	"github.com/venngraph/venn/edgefile"
	"github.com/venngraph/venn/internal/render"
	"github.com/venngraph/venn/internal/textfile"
	"github.com/venngraph/venn/job"
)

// graphCommand returns a command that reads a graph.
func graphCommand(name, short, example string) *cobra.Command {
	cmd := &cobra.Command{Use: name, Short: short, Example: example}
	config.DetectFlags(cmd.Flags())
	config.JobFlag(cmd.Flags())
	return cmd
}

func streamCommand() *cobra.Command {
	cmd := graphCommand("stream", "Find communities and print each node's memberships",
		"  venn stream --label Person --type KNOWS --key name --format csv\n  venn stream --file edges.tsv --weighted --format cover")
	form := formatFlag(cmd, "table", "csv", "jsonl", "cover")
	return withConfig(cmd, func(ctx context.Context, cfg config.Run) error {
		result, err := job.Detect(ctx, cfg)
		if err != nil {
			return err
		}
		warn(ctx, result.Summary.Warnings)
		keys := result.Graph.Keys
		if isTerminal(os.Stdout) {
			for u := range keys {
				keys[u].Text = render.Safe(keys[u].Text)
			}
		}
		switch form.chosen {
		case "csv":
			return edgefile.WriteCSV(os.Stdout, result.Cover, keys)
		case "jsonl":
			return edgefile.WriteJSONL(os.Stdout, result.Cover, keys)
		case "cover":
			return edgefile.WriteCover(os.Stdout, result.Cover, keys)
		}
		return render.Memberships(os.Stdout, result)
	})
}

func statsCommand() *cobra.Command {
	cmd := graphCommand("stats", "Find communities and print a summary",
		"  venn stats --label Person --type KNOWS\n  venn stats --file edges.tsv --truth truth.txt --format json")
	form := formatFlag(cmd, "table", "json")
	truth := cmd.Flags().String("truth", "", "a `file` of known communities, one a line, to score the result against")
	return withConfig(cmd, func(ctx context.Context, cfg config.Run) error {
		if *truth != "" {
			if err := textfile.Exists(*truth); err != nil { // before the work, not after
				return err
			}
		}
		result, err := job.Detect(ctx, cfg)
		if err == nil && *truth != "" {
			err = result.Score(ctx, *truth)
		}
		if err != nil {
			return err
		}
		warn(ctx, result.Summary.Warnings)
		return show(form, result.Summary, render.Summary)
	})
}

func estimateCommand() *cobra.Command {
	cmd := graphCommand("estimate", "Count a graph and say how much memory it needs", "  venn estimate --label Person --type KNOWS")
	form := formatFlag(cmd, "table", "json")
	return withConfig(cmd, func(ctx context.Context, cfg config.Run) error {
		estimation, err := job.Estimate(ctx, cfg)
		if err != nil {
			return err
		}
		return show(form, estimation, render.Estimation)
	})
}
