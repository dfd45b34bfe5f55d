package edgefile

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/venngraph/venn/internal/suggest"
	"github.com/venngraph/venn/internal/textfile"
	"github.com/venngraph/venn/internal/usage"
)

const (
	// sampleLines is how many lines decide a file's layout.
	sampleLines = 200
	// titleLines is how many lines may stand above a header.
	titleLines = 5
)

// The names of columns that need no flag, in lower case and with no punctuation.
var (
	sourceNames = []string{"source", "from", "src", "startid", "start", "sourceid", "fromid", "fromnodeid", "node1"}
	targetNames = []string{"target", "to", "dst", "endid", "end", "targetid", "toid", "tonodeid", "node2", "destination"}
	// headerWords are seldom the name of a node that occurs only in the first row.
	headerWords = []string{"source", "target", "weight"}
)

type line struct {
	text   string
	number int
}

// layout is how the rows of one file are arranged.
type layout struct {
	sep            byte
	header         []string // nil if there is none
	headerLine     int
	source, target int
	weight         int // -1 if there is none
	decimalComma   bool
	numericNames   bool
}

func (l layout) String() string {
	text := fmt.Sprintf("separated by %s, no header", separatorNames[l.sep])
	if l.header != nil {
		text = fmt.Sprintf("separated by %s, header on line %d", separatorNames[l.sep], l.headerLine)
	}
	return text + fmt.Sprintf(", source in column %d, target in column %d", l.source+1, l.target+1)
}

func bare(name string) string {
	name, _, _ = strings.Cut(name, "(") // :START_ID(Person)
	if i := strings.Index(name, ":"); i > 0 {
		name = name[:i] // weight:float
	}
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune(" _-:.\u00a0", r) {
			return -1
		}
		return r
	}, strings.ToLower(name))
}

// column finds the column that the user chose, or else the first known name.
func column(header []string, chosen string, known []string) int {
	if chosen != "" {
		if i := slices.Index(header, chosen); i >= 0 {
			return i
		}
		known = []string{bare(chosen)}
	}
	for _, name := range known {
		if i := slices.IndexFunc(header, func(h string) bool { return bare(h) == name }); i >= 0 {
			return i
		}
	}
	return -1
}

// detect works out the layout from a file's first lines, and returns the first
// of them that is data.
func detect(f *textfile.File, sample []line, opt Options) (l layout, first int, err error) {
	candidates := separators
	if len(sample) > 0 {
		hint := strings.Trim(sample[0].text, `"`)
		if len(hint) >= 5 && strings.EqualFold(hint[:4], "sep=") && separatorNames[hint[4]] != "" {
			candidates, first = []byte{hint[4]}, 1
		}
	}
	l, at := findHeader(sample[first:], candidates, opt)
	if l.header != nil {
		first += at + 1
	} else {
		l = layout{sep: chooseSeparator(sample[first:], candidates), target: 1, weight: -1}
	}
	var rows [][]string
	for i, s := range sample[first:] {
		fields, _ := split(nil, s.text, l.sep)
		if marked, _ := commentKind(s.text); !marked && len(fields) > 0 {
			if len(rows) == 0 {
				at = first + i
			}
			rows = append(rows, fields)
		}
	}
	if l.header == nil && len(rows) > 0 {
		if chosen := cmp.Or(opt.SourceColumn, opt.TargetColumn); chosen != "" {
			if column(rows[0], chosen, nil) >= 0 {
				chosen = cmp.Or(opt.TargetColumn, "target")
			}
			return l, 0, usage.Errorf("%w", f.Errorf(sample[at].number, "no column is named %q: %s", chosen, suggest.Hint(chosen, rows[0])))
		}
		if slices.ContainsFunc(rows[0][:min(2, len(rows[0]))], func(name string) bool { return slices.Contains(headerWords, bare(name)) }) &&
			(len(rows[0]) < 2 || !named(rows[1:], rows[0][0], rows[0][1])) {
			return l, 0, f.Errorf(sample[at].number, "%q looks like a header without a source or a target; name its columns with --source-column and --target-column, or if it is an edge put the line source,target above it", sample[at].text)
		}
		if unlike(rows) {
			if len(rows[0]) > 3 || !likeEdge(rows[0], rows[1]) {
				return l, 0, f.Errorf(sample[at].number, "%q is unlike the rows below it; if it is a header, name its columns with --source-column and --target-column, and if it is a title, put \"# \" before it", sample[at].text)
			}
			l.header, l.headerLine, first, rows = rows[0], sample[at].number, at+1, rows[1:]
		}
	}
	if err := l.findWeight(rows, opt); err != nil {
		return l, 0, usage.Errorf("%w", f.Errorf(max(l.headerLine, 1), "%w", err))
	}
	l.numericNames = len(rows) > 0 && all(rows, func(r []string) bool { return len(r) > l.source && numeric(r[l.source]) })
	l.decimalComma = l.weight >= 0 && slices.ContainsFunc(rows, func(r []string) bool {
		return len(r) > l.weight && strings.Contains(r[l.weight], ",") && !grouped(r[l.weight], ",")
	})
	return l, first, nil
}

