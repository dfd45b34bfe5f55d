package edgefile

import (
	"fmt"
	"strings"
)

// levelWatch notices when a file of memberships holds several levels, which together are no cover.
//
// It looks for a node that has rows at two levels. Two values in the column would not be enough,
// since other tools export a property of the nodes under the same title.
type levelWatch struct {
	levelOf map[[2]string]string // by the label and the key of a node
	mixed   [2]string            // two levels of one node, once there are such
}

// see notes the level of a row, and returns the memory that this took.
func (w *levelWatch) see(label, key, level string) (bytes int) {
	if w.levelOf == nil {
		w.levelOf = map[[2]string]string{}
	}
	node := [2]string{label, key}
	first, seen := w.levelOf[node]
	if !seen {
		w.levelOf[[2]string{strings.Clone(label), strings.Clone(key)}] = strings.Clone(level)
		return 2*bytesPerName + len(label) + len(key) + len(level)
	}
	if first != level {
		w.mixed = [2]string{first, level}
	}
	return 0
}

func (w *levelWatch) isMixed() bool { return w.mixed[0] != w.mixed[1] }

// advice continues a sentence whose subject is the file.
func (w *levelWatch) advice() string {
	return fmt.Sprintf("has communities of several levels, such as %.20q and %.20q; "+
		"keep the rows of one level, as `venn stream --level L` does", w.mixed[0], w.mixed[1])
}
