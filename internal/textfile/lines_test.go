package textfile

import (
	"bytes"
	"testing"
)

func TestEveryByteIsFoundAtEveryPlaceInAWord(t *testing.T) {
	const length = 2*wordBytes + 3
	for position := range length {
		for b := range 256 {
			data := bytes.Repeat([]byte("a"), length)
			data[position] = byte(b)

			want := length
			if b == 0 || b == '\r' || b == 0x1a || b >= 0x80 {
				want = position
			}
			if got := countPlainBytes(data); got != want {
				t.Errorf("byte %#x at %d: %d plain bytes, want %d", b, position, got, want)
			}
		}
	}
}
