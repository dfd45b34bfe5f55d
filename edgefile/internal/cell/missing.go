package cell

import (
	"slices"
	"strings"
)

// IsMissing reports whether a field is one of the marks with which databases, spreadsheets, R and Python write that
// there is no value.
func IsMissing(field string) bool {
	return MayBeMissing(field) && slices.Contains(Marks, field)
}

// MayBeMissing is a quick test, which is true of all the marks and false of numbers and long names.
func MayBeMissing(field string) bool {
	const longest = 4
	return field != "" && len(field) <= longest && (field[0] > '9' || field[0] == '#')
}

// Marks are the fields of which IsMissing is true.
var Marks = []string{"null", "NULL", `\N`, "NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "None"}

// MarksInUse returns those marks for a missing value that are more likely names, given the values of the columns in
// which they may stand:
//
//   - NA, if most values are short codes in capitals. It is also Namibia and North America.
//   - nan, if most values are words in lower case.
//   - null, if they are such words and it is in both of two columns, as in a graph of tags. A query that finds no
//     match leaves it in one.
func MarksInUse(columns ...[]string) (marks []string) {
	values := slices.DeleteFunc(slices.Concat(columns...), func(v string) bool { return v == "" || IsMissing(v) })
	if most(values, isShortCode) {
		marks = append(marks, "NA")
	}
	if !most(values, isLowerCaseWord) {
		return marks
	}

	marks = append(marks, "nan")
	if len(columns) == 2 && slices.Contains(columns[0], "null") && slices.Contains(columns[1], "null") {
		marks = append(marks, "null")
	}
	return marks
}

func isShortCode(value string) bool {
	const longest = 4
	return len(value) > 1 && len(value) <= longest && strings.Trim(value, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == ""
}

func isLowerCaseWord(value string) bool {
	return value == strings.ToLower(value) && value != strings.ToUpper(value) &&
		!strings.ContainsAny(value, "0123456789")
}

func most(values []string, satisfies func(string) bool) bool {
	return 2*Count(values, satisfies) > len(values)
}

// CutQuotes returns a value without the double quotes around it, or else as it is. Some versions of Neo4j Browser put
// them around every text before they quote it for CSV.
func CutQuotes(value string) (inside string, found bool) {
	if len(value) <= len(`""`) || value[0] != '"' || value[len(value)-1] != '"' {
		return value, false
	}
	return value[1 : len(value)-1], true
}
