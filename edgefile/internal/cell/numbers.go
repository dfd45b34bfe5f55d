// Package cell reads single values of a file: numbers, the marks for a missing value, and Python's literals.
package cell

import (
	"errors"
	"strconv"
	"strings"
)

// ParseDecimal is strconv.ParseFloat for a number with a decimal point or a decimal comma.
func ParseDecimal(field string) (float64, error) {
	return strconv.ParseFloat(strings.Replace(field, ",", ".", 1), 64)
}

// IsNumber reports whether a field is a number. A comma at either end is a stray separator, not a decimal mark.
func IsNumber(field string) bool {
	_, err := ParseDecimal(field)
	return err == nil && !strings.HasSuffix(field, ",") && !strings.HasPrefix(field, ",")
}

// MayGroupThousands reports whether mark could be a thousands separator in a field, as the comma is in 1,234.
func MayGroupThousands(field, mark string) bool {
	const groupDigits = 3

	before, after, found := strings.Cut(field, mark)
	if !found || before == "" || before[0] == '0' {
		return false
	}
	return len(before) <= groupDigits && len(after) == groupDigits && IsDigits(before) && IsDigits(after)
}

// IsDigits reports whether a text is one or more digits.
func IsDigits(text string) bool {
	return text != "" && strings.Trim(text, "0123456789") == ""
}

// CutZeroFraction returns the integer of a field such as 2.0, which is how a data frame writes an id once its column
// has had a gap. It returns any other field as it is.
func CutZeroFraction(field string) (integer string, found bool) {
	before, after, _ := strings.Cut(field, ".")
	if after == "" || strings.Trim(after, "0") != "" || !IsDigits(strings.TrimPrefix(before, "-")) {
		return field, false
	}
	return before, true
}

// ParseWeight reads a number, and refuses one that could be off by a factor of 1,000. That is 1,234 by default, and
// 1.234 if decimalComma says that the file uses decimal commas. Its error continues a sentence about the weight.
func ParseWeight(field string, decimalComma bool) (float64, error) {
	thousandsMark := ","
	if decimalComma {
		thousandsMark = "."
	}
	if MayGroupThousands(field, thousandsMark) {
		return 0, errors.New("could be a decimal or have a thousands separator")
	}

	weight, err := ParseDecimal(field)
	if errors.Is(err, strconv.ErrRange) {
		return 0, errors.New("is too large")
	}
	if err != nil {
		return 0, errors.New("is not a number")
	}
	return weight, nil
}
