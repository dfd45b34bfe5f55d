package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/venngraph/venn/cmd/venn/internal/configdoc"
	"github.com/venngraph/venn/cmd/venn/internal/render"
	"github.com/venngraph/venn/config"
	"github.com/venngraph/venn/internal/progress"
	"github.com/venngraph/venn/internal/usage"
)

const defaultConfigPath = "venn.yaml"

func configCommand() *cobra.Command {
	return parentCommand("config", "Write or check a configuration file",
		configInitCommand(), configCheckCommand(), configSchemaCommand())
}

// configPath returns the configuration file that a command's argument or --config names, or else the default.
func configPath(cmd *cobra.Command) string {
	fromFlag, _ := cmd.Flags().GetString("config")
	return cmp.Or(cmd.Flags().Arg(0), fromFlag, defaultConfigPath)
}

func configInitCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "init [FILE]",
		Short: "Write a configuration file to start from",
		Long: `Write a configuration file to start from.

Venn connects to the database, and proposes a few jobs, the best first: over a
label's own relationships, through the nodes that members share, or over all
the types of a knowledge graph. No job reads stored communities, or writes under
a name that your data has. The file holds no password, and an existing file is
never overwritten.`,
		Args: argumentCount(0, 1),
	}
	output := cmd.Flags().String("output", "",
		"the `file` to write, or - for standard output; by default "+defaultConfigPath)

	initialise := func(ctx context.Context, cfg config.Run) error {
		text, jobCount, err := configdoc.Starter(ctx, cfg.Neo4j)
		if err != nil {
			return err
		}

		path := cmp.Or(*output, configPath(cmd))
		if path == standardOutput {
			_, err := fmt.Print(text)
			return err
		}
		if err := writeNewFile(path, text); err != nil {
			return err
		}
		progress.Log(ctx).Info(fmt.Sprintf(
			"wrote %s (jobs: %d); read it through, and then run `venn serve --config %s`", path, jobCount, path))
		return nil
	}

	// Here --config names the file to write, so it must not be loaded.
	withConfig(cmd, initialise, "config")
	cmd.Flags().Lookup("config").Usage = "the `file` to write; the same as --output"
	return cmd
}

// writeNewFile writes text to a file that must not exist yet.
func writeNewFile(path, text string) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	if errors.Is(err, fs.ErrExist) {
		return usage.Errorf("%s exists already, and was left alone; name another file with --output", path)
	}
	if err != nil {
		return fmt.Errorf("%w; name another file with --output", err)
	}
	_, err = file.WriteString(text)
	return errors.Join(err, file.Close())
}

func configCheckCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "check [FILE]",
		Short: "Check a configuration file without connecting, and list its jobs",
		Args:  argumentCount(0, 1),
	}
	addServiceFlags(cmd)

	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		// The service only warns of an obstacle, so that its other jobs can run. A check fails on one.
		path := configPath(cmd)
		cfg, loadErr := config.LoadService(path, cmd.Flags())
		if err := errors.Join(loadErr, errors.Join(cfg.Obstacles...)); err != nil {
			return err
		}
		logWarnings(cmd.Context(), cfg.Warnings)

		// A missing token is only a warning, since it may be set where the service runs.
		if err := cfg.Server.CheckExposure(); err != nil {
			progress.Log(cmd.Context()).Warn("venn serve would refuse to start here: " + err.Error())
		}

		if _, err := fmt.Println(render.Safe(path), "is valid"); err != nil {
			return err
		}
		return printSchedules(cfg)
	}
	return cmd
}

// printSchedules prints when each job of a service runs. It prints nothing if there is no job.
func printSchedules(cfg config.Service) error {
	if len(cfg.Jobs) == 0 {
		return nil
	}
	rows := [][]string{{"job", "algorithm", "schedule", "next run"}}
	for _, j := range cfg.Jobs {
		if j.Schedule == "" {
			rows = append(rows, []string{j.Name, j.Algorithm.Name, "on request"})
			continue
		}
		next := j.Next(time.Now()).Format("2006-01-02 15:04:05 MST")
		rows = append(rows, []string{j.Name, j.Algorithm.Name, j.Schedule, next})
	}
	return render.Table(os.Stdout, rows)
}

func configSchemaCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "schema",
		Short:   "Print the JSON Schema of the configuration file, for an editor",
		Example: "  venn config schema > venn.schema.json",
		RunE: func(*cobra.Command, []string) error {
			return render.JSON(os.Stdout, configdoc.Schema())
		},
	}
}
