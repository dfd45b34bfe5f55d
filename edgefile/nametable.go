package edgefile

import (
	"bytes"
	"encoding/binary"
	"hash/maphash"
	"math"
	"math/bits"
	"math/rand/v2"
	"strconv"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/hugepage"
)

// nameList is a list of names that holds no pointer for the garbage collector to follow.
type nameList struct {
	text []byte // the names, each followed by nameEnd
	ends []int  // by name: the position of its nameEnd
}

// nameEnd follows each name in a nameList. No name holds it, because a file with a NUL is refused.
const nameEnd = 0

func (l *nameList) add(name string) {
	l.text = append(append(l.text, name...), nameEnd)
	l.ends = append(l.ends, len(l.text)-1)
}

// at returns name i. Its capacity reaches to the end of the list's memory.
func (l *nameList) at(i int) []byte {
	start := 0
	if i > 0 {
		start = l.ends[i-1] + 1
	}
	return l.text[start:l.ends[i]]
}

// hasAt reports whether the name that begins at a position of the text is the given one.
func (l *nameList) hasAt(start int, name []byte) bool {
	end := start + len(name)
	return end < len(l.text) && l.text[end] == nameEnd && bytes.Equal(l.text[start:end], name)
}

func (l *nameList) clear() { l.text, l.ends = l.text[:0], l.ends[:0] }

// nameTable numbers names from 0, in the order in which they first appear. It is a hash table with linear probing.
//
// A map of strings would do the same. But once the names outgrow the processor's cache, each lookup in a map waits for
// memory several times, one wait after another. This table looks up many names at once, so that their waits overlap.
type nameTable struct {
	bipartite bool // the two sides have separate sets of names
	names     nameList
	sides     []side // by number; all sourceSide unless bipartite
	slots     []nameSlot

	// The hashes are random, so that no file can make the lookups slow. The numbers do not depend on them.
	longSeed  maphash.Seed
	shortSeed uint64

	wanted  []nameSlot // scratch space for numberAll
	fetched uint32     // a sum of what prefetch has read, so that the compiler keeps the reads
}

// nameSlot is an entry of the table. The zero slot is free.
type nameSlot struct {
	word   uint64 // the bytes of a name of at most wordBytes; for a longer name, where it starts in the table's text
	tag    uint32 // from the highest bit: the name's hash, its side, and its length up to wordBytes+1
	number uint32
}

const (
	wordBytes = 8

	tagLengthBits = 4
	tagLengthMask = 1<<tagLengthBits - 1
	tagHashShift  = tagLengthBits + 1

	minNameSlots = 64
)

// holdsName reports whether the slot's word is the name itself.
func (s nameSlot) holdsName() bool { return s.tag&tagLengthMask <= wordBytes }

func (s nameSlot) side() side { return side(s.tag >> tagLengthBits & 1) }

func newNameTable(bipartite bool) *nameTable {
	return &nameTable{
		bipartite: bipartite,
		slots:     make([]nameSlot, minNameSlots),
		longSeed:  maphash.MakeSeed(),
		shortSeed: rand.Uint64(),
	}
}

func (t *nameTable) count() int { return len(t.sides) }

// numberAll appends to numbers the number of each name from first up to end in a list, and gives a new name the next
// number. The list has a source at each even position and a target at each odd one. An empty name gets noNode.
func (t *nameTable) numberAll(numbers []uint32, list *nameList, first, end int) []uint32 {
	for (t.count()+end-first)*4 > len(t.slots)*3 {
		t.grow()
	}

	t.wanted = t.wanted[:0]
	for i := first; i < end; i++ {
		column := sourceSide
		if t.bipartite {
			column = side(i % endColumns)
		}
		t.wanted = append(t.wanted, t.slotFor(list.at(i), column))
	}
	t.prefetch()
	for i, wanted := range t.wanted {
		// Most names are short, and in their first slot.
		s := t.slots[t.home(wanted.tag)]
		if s.tag == wanted.tag && s.word == wanted.word && s.tag != 0 && s.holdsName() {
			numbers = append(numbers, s.number)
			continue
		}
		numbers = append(numbers, t.number(list.at(first+i), wanted))
	}
	return numbers
}

// slotFor returns as much of a name's slot as follows from the name alone.
func (t *nameTable) slotFor(name []byte, column side) (s nameSlot) {
	var hash uint64
	if len(name) > wordBytes {
		hash = maphash.Bytes(t.longSeed, name)
	} else {
		s.word = wordOf(name)
		hash = scramble(scramble(s.word ^ t.shortSeed))
	}
	s.tag = uint32(hash)<<tagHashShift | uint32(column)<<tagLengthBits | uint32(min(len(name), wordBytes+1))
	return s
}