func all[T string | []string](items []T, holds func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !holds(item) })
}

func findHeader(sample []line, candidates []byte, opt Options) (l layout, at int) {
	for at, s := range sample[:min(len(sample), titleLines+1)] {
		for _, sep := range candidates {
			header, _ := split(nil, strings.TrimLeft(s.text, "#%"), sep)
			source, target := column(header, opt.SourceColumn, sourceNames), column(header, opt.TargetColumn, targetNames)
			if source < 0 || target < 0 || source == target {
				continue
			}
			// Rows above it that split as it does are edges, and then so is it. Rows
			// below it that do not split make it a title, such as "calls from A to B".
			splits := func(s line) bool { fields, _ := split(nil, s.text, sep); return len(fields) > max(source, target) }
			edgesAbove := at > 0 && len(header) <= 3 && !slices.ContainsFunc(sample[:at], func(s line) bool {
				fields, _ := split(nil, s.text, sep)
				return len(fields) != len(header)
			})
			if !edgesAbove && (at+1 == len(sample) || slices.ContainsFunc(sample[at+1:], splits)) {
				return layout{sep: sep, header: header, headerLine: s.number, source: source, target: target, weight: -1}, at
			}
		}
	}
	return layout{}, 0
}

// chooseSeparator returns the first candidate that splits about as many lines as any.
func chooseSeparator(sample []line, candidates []byte) byte {
	counts, numbers := map[byte]int{}, 0
	for _, s := range sample {
		for _, sep := range candidates {
			if fields, _ := split(nil, s.text, sep); len(fields) >= 2 {
				counts[sep]++
				if sep == spaces && all(fields, numeric) {
					numbers++
				}
			}
		}
	}
	if numbers > counts['\t'] && numbers*2 > len(sample) {
		return spaces // "1 2 0,5", or tabs and spaces mixed
	}
	for _, sep := range candidates {
		if counts[sep]*2 > len(sample) {
			return sep
		}
	}
	return slices.MaxFunc(candidates, func(a, b byte) int { return cmp.Compare(counts[a], counts[b]) })
}

// unlike reports whether the first row is all words, and some column holds only numbers below it.
func unlike(rows [][]string) bool {
	if len(rows) < 2 || slices.ContainsFunc(rows[0][:min(2, len(rows[0]))], numeric) {
		return false
	}
	if len(rows[0]) > 2 && bare(rows[0][2]) == "weight" {
		return true
	}
	for i, field := range rows[0] {
		if !numeric(field) && all(rows[1:], func(r []string) bool { return len(r) > i && numeric(r[i]) }) {
			// With few rows, "a b" over "1 2" or a bad first weight are as likely as a header.
			return len(rows) > 3 && (i < 2 || !named(rows[1:], rows[0][0], rows[0][1]))
		}
	}
	return false
}

// named reports whether a row has one of the names at an end.
func named(rows [][]string, a, b string) bool {
	return slices.ContainsFunc(rows, func(r []string) bool {
		ends := r[:min(2, len(r))]
		return slices.Contains(ends, a) || slices.Contains(ends, b)
	})
}

// likeEdge reports whether an unknown header leaves no doubt that the ends come first.
func likeEdge(header, row []string) bool {
	return len(header) == len(row) && (len(header) == 2 || (len(header) == 3 && bare(header[2]) == "weight"))
}

func (l *layout) findWeight(rows [][]string, opt Options) error {
	if opt.WeightColumn != "" {
		if l.weight = column(l.header, opt.WeightColumn, nil); l.weight >= 0 {
			return nil
		}
		if n, err := strconv.Atoi(opt.WeightColumn); err == nil && n >= 1 {
			l.weight = n - 1
			return nil
		}
		if l.header != nil {
			return fmt.Errorf("no column is named %q: %s", opt.WeightColumn, suggest.Hint(opt.WeightColumn, l.header))
		}
		if opt.WeightColumn != "weight" {
			return fmt.Errorf("there is no header, so no column is named %q; use --weighted for the third column, or give --weight a column number", opt.WeightColumn)
		}
	}
	if l.weight = column(l.header, "", []string{"weight"}); l.weight >= 0 {
		return nil
	}
	// Under a header, a third column of another name is a weight only on request.
	hasNumbers := slices.ContainsFunc(rows, func(r []string) bool { return len(r) > 2 && numeric(r[2]) })
	if max(l.source, l.target) < 2 && (opt.Rules.Weighted || (l.header == nil && hasNumbers)) {
		l.weight = 2
	} else if opt.Rules.Weighted {
		return fmt.Errorf("no column is named \"weight\"; name one with --weight: %s", suggest.Hint("weight", l.header))
	}
	return nil
}
