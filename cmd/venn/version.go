package main

import (
	"cmp"
	"fmt"
	"regexp"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/venngraph/venn/writeback"
)

// release is set by the linker in a packaged build.
var release string

func buildInfo() *debug.BuildInfo {
	info, _ := debug.ReadBuildInfo()
	return cmp.Or(info, &debug.BuildInfo{})
}

func version() string { return cmp.Or(release, buildInfo().Main.Version, "(devel)") }

// commit comes from the checkout, or else from the version of a module that is no
// release. Go records none for a tagged module, or under go run.
func commit(info *debug.BuildInfo) string {
	settings := map[string]string{}
	for _, s := range info.Settings {
		settings[s.Key] = s.Value
	}
	if settings["vcs.modified"] == "true" {
		return fmt.Sprintf("%.12s with changes", settings["vcs.revision"])
	}
	return fmt.Sprintf("%.12s", cmp.Or(settings["vcs.revision"], regexp.MustCompile(`\b[0-9a-f]{12}$`).FindString(info.Main.Version), "unknown"))
}

func versionLine() string {
	return fmt.Sprintf("venn %s, commit %s, stored format %d, %s %s/%s\n", version(), commit(buildInfo()), writeback.FormatVersion, runtime.Version(), runtime.GOOS, runtime.GOARCH)
}

func versionCommand() *cobra.Command {
	return &cobra.Command{Use: "version", Short: "Print the version and the commit", RunE: func(*cobra.Command, []string) error {
		_, err := fmt.Print(versionLine())
		return err
	}}
}