// wordOf returns at most wordBytes as one number, with the first byte lowest.
func wordOf(name []byte) uint64 {
	if cap(name) >= wordBytes {
		const byteBits = 8
		return binary.LittleEndian.Uint64(name[:wordBytes]) & (1<<(byteBits*uint(len(name))) - 1)
	}
	var padded [wordBytes]byte
	copy(padded[:], name)
	return binary.LittleEndian.Uint64(padded[:])
}

// scramble multiplies by 2^64 over the golden ratio, and folds the two halves of the product together.
func scramble(x uint64) uint64 {
	high, low := bits.Mul64(x, 0x9e3779b97f4a7c15)
	return high ^ low
}

// home returns the first slot to try for a tag. It rises with the tag, so grow writes its slots nearly in order.
func (t *nameTable) home(tag uint32) int { return int(uint64(tag) * uint64(len(t.slots)) >> 32) }

func (t *nameTable) next(i int) int { return (i + 1) & (len(t.slots) - 1) }

// prefetch brings into the cache what the wanted names will be compared with.
func (t *nameTable) prefetch() {
	var sum uint32
	for _, wanted := range t.wanted {
		sum += t.slots[t.home(wanted.tag)].tag
	}
	for _, wanted := range t.wanted {
		if wanted.holdsName() {
			continue
		}
		if s := t.slots[t.home(wanted.tag)]; s.tag == wanted.tag {
			sum += uint32(t.names.text[s.word])
		}
	}
	t.fetched = sum
}

// number finds a name or adds it. wanted is what slotFor returned for it.
func (t *nameTable) number(name []byte, wanted nameSlot) uint32 {
	if len(name) == 0 {
		return noNode
	}
	i := t.search(name, wanted)
	if t.slots[i].tag != 0 {
		return t.slots[i].number
	}

	wanted.number = uint32(t.count())
	if !wanted.holdsName() {
		wanted.word = uint64(len(t.names.text))
	}
	t.slots[i] = wanted
	t.names.add(string(name))
	t.sides = append(t.sides, wanted.side())
	return wanted.number
}

// search returns the slot of a name, or else the free slot at which it belongs.
func (t *nameTable) search(name []byte, wanted nameSlot) int {
	i := t.home(wanted.tag)
	for ; t.slots[i].tag != 0; i = t.next(i) {
		s := t.slots[i]
		if s.tag != wanted.tag {
			continue
		}
		if (s.holdsName() && s.word == wanted.word) || (!s.holdsName() && t.names.hasAt(int(s.word), name)) {
			break
		}
	}
	return i
}

func (t *nameTable) has(name []byte, column side) bool {
	return t.slots[t.search(name, t.slotFor(name, column))].tag != 0
}

// hasName reports whether either side has a name.
func (t *nameTable) hasName(name string) bool {
	return t.has([]byte(name), sourceSide) || t.has([]byte(name), targetSide)
}

func (t *nameTable) hasNameOnBothSides() bool {
	for number, column := range t.sides {
		if column == targetSide && t.has(t.names.at(number), sourceSide) {
			return true
		}
	}
	return false
}

// largestInteger returns the largest name if all are integers, and otherwise infinity.
func (t *nameTable) largestInteger() (largest float64) {
	for number := range t.count() {
		integer, err := strconv.ParseInt(string(t.names.at(number)), 10, 64)
		if err != nil {
			return math.Inf(1)
		}
		largest = max(largest, float64(integer))
	}
	return largest
}

// grow doubles the number of slots.
func (t *nameTable) grow() {
	old := t.slots
	t.slots = hugepage.Make[nameSlot](2 * len(old))
	for _, s := range old {
		if s.tag == 0 {
			continue
		}
		i := t.home(s.tag)
		for t.slots[i].tag != 0 {
			i = t.next(i)
		}
		t.slots[i] = s
	}
}

// takeKeys returns the names by number, and frees all of the table but its sides. The keys share one string.
func (t *nameTable) takeKeys() []graph.Key {
	names := t.names
	*t = nameTable{sides: t.sides}

	text := string(names.text)
	keys := hugepage.Make[graph.Key](len(names.ends))
	start := 0
	for number, end := range names.ends {
		keys[number].Text = text[start:end]
		start = end + 1
	}
	return keys
}
