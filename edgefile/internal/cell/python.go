package cell

import (
	"iter"
	"strings"
)

// CutNumPy returns the number in a value such as np.float64(1.5), which is how NumPy 2 prints one. It returns any other
// value as it is.
func CutNumPy(value string) string {
	const prefix = "np."
	if len(value) < len(prefix) || !strings.EqualFold(value[:len(prefix)], prefix) {
		return value
	}
	_, inside, opened := strings.Cut(value, "(")
	inside, closed := strings.CutSuffix(inside, ")")
	if !opened || !closed {
		return value
	}
	return inside
}

// Lookup returns the value of a key in a dictionary such as {'weight': 2, 'tags': ['a', 'b']}. The dictionary must
// have its braces. The value has no quotes.
func Lookup(dictionary, key string) (value string, found bool) {
	for entry := range Items(dictionary[1 : len(dictionary)-1]) {
		for _, quote := range []string{`'`, `"`} {
			if value, found := strings.CutPrefix(entry, quote+key+quote+":"); found {
				return CutNumPy(Unquote(strings.TrimSpace(value))), true
			}
		}
	}
	return "", false
}

// Unquote returns an item without the single or double quotes around it, if it has any.
func Unquote(item string) string {
	if len(item) >= 2 && (item[0] == '\'' || item[0] == '"') && item[len(item)-1] == item[0] {
		return item[1 : len(item)-1]
	}
	return item
}

// Items yields the parts of a text between those commas that are outside any quotes and brackets, without the space
// around them.
func Items(text string) iter.Seq[string] {
	return func(yield func(string) bool) {
		start := 0
		for i, depth := range punctuation(text) {
			if text[i] != ',' || depth > 0 {
				continue
			}
			if !yield(strings.TrimSpace(text[start:i])) {
				return
			}
			start = i + 1
		}
		yield(strings.TrimSpace(text[start:]))
	}
}

// ClosingBracket returns the position of the bracket that closes the one with which a text begins, or -1.
func ClosingBracket(text string) int {
	for i, depth := range punctuation(text) {
		if depth == 0 {
			return i
		}
	}
	return -1
}

// punctuation yields the position of each comma and bracket outside quotes, and how many brackets are open after it.
func punctuation(text string) iter.Seq2[int, int] {
	return func(yield func(position, depth int) bool) {
		depth := 0
		for i := 0; i < len(text); i++ {
			switch text[i] {
			case '\'', '"':
				i = endOfString(text, i)
				continue
			case '(', '[', '{':
				depth++
			case ')', ']', '}':
				depth--
			case ',':
			default:
				continue
			}
			if !yield(i, depth) {
				return
			}
		}
	}
}

// endOfString returns the position of the quote that closes the one at start. A quote that does not begin an item is an
// apostrophe, and its own end.
func endOfString(text string, start int) int {
	if start > 0 && !strings.ContainsRune(" \t,:([{", rune(text[start-1])) {
		return start
	}
	for i := start + 1; i < len(text); i++ {
		switch text[i] {
		case '\\':
			i++
		case text[start]:
			return i
		}
	}
	return len(text)
}
