package main

import (
	"context"
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/venngraph/venn/config"
	"github.com/venngraph/venn/internal/progress"
	"github.com/venngraph/venn/internal/usage"
	"github.com/venngraph/venn/job"
	"github.com/venngraph/venn/report"
)

func reportCommand() *cobra.Command {
	var opt job.ReportOptions
	var output string
	cmd := graphCommand("report", "Write one HTML page that shows the communities", `  venn report --job circles --caption name
  venn report --label Person --type KNOWS --caption name --output people.html
  venn report --file edges.tsv`, config.AlgorithmFlags, func(f *pflag.FlagSet) {
		f.StringVarP(&output, "output", "o", "venn-report.html", "the `file` to write, or - for standard output")
		f.StringVar(&opt.Caption, "caption", "", "the `property` that names the nodes; by default their key")
		f.BoolVar(&opt.Stored, "stored", false, "show what the job stored even though a source is given, and take only the edges from that")
	})
	cmd.Long = cmd.Short + ".\n\nWith a source it finds them anew, and writes nothing to Neo4j. With none it shows\nwhat --job stored. The page works offline."
	return withConfig(cmd, func(ctx context.Context, cfg config.Run) error {
		if err := checkStored(cmd, opt); err != nil {
			return err
		}
		if output != "-" {
			if err := report.CheckPath(output); err != nil {
				return err
			}
		}
		content, err := job.Report(ctx, cfg, opt)
		if err != nil {
			return err
		}
		warn(ctx, content.Notes)
		page, err := report.Render(ctx, content)
		if err != nil {
			return err
		}
		if output == "-" {
			_, err = os.Stdout.Write(page)
		} else if err = report.Save(output, page); err == nil {
			progress.Log(ctx).Info("wrote " + output + "; open it in a browser")
		}
		return err
	})
}

// checkStored refuses the flags that a report of a stored result would ignore.
func checkStored(cmd *cobra.Command, opt job.ReportOptions) error {
	given := cmd.Flags().Changed
	if !opt.Stored && (given("label") || given("type") || given("query") || given("file") || given("config")) {
		return nil
	}
	for _, flag := range []string{"algorithm", "param", "seed", "min-size", "initial", "initial-property"} {
		if given(flag) {
			return usage.Errorf("--%s does not change a stored result; leave it out, or give a source without --stored", flag)
		}
	}
	return nil
}
