package edgefile

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/progress"
	"github.com/venngraph/venn/internal/textfile"
	"github.com/venngraph/venn/internal/usage"
)

const (
	maxEdgeLine = 1 << 20
	// checkEvery is the number of lines between looks at the context and at memory.
	checkEvery = 1 << 14
)

// scanner yields the edges of an edge list.
type scanner struct {
	*textfile.File
	layout
	opt     Options
	pending []line // lines read while detecting the layout
	fields  []string
	numbers map[string]uint32
	met     []graph.Key
}

func openScanner(ctx context.Context, f *textfile.File, opt Options, keepWeights bool) (_ *scanner, err error) {
	if opt.NodeName != "" {
		return nil, usage.Errorf("--node-name is for GML, GraphML and Pajek, and this is an edge list; use --source-column and --target-column")
	}
	s := &scanner{File: f, opt: opt, numbers: map[string]uint32{}}
	var sample, read []line
	for len(sample) < sampleLines {
		l := s.nextLine()
		if l.number == 0 {
			break
		}
		if isRow(l.text) {
			sample = append(sample, l)
		} else if !strings.Contains(l.text, `"`) { // which could end a value of several lines
			continue
		}
		read = append(read, l)
	}
	first := 0
	if err = f.Err(); err == nil {
		s.layout, first, err = detect(f, sample, opt)
	}
	if err != nil {
		return nil, err
	}
	s.pending = slices.DeleteFunc(read, func(l line) bool { return first > 0 && l.number <= sample[first-1].number })
	progress.Log(ctx).Info(fmt.Sprint("the file is ", s.layout))
	if keepWeights {
		s.opt.Rules.Weighted = s.weight >= 0 && (opt.Rules.Weighted || !opt.Unweighted)
	} else if opt.DefaultWeight != nil && !opt.Rules.Weighted {
		return nil, usage.Errorf("--default-weight needs --weight or --weighted")
	} else if s.weight >= 0 && !opt.Rules.Weighted {
		progress.Log(ctx).Info(fmt.Sprintf("column %d is ignored; --weighted uses it as the weight", s.weight+1))
	}
	return s, nil
}

func (s *scanner) nextLine() line {
	if len(s.pending) > 0 {
		l := s.pending[0]
		s.pending = s.pending[1:]
		return l
	}
	text, number := s.Next()
	return line{text, number}
}

func (s *scanner) each(ctx context.Context, edge func(u, v uint32, w float64) error) error {
	phase := progress.Start(ctx, "reading the file", 0)
	defer phase.End()
	rows := int64(0)
	admit := func() error {
		if ctx.Err() != nil || s.opt.Admit == nil {
			return ctx.Err()
		}
		return s.opt.Admit(int64(len(s.met)), rows, s.opt.Rules.Weighted)
	}
	for l := s.nextLine(); l.number > 0; l = s.nextLine() {
		if !isRow(l.text) {
			continue
		}
		if err := s.row(l.text, edge); err != nil {
			return s.Errorf(l.number, "%w", err)
		}
		if rows++; rows%checkEvery == 0 {
			phase.Add(checkEvery)
			if err := admit(); err != nil {
				return err
			}
		}
	}
	if err := s.Err(); err != nil {
		return err
	}
	return admit()
}

func (s *scanner) row(text string, edge func(u, v uint32, w float64) error) (err error) {
	marked, _ := commentKind(text)
	s.fields, err = split(s.fields[:0], text, s.sep)
	if err != nil && s.header != nil && !marked { // a column of notes can hold line breaks
		s.fields, err = splitOn(nil, text, s.sep, s.nextLine)
		if f := s.fields; len(f) > max(s.source, s.target) && (broken(f[s.source]) || broken(f[s.target])) {
			err = errUnclosed
		}
	}
	fields := s.fields
	whole := len(fields) > max(s.source, s.target) && fields[s.source] != "" && fields[s.target] != ""
	if marked {
		if s.numericNames || !whole {
			return nil
		}
		return fmt.Errorf("%q could be a comment or an edge; put a space after the mark of a comment, or quotes around a name", text)
	}
	switch {
	case err != nil:
		return err
	case !whole:
		return fmt.Errorf("%q lacks a source or a target; the file is %s", text, s.layout)
	case s.header != nil && fields[s.source] == s.header[s.source] && fields[s.target] == s.header[s.target]:
		return nil // the header again, in files that were joined
	case s.header != nil && len(fields) > len(s.header):
		return fmt.Errorf("%q has %d columns and the header has %d; put quotes around a value that holds %s", text, len(fields), len(s.header), separatorNames[s.sep])
	case s.header == nil && s.sep == spaces && len(fields) > 2 && !s.numericNames && !s.opt.Rules.Weighted && !all(fields[2:], numeric):
		return fmt.Errorf("%q has words after the target; put quotes around names that hold spaces, or separate them with tabs", text)
	}
	w := 1.0
	if s.opt.Rules.Weighted {
		if w, err = s.weightOf(fields); err != nil {
			return err
		}
	}
	if len(s.met) >= graph.MaxNodes-1 {
		return fmt.Errorf("there are over %d nodes, which is the limit; split the graph", graph.MaxNodes-1)
	}
	return edge(s.number(fields[s.source]), s.number(fields[s.target]), w)
}

func (s *scanner) weightOf(fields []string) (float64, error) {
	if s.weight >= len(fields) || fields[s.weight] == "" {
		if s.opt.DefaultWeight == nil {
			return 0, fmt.Errorf("the weight in column %d is missing; fill it in, or set --default-weight", s.weight+1)
		}
		return *s.opt.DefaultWeight, nil
	}
	if s.sep == ',' && s.header == nil && s.opt.WeightColumn == "" && len(fields) == 4 && numeric(fields[2]+","+fields[3]) {
		return 0, errors.New("the last two columns could be one weight with a decimal comma; write it with a point, or confirm the column with --weight 3")
	}
	w, err := parseWeight(fields[s.weight], s.decimalComma)
	if err == nil {
		err = graph.CheckWeight(w)
	}
	if err != nil {
		return 0, fmt.Errorf("the weight %q %w; write a finite number of 0 or more, like 1234.5", fields[s.weight], err)
	}
	return w, nil
}

func (s *scanner) number(name string) uint32 {
	u, known := s.numbers[name]
	if !known {
		name = strings.Clone(name) // lets go of the line
		u = uint32(len(s.met))
		s.numbers[name] = u
		s.met = append(s.met, graph.Key{Text: name})
	}
	return u
}

func (s *scanner) rules() graph.Rules { return s.opt.Rules }

func (s *scanner) keys() []graph.Key {
	s.numbers = nil
	return s.met
}
