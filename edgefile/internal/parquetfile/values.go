package parquetfile

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"math"
	"math/big"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/google/uuid"
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
)

// formatter returns a value that is not null as text. Its error continues a sentence about the value.
type formatter func(parquet.Value) (string, error)

// always makes a formatter of a function that cannot fail.
func always(text func(parquet.Value) string) formatter {
	return func(v parquet.Value) (string, error) { return text(v), nil }
}

// formatterOf writes the values of a type as a CSV export would, so that both give a node the same name.
func formatterOf(t parquet.Type, element format.SchemaElement) formatter {
	// The library takes a float of 16 bits for plain bytes.
	if _, isHalf := element.LogicalType.Value.(*format.Float16Type); isHalf && t.Kind() == parquet.FixedLenByteArray {
		return always(func(v parquet.Value) string { return formatFloat(halfFloat(v.ByteArray()), 32) })
	}

	var logical format.LogicalTypeValue
	if annotation := t.LogicalType(); annotation != nil {
		logical = annotation.Value
	}

	switch logical := logical.(type) {
	case *format.StringType, *format.EnumType, *format.JsonType:
		return formatText
	case *format.DecimalType:
		return func(v parquet.Value) (string, error) { return formatDecimal(v, int(logical.Scale)) }
	case *format.UUIDType:
		return always(func(v parquet.Value) string { return uuid.UUID(v.ByteArray()).String() })
	case *format.DateType:
		return always(func(v parquet.Value) string {
			return time.Unix(0, 0).UTC().AddDate(0, 0, int(v.Int32())).Format(time.DateOnly)
		})
	case *format.TimestampType:
		perSecond := int64(time.Second / logical.Unit.Value.Duration())
		return always(func(v parquet.Value) string {
			nanoseconds := v.Int64() % perSecond * (int64(time.Second) / perSecond)
			return time.Unix(v.Int64()/perSecond, nanoseconds).UTC().Format(time.RFC3339Nano)
		})
	case *format.IntType:
		if !logical.IsSigned {
			return always(formatUnsigned)
		}
	}
	return formatPhysical
}

func formatPhysical(v parquet.Value) (string, error) {
	switch v.Kind() {
	case parquet.Int32:
		return strconv.Itoa(int(v.Int32())), nil
	case parquet.Int64:
		return strconv.FormatInt(v.Int64(), 10), nil
	case parquet.Float:
		return formatFloat(float64(v.Float()), 32), nil
	case parquet.Double:
		return formatFloat(v.Double(), 64), nil
	case parquet.Int96: // Spark's timestamp: the nanoseconds of a day, and its Julian number
		const julianDayOf1970 = 2440588
		words := v.Int96()
		day := time.Unix(0, 0).UTC().AddDate(0, 0, int(words[2])-julianDayOf1970)
		return day.Add(time.Duration(words[1])<<32 | time.Duration(words[0])).Format(time.RFC3339Nano), nil
	case parquet.ByteArray, parquet.FixedLenByteArray:
		// Older writers do not mark their strings, so bytes are text if they can be.
		if !isText(v.ByteArray()) && len(v.ByteArray()) <= maxValueBytes {
			return hex.EncodeToString(v.ByteArray()), nil
		}
		return formatText(v)
	}
	return v.String(), nil
}

func isText(value []byte) bool { return utf8.Valid(value) && bytes.IndexByte(value, 0) < 0 }

func formatText(v parquet.Value) (string, error) {
	switch value := v.ByteArray(); {
	case len(value) > maxValueBytes:
		return "", errors.New("is longer than the limit of 1 MiB; check that this is the right column")
	case !isText(value):
		return "", errors.New("is not UTF-8 text, or holds a NUL; correct it")
	default:
		return string(value), nil
	}
}

func formatUnsigned(v parquet.Value) string {
	if v.Kind() == parquet.Int32 {
		return strconv.FormatUint(uint64(v.Uint32()), 10)
	}
	return strconv.FormatUint(v.Uint64(), 10)
}

// formatFloat writes 2.0 as 2, and NaN as a null, since a data frame holds ids with gaps as floats.
func formatFloat(value float64, bits int) string {
	if math.IsNaN(value) {
		return ""
	}
	return strconv.FormatFloat(value, 'f', -1, bits)
}

// halfFloat decodes a float of 16 bits.
func halfFloat(data []byte) float64 {
	const fractionBits, bias, infinite = 10, 15, 31
	bits := binary.LittleEndian.Uint16(data)
	exponent, fraction := int(bits>>fractionBits&infinite), float64(bits&(1<<fractionBits-1))

	var value float64
	switch {
	case exponent == infinite && fraction != 0:
		return math.NaN()
	case exponent == infinite:
		value = math.Inf(1)
	case exponent == 0:
		value = math.Ldexp(fraction, 1-bias-fractionBits)
	default:
		value = math.Ldexp(fraction+1<<fractionBits, exponent-bias-fractionBits)
	}
	return math.Copysign(value, float64(int16(bits)))
}

// formatDecimal writes a decimal without zeros at the end of its fraction. Warehouses export integers as decimals too.
func formatDecimal(v parquet.Value, scale int) (string, error) {
	const maxDigits = 100 // BigQuery's widest has 77
	var unscaled big.Int
	switch v.Kind() {
	case parquet.Int32:
		unscaled.SetInt64(int64(v.Int32()))
	case parquet.Int64:
		unscaled.SetInt64(v.Int64())
	default:
		data := v.ByteArray() // in two's complement, with the highest byte first
		unscaled.SetBytes(data)
		if len(data) > 0 && int8(data[0]) < 0 {
			unscaled.Sub(&unscaled, new(big.Int).Lsh(big.NewInt(1), uint(8*len(data))))
		}
	}
	if scale < 0 || scale > maxDigits || unscaled.BitLen() > 4*maxDigits {
		return "", errors.New("is a decimal of over 100 digits; export it as text")
	}
	if scale == 0 {
		return unscaled.String(), nil
	}

	power := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(scale)), nil)
	text := new(big.Rat).SetFrac(&unscaled, power).FloatString(scale)
	return strings.TrimSuffix(strings.TrimRight(text, "0"), "."), nil
}
