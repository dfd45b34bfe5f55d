package cypher

import "strings"

// Part is one statement of a script.
type Part struct {
	Text string
	Line int // where it starts, from 1
}

// Split cuts a script at the semicolons outside strings, quoted names and
// comments. It leaves out parts that hold only space and comments.
func Split(script string) []Part {
	var parts []Part
	start, line, counted := -1, 1, 0
	flush := func(end int) {
		if start >= 0 {
			line, counted = line+strings.Count(script[counted:start], "\n"), start
			parts = append(parts, Part{strings.TrimSpace(script[start:end]), line})
		}
		start = -1
	}
	// past returns the position of the last byte of the next closer.
	past := func(from int, closer string) int {
		if i := strings.Index(script[from:], closer); i >= 0 {
			return from + i + len(closer) - 1
		}
		return len(script)
	}
	for i := 0; i < len(script); i++ {
		switch c := script[i]; {
		case strings.HasPrefix(script[i:], "//"):
			i = past(i, "\n")
		case strings.HasPrefix(script[i:], "/*"):
			i = past(i+2, "*/")
		case c == ';':
			flush(i)
		case c > ' ':
			if start < 0 {
				start = i
			}
			if c == '`' || c == '"' || c == '\'' {
				for i++; i < len(script) && script[i] != c; i++ {
					if script[i] == '\\' && c != '`' {
						i++
					}
				}
			}
		}
	}
	flush(len(script))
	return parts
}
