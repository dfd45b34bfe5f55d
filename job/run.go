package job

import (
	"context"
	"slices"
	"time"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/config"
	"github.com/venngraph/venn/edgefile"
	"github.com/venngraph/venn/engine"
	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/internal/supervise"
	"github.com/venngraph/venn/internal/textfile"
	"github.com/venngraph/venn/internal/usage"
	"github.com/venngraph/venn/job/internal/via"
	"github.com/venngraph/venn/writeback"
)

// stdin is the path that stands for standard input.
const stdin = "-"

// access says what a run does with the database, besides reading a graph from it.
type access int

const (
	readGraph   access = iota // nothing more
	locateNodes               // it finds the stored node of each key
	writeResult               // it finds the stored nodes, and writes memberships to them
	readStored                // it has no source, and reads the result that the job stored
)

// run is the state of one call of an entry point. It is not safe for concurrent use.
type run struct {
	config.Job
	access access
	db     *adapter.DB // nil if only a file is read

	algorithm engine.Algorithm
	params    engine.Params
	// skipsAlgorithm leaves the algorithm out of the memory estimate, for a run that only reads the graph.
	skipsAlgorithm bool
	// reserve, if not nil, takes the run's memory from a budget that a service shares among its runs.
	reserve   func(bytes int64) error
	fileBytes fileBytes

	// writer is set during a write. It reads the stored result beside the graph.
	writer *writeback.Writer

	initial *cover.Cover // the partition to begin with, or nil
	truth   *cover.Cover // the ground truth, or nil

	// hubs has those of the nodes that MaxDegree has left out whose keys are known.
	hubs edgefile.Nodes

	forPeople bool // see config.Run

	// These are set once the graph is read, if it has via nodes.
	plan     *via.Plan
	via      *ViaSummary
	viaBytes viaBytes

	summary Summary // filled in as the run goes on
	// storedSummary is the JSON that was stored with the result, if the run starts as Unchanged.
	storedSummary []byte
}

// start checks the job, and connects if the run needs a database. otherFiles are
// files that the caller will read, besides the job's. The caller must close the run.
func start(ctx context.Context, cfg config.Run, access access, otherFiles ...string) (*run, error) {
	r := &run{Job: cfg.Job, access: access, forPeople: cfg.ForPeople, reserve: supervise.From(ctx).Reserve}
	if err := r.Check(); err != nil {
		return nil, err
	}
	if err := r.checkSource(); err != nil {
		return nil, err
	}
	if err := r.checkFiles(otherFiles); err != nil {
		return nil, err
	}
	if access == writeResult {
		if err := r.CheckWrite(); err != nil {
			return nil, err
		}
	}

	var err error
	r.algorithm, r.params, err = r.Algorithm.Resolve()
	if err != nil {
		return nil, err
	}
	r.MaxMemory = MemoryLimit(cfg.Job)
	r.summary = Summary{
		Job:       r.Name,
		Algorithm: r.algorithm.Name,
		Params:    r.params,
		Seed:      r.Algorithm.Seed,
		Warnings:  []string{}, // a list in JSON, never null
	}

	if r.needsStoredNodes() || r.Source.File == "" {
		r.db, err = adapter.Connect(ctx, cfg.Neo4j, r.Name)
		if err != nil {
			return nil, err
		}
	}
	if err := r.checkCaptions(ctx); err != nil { // Find a misspelt property before the work, not after.
		r.close(ctx)
		return nil, err
	}
	return r, nil
}

// checkSource returns a usage error if the settings of the source do not fit together.
func (r *run) checkSource() error {
	job := r.Job
	if r.access == readStored {
		// The stored result will supply the labels. The other settings must suit a source by label.
		job.Source.Labels = config.Names{"stored"}
	}
	if hasCaptions(r.Source) && r.Source.File != "" && len(r.Source.Labels) == 0 {
		return usage.Errorf("--caption is a property of stored nodes; " +
			"set --label and --key to say which the file names, or choose an attribute of the file with --node-name")
	}
	return job.CheckSource(r.needsStoredNodes())
}

// checkFiles finds a missing file before the graph is read, which can take minutes.
func (r *run) checkFiles(otherFiles []string) error {
	paths := append(r.inputFiles(), otherFiles...)
	if first := slices.Index(paths, stdin); first >= 0 && slices.Contains(paths[first+1:], stdin) {
		return usage.Errorf("- is given twice, and standard input can be read only once; put one of them in a file")
	}
	for _, path := range paths[1:] { // The graph's own file is read first anyway.
		if path == "" {
			continue
		}
		if err := textfile.Exists(path); err != nil {
			return err
		}
	}
	return nil
}

// inputFiles returns the paths of the graph, the initial partition and the ground truth, in
// that order. A path is empty if the job has no such file.
func (r *run) inputFiles() []string {
	return []string{r.Source.File, r.Algorithm.Initial, r.Truth}
}

// needsStoredNodes reports whether the run must know the stored node of each key, even if
// the graph comes from a file.
func (r *run) needsStoredNodes() bool {
	readsProperty := r.Algorithm.InitialProperty != "" || r.TruthProperty != "" || hasCaptions(r.Source)
	return r.access == writeResult || r.access == locateNodes || readsProperty
}

func (r *run) close(ctx context.Context) {
	if r.db != nil {
		r.db.Close(ctx)
	}
}

func (r *run) warn(warnings ...string) {
	r.summary.Warnings = append(r.summary.Warnings, warnings...)
}

// startTimer adds to millis the milliseconds that pass until stop is called.
func startTimer(millis *int64) (stop func()) {
	began := time.Now()
	return func() { *millis += time.Since(began).Milliseconds() }
}
