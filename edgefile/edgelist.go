package edgefile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/venngraph/venn/edgefile/internal/cell"
	"github.com/venngraph/venn/edgefile/internal/columns"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/progress"
	"github.com/venngraph/venn/internal/textfile"
	"github.com/venngraph/venn/internal/usage"
)

// edgeList is the edgeSource for a file with one edge a line.
type edgeList struct {
	table
	layout
	lineSource
	fields   []string  // a buffer for the fields of the current row
	nodeRows *nodeRows // nil unless the file lists its nodes too
	nodeKeys []graph.Key
}

// openEdgeList detects the layout of a file from its first rows.
func openEdgeList(ctx context.Context, f *textfile.File, opt Options, policy weightPolicy) (*edgeList, error) {
	s := readSample(f)
	if err := f.Err(); err != nil {
		return nil, err
	}
	detected, err := detectLayout(f, s, opt)
	if err != nil {
		return nil, err
	}

	e := &edgeList{table: newTable(detected.Layout, f.Head(), opt), layout: detected, lineSource: lineSource{file: f}}
	e.errorAt = func(number int, err error) error { return f.Errorf(number, "%w", err) }
	e.pending = slices.DeleteFunc(s.lines, detected.skips)
	if e.nodeRows, err = newNodeRows(e.Header, opt.NodeName); err != nil {
		return nil, usage.Errorf("%w", err)
	}
	if e.nodeRows == nil && opt.NodeName != "" {
		return nil, errNodeNameInTable
	}

	for _, note := range slices.Concat([]string{fmt.Sprint("the file is ", detected)}, e.notes()) {
		progress.Log(ctx).Info(note)
	}
	if e.Warning != nil {
		opt.warn(ctx, e.errorAt(e.firstRow.number, e.Warning).Error())
	}

	hasWeights := e.Weight != columns.None
	if e.hasAttributes {
		hasWeights, e.Weight = e.allHaveWeights(s.rows), endColumns
		e.weightPlace = fmt.Sprintf("the attribute %q", opt.weightAttribute())
	}
	return e, e.settleWeights(ctx, policy, hasWeights)
}

var errNodeNameInTable = usage.Errorf("--node-name is for GML, GraphML, Pajek and APOC's CSV, " +
	"and this is an edge list; use --source-column and --target-column")

func (e *edgeList) eachEdge(ctx context.Context, visit edgeVisitor) error {
	e.file.ShareMemory = !e.generalOnly
	read := e.readAllRows
	if e.FirstRow != nil {
		read = e.readFirstRowLast
	}
	if err := read(ctx, visit); err != nil {
		return err
	}
	if err := e.finish(ctx); err != nil {
		return err
	}

	e.warnOfQuotedMark(ctx)
	e.nodeKeys = e.table.keys()
	return e.nameNodes(ctx)
}

func (e *edgeList) readAllRows(ctx context.Context, visit edgeVisitor) error {
	return cmp.Or(e.readRows(ctx, visit, e.parseNextRow), e.file.Err())
}

// parseNextRow parses lines up to the next that counts as a row, and adds its edge to the batch if it has one.
func (e *edgeList) parseNextRow() (found bool, err error) {
	for {
		l := e.nextLine()
		switch {
		case l.number == 0:
			return false, nil
		case !e.generalOnly && beginsWithName(l.text):
			err = e.parseRow(l)
		case !isRow(l.text):
			continue
		case hasCommentMark(l.text):
			err = e.checkComment(l.text)
		default:
			err = e.parseRow(l)
		}
		if err != nil {
			return false, e.errorAt(l.number, err)
		}
		return true, nil
	}
}

// parseRow adds the edge of a row to the batch. It skips a row that turns out to be a repeated header.
func (e *edgeList) parseRow(l line) error {
	text := l.text
	fields, err := e.splitRow(text)
	if err != nil {
		return err
	}
	if !e.hasEnds(fields) {
		return e.parseRowWithoutEnds(l, fields)
	}
	if e.Header != nil && e.repeatsHeader(fields) {
		return nil
	}
	if len(fields) > endColumns {
		if err := e.checkExtraFields(text, fields); err != nil {
			return err
		}
	}

	source, target := fields[e.Source], fields[e.Target]
	if e.generalOnly || e.mayChange(source) || e.mayChange(target) {
		source, target = e.name(source, text), e.name(target, text)
	}
	if source == "" || target == "" {
		e.addHalfRow(source, target, l.number)
		e.halfRowAdvice = "; if it is a name, put double quotes around it"
		return nil
	}

	weight := 1.0
	if e.opt.Rules.Weighted {
		weight, err = e.weightOf(fields)
		if err != nil {
			return err
		}
	}
	e.batch.add(source, target, weight, l.number)
	return nil
}

func (e *edgeList) keys() []graph.Key {
	return e.nodeKeys
}

