package job

import (
	"context"

	"github.com/venngraph/venn/config"
)

// Evaluation is the measures of a cover that came from a file.
type Evaluation struct {
	Description
	Warnings []string `json:"warnings"`
}

// Evaluate measures the cover in a file on the job's graph, and against the job's ground
// truth if it has one. It runs no algorithm.
func Evaluate(ctx context.Context, cfg config.Run, coverFile string) (_ Evaluation, err error) {
	ctx, finish := withTimeout(ctx, cfg.Job.Timeout)
	defer finish(&err)

	cfg.Job.Algorithm = config.DefaultJob().Algorithm
	r, err := start(ctx, cfg, readGraph, coverFile)
	if err != nil {
		return Evaluation{}, err
	}
	defer r.close(ctx)
	r.skipsAlgorithm = true

	projection, err := r.read(ctx)
	if err != nil {
		return Evaluation{}, err
	}
	communities, err := r.readCover(ctx, projection, coverFile, false)
	if err != nil {
		return Evaluation{}, err
	}
	if communities.CommunityCount() == 0 {
		r.warn(coverFile + " holds no community")
	}

	if err := r.measure(ctx, projection, communities); err != nil {
		return Evaluation{}, err
	}
	return Evaluation{Description: r.summary.Description, Warnings: r.summary.Warnings}, nil
}
