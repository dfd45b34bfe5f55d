package main

import (
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/venngraph/venn/engine"
	"github.com/venngraph/venn/internal/render"
	"github.com/venngraph/venn/writeback"
)

func algorithmsCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "algorithms [NAME]", Short: "List the algorithms, or the parameters of one", Args: arguments(0, 1)}
	form := formatFlag(cmd, "table", "json")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		if len(args) == 0 {
			return show(form, engine.All(), render.Catalogue)
		}
		algorithm, err := engine.Lookup(args[0])
		if err != nil {
			return err
		}
		return show(form, algorithm, render.Algorithm)
	}
	return cmd
}

// version is the module's, which names the commit when it is no release.
func version() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}

func versionCommand() *cobra.Command {
	return &cobra.Command{Use: "version", Short: "Print the version", RunE: func(*cobra.Command, []string) error {
		_, err := fmt.Printf("venn %s, stored format %d, %s %s/%s\n", version(), writeback.FormatVersion, runtime.Version(), runtime.GOOS, runtime.GOARCH)
		return err
	}}
}
