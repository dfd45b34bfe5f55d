package edgefile

import (
	"errors"
	"strconv"
	"strings"
	"unicode"
)

// spaces, as a separator, stands for any run of spaces and tabs.
const spaces = ' '

// separators are in order of preference: a file with tabs may have commas in its names.
var separators = []byte{'\t', ';', '|', ',', spaces}

var separatorNames = map[byte]string{'\t': "tabs", ';': "semicolons", '|': "bars", ',': "commas", spaces: "spaces"}

var errUnclosed = errors.New("a quote is not closed on this line; close it, and write a quote inside a name twice")

// The most lines and bytes that a row may take from the lines after its first.
const cellLines, cellBytes = 1000, 1 << 20

// splitOn is split for a row whose quoted values may go on in the lines that next returns.
func splitOn(fields []string, text string, sep byte, next func() line) ([]string, error) {
	all, err := split(fields, text, sep)
	if !errors.Is(err, errUnclosed) {
		return all, err
	}
	joined := []byte(text)
	for range cellLines {
		l := next()
		if joined = append(append(joined, '\n'), l.text...); l.number == 0 || len(joined)-len(text) > cellBytes {
			break
		}
		if !strings.Contains(l.text, `"`) {
			continue
		}
		if all, err = split(fields, string(joined), sep); err == nil {
			return all, nil
		} else if !errors.Is(err, errUnclosed) {
			break
		}
	}
	return nil, errUnclosed
}

func broken(name string) bool { return strings.Contains(name, "\n") }

// split appends the fields of a line to fields, without their quotes, the space
// around them, or any empty ones at the end.
func split(fields []string, line string, sep byte) ([]string, error) {
	padding := func(r rune) bool { return unicode.IsSpace(r) && (sep == spaces || r != rune(sep)) }
	next := func(s string) int {
		if sep == spaces {
			return strings.IndexAny(s, " \t")
		}
		return strings.IndexByte(s, sep)
	}
	for more := true; more; {
		line = strings.TrimLeftFunc(line, padding)
		field, quoted := "", strings.HasPrefix(line, `"`)
		if quoted {
			var closed bool
			if field, line, closed = unquote(line); !closed {
				return nil, errUnclosed
			}
		}
		rest := line
		end := next(line)
		if more = end >= 0; more {
			rest, line = line[:end], line[end+1:]
		}
		rest = strings.TrimRightFunc(rest, unicode.IsSpace)
		if quoted && rest != "" {
			return nil, errors.New("text follows a closing quote; quote the whole name, and write a quote inside it twice")
		}
		fields = append(fields, field+rest)
	}
	for len(fields) > 0 && fields[len(fields)-1] == "" {
		fields = fields[:len(fields)-1]
	}
	return fields, nil
}

func unquote(s string) (field, rest string, closed bool) {
	for i := 1; i < len(s); i++ {
		switch {
		case s[i] != '"':
		case i+1 < len(s) && s[i+1] == '"':
			i++
		default:
			return strings.ReplaceAll(s[1:i], `""`, `"`), s[i+1:], true
		}
	}
	return "", "", false
}

// quote returns a name so that split gives it back, and no reader takes it for a comment.
func quote(name, separators string) string {
	marked, _ := commentKind(name)
	if marked || name == "" || name != strings.TrimSpace(name) || strings.ContainsAny(name, separators+"\"\r\n") {
		return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
	}
	return name
}

// blank reports whether a line holds nothing but separators.
func blank(line string) bool {
	return strings.TrimLeft(line, " \t;|,\"\u00a0") == ""
}

// isRow reports whether a line is neither blank nor surely a comment.
func isRow(text string) bool {
	_, comment := commentKind(text)
	return !comment && !blank(text)
}

// commentKind tells a sure comment ("# text") from a line that only starts with
// a comment mark ("#go,#rust"), which may be data.
func commentKind(line string) (marked, sure bool) {
	line = strings.TrimLeft(line, " \t")
	if line == "" || (line[0] != '#' && line[0] != '%') {
		return false, false
	}
	return true, len(line) == 1 || strings.IndexByte(" \t#%", line[1]) >= 0
}

func numeric(field string) bool {
	_, err := strconv.ParseFloat(strings.Replace(field, ",", ".", 1), 64)
	return err == nil && !strings.HasSuffix(field, ",") && !strings.HasPrefix(field, ",")
}

// grouped reports whether a number could have mark between its thousands, as in 1,234.
func grouped(field, mark string) bool {
	before, after, found := strings.Cut(field, mark)
	digits := func(s string) bool { return strings.Trim(s, "0123456789") == "" }
	return found && len(after) == 3 && digits(after) && len(before) >= 1 && len(before) <= 3 && digits(before) && before[0] != '0'
}

// parseWeight reads a number. decimalComma says that other weights of the file
// settle what a comma means. Errors continue a sentence about the weight.
func parseWeight(field string, decimalComma bool) (float64, error) {
	if (!decimalComma && grouped(field, ",")) || (decimalComma && grouped(field, ".")) {
		return 0, errors.New("could be a decimal or have a thousands separator")
	}
	w, err := strconv.ParseFloat(strings.Replace(field, ",", ".", 1), 64)
	if errors.Is(err, strconv.ErrRange) {
		return 0, errors.New("is too large")
	}
	if err != nil {
		return 0, errors.New("is not a number")
	}
	return w, nil
}
