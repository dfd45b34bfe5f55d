package edgefile

import (
	"context"
	"fmt"

	"github.com/venngraph/venn/edgefile/internal/columns"
	"github.com/venngraph/venn/edgefile/internal/parquetfile"
	"github.com/venngraph/venn/internal/progress"
	"github.com/venngraph/venn/internal/usage"
)

// parquetTable is the edgeSource for a Parquet file with one edge a row.
type parquetTable struct {
	table
	columns.Layout
	file *parquetfile.Table
}

// withParquet is withSource for a Parquet file, or a folder of them.
func withParquet(ctx context.Context, path string, opt Options, policy weightPolicy, use func(edgeSource) error) error {
	switch {
	case opt.NodeName != "":
		return errNodeNameInTable
	case opt.NoHeader:
		return usage.Errorf("the file is Parquet, whose columns always have names; leave out --no-header")
	}

	f, err := parquetfile.Open(path, opt.AdmitText)
	if err != nil {
		return err
	}
	defer f.Close()

	source, err := newParquetTable(ctx, f, path, opt, policy)
	if err != nil {
		return err
	}
	return use(source)
}

// newParquetTable chooses the columns of a file as openEdgeList does.
func newParquetTable(
	ctx context.Context, f *parquetfile.Table, path string, opt Options, policy weightPolicy,
) (*parquetTable, error) {
	rows, err := f.Sample(ctx, evidenceLines)
	if err != nil {
		return nil, err
	}
	sample := columns.Table{Rows: append([][]string{f.Titles()}, rows...), Titled: true}
	detected, err := columns.Decide(sample, opt.choice())
	if err != nil {
		return nil, markUsage(fmt.Errorf("%s: %w", path, err))
	}
	progress.Log(ctx).Info(fmt.Sprintf("the file is Parquet, source in %s, target in %s",
		describeColumn(detected.Header, detected.Source), describeColumn(detected.Header, detected.Target)))

	p := &parquetTable{table: newTable(detected, "", opt), Layout: detected, file: f}
	p.errorAt = func(row int, err error) error { return fmt.Errorf("%s, row %d: %w", path, row, err) }
	return p, p.settleWeights(ctx, policy, p.Weight != columns.None)
}

func (p *parquetTable) eachEdge(ctx context.Context, visit edgeVisitor) error {
	wanted := []int{p.Source, p.Target}
	if p.opt.Rules.Weighted {
		wanted = append(wanted, p.Weight)
	}
	rows := p.file.Rows(wanted)
	defer rows.Close()

	err := p.readRows(ctx, visit, func() (more bool, err error) {
		fields, err := rows.Next()
		if fields == nil {
			return false, err
		}
		number := int(p.rows) + 1
		if err := p.parseRow(fields, number); err != nil {
			return false, p.errorAt(number, err)
		}
		return true, nil
	})
	if err != nil {
		return err
	}
	return p.finish(ctx)
}

// parseRow adds the edge of a row to the batch. The row has the source, the target and any weight.
func (p *parquetTable) parseRow(fields []string, number int) (err error) {
	source, target := fields[0], fields[1]
	if source == "" || target == "" {
		p.addHalfRow(source, target, number)
		return nil
	}

	weight := 1.0
	switch {
	case !p.opt.Rules.Weighted:
	case fields[endColumns] == "":
		weight, err = p.missingWeight()
	default:
		weight, err = parseWeight(fields[endColumns], false)
	}
	if err == nil {
		p.batch.add(source, target, weight, number)
	}
	return err
}
