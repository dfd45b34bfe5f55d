package edgefile

import (
	"errors"
	"strings"
	"unicode"
)

// line is a line of a file with its number, from 1. The zero line marks the end of the file.
type line struct {
	text   string
	number int
}

// spaces, as a separator, stands for any run of spaces and tabs.
const spaces = ' '

// separators are in order of preference: a file with tabs may have commas in its names.
var separators = []byte{'\t', ';', '|', ',', spaces}

var separatorNames = map[byte]string{'\t': "tabs", ';': "semicolons", '|': "bars", ',': "commas", spaces: "spaces"}

// commentMarks are the characters that can begin a comment.
const commentMarks = "#%"

// maxEcho is the most characters of a line or a value that a message repeats.
const maxEcho = 100

// The most lines and bytes that a row may take beyond its first line. Past them, a quote counts as unclosed.
const (
	maxContinuationLines = 1000
	maxContinuationBytes = 1 << 20
)

var (
	errUnclosedQuote = errors.New("a quote is not closed on this line; " +
		"close it, and write a quote inside a name twice")
	errTextAfterQuote = errors.New("text follows a closing quote; " +
		"quote the whole name, and write a quote inside it twice")
)

// splitFields appends the fields of a line to fields. It removes their quotes and the space around them, and drops
// empty fields at the end. As in CSV, a quote within quotes is written twice. On an error it returns no fields.
func splitFields(fields []string, text string, separator byte) ([]string, error) {
	// A tab that separates fields is not padding, since it may end an empty field.
	isPadding := func(r rune) bool { return unicode.IsSpace(r) && (separator == spaces || r != rune(separator)) }

	for more := true; more; {
		text = strings.TrimLeftFunc(text, isPadding)

		var quoted string
		isQuoted := strings.HasPrefix(text, `"`)
		if isQuoted {
			var closed bool
			quoted, text, closed = cutQuoted(text)
			if !closed {
				return nil, errUnclosedQuote
			}
		}

		var unquoted string
		unquoted, text, more = cutAtSeparator(text, separator)
		unquoted = strings.TrimRightFunc(unquoted, unicode.IsSpace)
		switch {
		case !isQuoted:
			fields = append(fields, unquoted)
		case unquoted == "":
			fields = append(fields, quoted)
		default:
			return nil, errTextAfterQuote
		}
	}

	for len(fields) > 0 && fields[len(fields)-1] == "" {
		fields = fields[:len(fields)-1]
	}
	return fields, nil
}

// fieldsOf is splitFields for guessing a layout, where a line that cannot be split simply has no fields.
func fieldsOf(text string, separator byte) []string {
	fields, _ := splitFields(nil, text, separator)
	return fields
}

// splitMultiline is splitFields for a row whose quoted values may continue on the lines that nextLine returns.
func splitMultiline(text string, separator byte, nextLine func() line) ([]string, error) {
	fields, err := splitFields(nil, text, separator)
	if !errors.Is(err, errUnclosedQuote) {
		return fields, err
	}

	joined, closed := continueRow(text, separator, nextLine)
	if !closed {
		return nil, errUnclosedQuote
	}
	return splitFields(nil, joined, separator)
}

// continueRow takes a line that ends within quotes, and adds lines to it until its row ends.
func continueRow(text string, separator byte, nextLine func() line) (joined string, closed bool) {
	var row strings.Builder
	row.WriteString(text)
	for range maxContinuationLines {
		next := nextLine()
		row.WriteByte('\n')
		row.WriteString(next.text)
		if next.number == 0 || row.Len()-len(text) > maxContinuationBytes {
			break
		}
		if !strings.Contains(next.text, `"`) {
			continue
		}

		// The line begins within quotes, just as if it opened them itself. If text follows the quote that closes
		// them, that quote was meant to open another value, so the first was left open.
		if _, err := splitFields(nil, `"`+next.text, separator); !errors.Is(err, errUnclosedQuote) {
			return row.String(), err == nil
		}
	}
	return "", false
}

// cutAtSeparator is strings.Cut for a separator, which may be spaces.
func cutAtSeparator(text string, separator byte) (before, after string, found bool) {
	var i int
	if separator == spaces {
		i = strings.IndexAny(text, " \t")
	} else {
		i = strings.IndexByte(text, separator)
	}

	if i < 0 {
		return text, "", false
	}
	return text[:i], text[i+1:], true
}

// cutQuoted takes text that begins with a quote, and returns the quoted value and what follows its closing quote.
func cutQuoted(text string) (value, rest string, closed bool) {
	for i := 1; i < len(text); i++ {
		if text[i] != '"' {
			continue
		}
		if i+1 < len(text) && text[i+1] == '"' {
			i++ // a doubled quote is part of the value
			continue
		}
		return strings.ReplaceAll(text[1:i], `""`, `"`), text[i+1:], true
	}
	return "", "", false
}

// quote returns a name as a field that splitFields gives back unchanged, and that no reader takes for a comment.
// delimiters are the characters at which a reader may split.
func quote(name, delimiters string) string {
	isPadded := name != strings.TrimSpace(name)
	if name == "" || isPadded || hasCommentMark(name) || strings.ContainsAny(name, delimiters+"\"\r\n") {
		return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
	}
	return name
}

func hasLineBreak(field string) bool {
	return strings.Contains(field, "\n")
}

// isRow reports whether a line may hold data: it is neither blank nor surely a comment.
func isRow(text string) bool {
	return !isComment(text) && !isBlank(text)
}

// isBlank reports whether a line holds only separators, quotes and space, as the empty rows of a spreadsheet do.
func isBlank(text string) bool {
	return strings.TrimLeft(text, " \t;|,\"\u00a0") == ""
}

// cutCommentMark returns what follows the comment mark that begins a line, if one does.
func cutCommentMark(text string) (rest string, found bool) {
	text = strings.TrimLeft(text, " \t")
	if text == "" || (text[0] != '#' && text[0] != '%') {
		return "", false
	}
	return text[1:], true
}

// hasCommentMark reports whether a line begins with a comment mark. It may still be data, as "#go,#rust" is.
func hasCommentMark(text string) bool {
	_, found := cutCommentMark(text)
	return found
}

// isComment reports whether a line is surely a comment: its mark is followed by a space, another mark or nothing.
func isComment(text string) bool {
	rest, found := cutCommentMark(text)
	return found && (rest == "" || strings.IndexByte(" \t"+commentMarks, rest[0]) >= 0)
}
