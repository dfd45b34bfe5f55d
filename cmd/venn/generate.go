package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/venngraph/venn/config"
	"github.com/venngraph/venn/internal/lfr"
	"github.com/venngraph/venn/internal/progress"
	"github.com/venngraph/venn/internal/render"
	"github.com/venngraph/venn/internal/usage"
	"github.com/venngraph/venn/job"
)

func generateCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "generate", Short: "Make a graph with known, overlapping communities",
		Long:    "Make an LFR benchmark graph, as edges.tsv, truth.txt and about.json in a folder.\n\nThe same flags give the same files.",
		Example: "  venn generate --output lfr --nodes 5000 --mixing 0.4\n  venn stats --file lfr/edges.tsv --truth lfr/truth.txt"}
	p, f := lfr.Defaults(), cmd.Flags()
	folder := f.StringP("output", "o", ".", "the `folder` to write into")
	replace := f.Bool("replace", false, "replace those files if they are there")
	f.IntVar(&p.Nodes, "nodes", p.Nodes, "the `number` of nodes")
	f.Float64Var(&p.Degree, "degree", p.Degree, "the `mean` degree, or in-degree if directed")
	f.IntVar(&p.MaxDegree, "max-degree", 0, "the largest `degree`; by default 10/3 of the mean")
	f.Float64Var(&p.Mixing, "mixing", p.Mixing, "the `share` of a node's edges that leave its communities")
	f.IntVar(&p.MinCommunity, "min-community", 0, "the least `size` of a community; by default a fifth of the largest")
	f.IntVar(&p.MaxCommunity, "max-community", 0, "the largest `size` of a community; by default twice the largest degree")
	f.IntVar(&p.Overlapping, "overlapping", 0, "the `number` of nodes in several communities; by default a tenth of them")
	f.IntVar(&p.Memberships, "memberships", p.Memberships, "the `number` of communities of each of those")
	f.BoolVar(&p.Directed, "directed", false, "give edges a direction")
	f.BoolVar(&p.Weighted, "weighted", false, "give edges a weight")
	f.Float64Var(&p.WeightMixing, "weight-mixing", 0, "the `share` of a node's weight that leaves its communities; by default as --mixing; implies --weighted")
	f.Float64Var(&p.WeightExponent, "weight-exponent", p.WeightExponent, "a node's strength is its degree to this `power`; implies --weighted")
	f.Float64Var(&p.DegreeExponent, "degree-exponent", p.DegreeExponent, "the `power` by which large degrees get rarer")
	f.Float64Var(&p.SizeExponent, "size-exponent", p.SizeExponent, "the `power` by which large communities get rarer")
	f.Int64Var(&p.Seed, "seed", p.Seed, "the same `number` gives the same graph")
	form := formatFlag(cmd, "table", "json")
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		p = followDefaults(p, f.Changed)
		if err := p.Check(); err != nil {
			return err
		}
		if limit := job.MemoryLimit(config.Job{}); p.Memory() > float64(limit) {
			return fmt.Errorf("a graph of %.3g edges needs about %.1f GiB of memory, and there is %s; lower --nodes or --degree", p.EdgeCount(), p.Memory()/(1<<30), limit)
		}
		for _, name := range lfr.Files() {
			if _, err := os.Lstat(filepath.Join(*folder, name)); err == nil && !*replace {
				return usage.Errorf("%s is there already; choose another --output, or give --replace", filepath.Join(*folder, name))
			}
		}
		phase := progress.Start(cmd.Context(), "making the graph", 0)
		g, err := lfr.Generate(cmd.Context(), p)
		if phase.End(); err != nil {
			return err
		}
		about, err := g.Save(*folder, p)
		if err != nil {
			return fmt.Errorf("cannot write the graph; choose another --output: %w", err)
		}
		warn(cmd.Context(), about.Warnings)
		return show(form, about, func(w io.Writer, a lfr.About) error { return render.Generated(w, *folder, a) })
	}
	return cmd
}

// followDefaults fills in the flags whose defaults depend on others.
func followDefaults(p lfr.Params, given func(flag string) bool) lfr.Params {
	follow := func(flag string, value *int, otherwise int) {
		if !given(flag) {
			*value = otherwise
		}
	}
	roof := float64(p.Nodes) / 5
	if given("max-community") && p.Mixing < 1 {
		roof = min(roof, float64(p.MaxCommunity-1)/(1-p.Mixing))
	}
	follow("max-degree", &p.MaxDegree, max(min(int(max(min(p.Degree*10/3, roof), p.Degree+1)), p.Nodes-1), 1))
	follow("max-community", &p.MaxCommunity, min(max(min(2*p.MaxDegree, p.Nodes/4), p.MaxDegree+1, p.MinCommunity), p.Nodes))
	follow("min-community", &p.MinCommunity, max(p.MaxCommunity/5, 2))
	follow("overlapping", &p.Overlapping, p.Nodes/10*min(max(p.Memberships-1, 0), 1))
	if p.Weighted = p.Weighted || given("weight-mixing") || given("weight-exponent"); !given("weight-mixing") {
		p.WeightMixing = p.Mixing
	}
	return p
}