// checkComment examines a row such as "#go,#rust", which begins with a comment mark. It is a comment if it cannot be an
// edge of this file, and otherwise it is ambiguous.
func (e *edgeList) checkComment(text string) error {
	fields := fieldsOf(text, e.separator)
	if e.numericNames || !e.hasEnds(fields) {
		return nil
	}
	return fmt.Errorf("%.*q could be a comment or an edge; "+
		"put a space after the mark of a comment, or quotes around a name", maxEcho, text)
}

// splitRow returns the fields of a row, which are valid until its next call. In a file with a header, a quoted value
// may continue on the following lines, as in a column of notes. The name of a node may not.
func (e *edgeList) splitRow(text string) (fields []string, err error) {
	if e.hasAttributes {
		return e.splitAttributeRow(text)
	}
	if !e.generalOnly {
		var plain bool
		if e.fields, plain = splitPlain(e.fields[:0], text, e.separator); plain {
			return e.fields, nil
		}
	}

	e.fields, err = splitFields(e.fields[:0], text, e.separator)
	if err == nil || e.Header == nil {
		return e.fields, err
	}

	fields, err = splitMultiline(text, e.separator, e.nextLine)
	if len(fields) > max(e.Source, e.Target) && (hasLineBreak(fields[e.Source]) || hasLineBreak(fields[e.Target])) {
		return nil, errUnclosedQuote
	}
	return fields, err
}

// hasEnds reports whether a row has both a source and a target.
func (e *edgeList) hasEnds(fields []string) bool {
	return len(fields) > max(e.Source, e.Target) && fields[e.Source] != "" && fields[e.Target] != ""
}

// repeatsHeader reports whether a row is the header again, as it is in files that were concatenated.
func (e *edgeList) repeatsHeader(fields []string) bool {
	return len(e.Header) > max(e.Source, e.Target) &&
		fields[e.Source] == e.Header[e.Source] && fields[e.Target] == e.Header[e.Target] && !e.hasNumberedTitles()
}

// hasNumberedTitles reports whether the titles of the ends are numbers above numbers, so that they are an edge too.
func (e *edgeList) hasNumberedTitles() bool {
	return e.numericNames && cell.IsNumber(e.Header[e.Source]) && cell.IsNumber(e.Header[e.Target])
}

// checkExtraFields refuses a row whose extra fields suggest that a name holds the separator and has no quotes.
func (e *edgeList) checkExtraFields(text string, fields []string) error {
	if e.Header != nil {
		if len(fields) > len(e.Header) {
			return fmt.Errorf("%.*q has %d columns and the header has %d; put quotes around a value that holds %s",
				maxEcho, text, len(fields), len(e.Header), separatorNames[e.separator])
		}
		return nil
	}
	if e.hasAttributes {
		return nil
	}
	if e.Width > 0 && len(fields) > e.Width {
		return fmt.Errorf("%.*q has %d columns and the first rows have %d; write one edge a line, "+
			"with quotes around a value that holds %s",
			maxEcho, text, len(fields), e.Width, separatorNames[e.separator])
	}

	// In a weighted file, a word in place of the weight gets an error of its own.
	if e.separator != spaces || e.opt.Rules.Weighted {
		return nil
	}
	// In a bipartite file, the sources may be numbers while the targets are not.
	namesMayHoldSpaces := !e.numericNames || (e.opt.Bipartite && !cell.IsNumber(fields[e.Target]))
	isValue := func(field string) bool { return cell.IsNumber(field) || cell.IsMissing(field) }
	afterEnds := fields[max(e.Source, e.Target)+1:]
	if namesMayHoldSpaces && !cell.All(afterEnds, isValue) && !e.opt.choice().HasEnds() {
		return fmt.Errorf("%.*q has words after the target; "+
			"put quotes around names that hold spaces, or separate them with tabs", maxEcho, text)
	}
	return nil
}

// weightOf returns the weight of a row, or the default weight if the row has none.
func (e *edgeList) weightOf(fields []string) (float64, error) {
	if e.Weight >= len(fields) || fields[e.Weight] == "" || cell.IsMissing(fields[e.Weight]) {
		return e.missingWeight()
	}
	if e.mayHaveSplitWeight(fields) {
		return 0, fmt.Errorf("%w %d", errSplitWeight, e.Weight+1)
	}

	field := fields[e.Weight]
	if e.extraQuotes {
		field, _ = cell.CutQuotes(field)
	}
	return parseWeight(field, e.decimalComma)
}

var errSplitWeight = errors.New("the last two columns could be one weight with a decimal comma; " +
	"write it with a point, or confirm the column with --weight")

// mayHaveSplitWeight reports whether a row is like "a,b,1,5", where nothing says whether the weight is 1 or 1.5.
func (e *edgeList) mayHaveSplitWeight(fields []string) bool {
	if e.separator != ',' || e.Header != nil || e.opt.WeightColumn != "" {
		return false
	}
	afterEnds := fields[e.Weight:]
	return len(afterEnds) == 2 && cell.IsNumber(afterEnds[0]+","+afterEnds[1])
}
