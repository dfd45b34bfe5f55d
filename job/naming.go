package job

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/config"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/progress"
)

// Naming is what the nodes of a result are called, besides their keys. Each list is nil, or has an
// entry for every key.
type Naming struct {
	// Labels is set if keys go by label, or if the result is for people.
	Labels []string
	// Captions is set if the job names captions, or if the result is for people. An entry may be empty.
	Captions []string
	// Keyless is set if the result is for people. It says which keys are only element ids.
	Keyless []bool
}

func hasCaptions(s config.Source) bool { return len(s.Caption)+len(s.Captions) > 0 }

// captioning returns how the job names nodes. With guess, it looks for a caption where the job gives none.
func (r *run) captioning(guess bool) adapter.Captioning {
	s := r.Source
	return adapter.Captioning{
		ByLabel: s.Captions,
		Plain:   s.Caption,
		Guess:   guess,
		Keys:    s.Keys,
		Key:     s.Key,
		Labels:  slices.Concat(s.Labels, s.Via, slices.Sorted(maps.Keys(s.Keys))),
	}
}

func (r *run) checkCaptions(ctx context.Context) error {
	if !hasCaptions(r.Source) || (r.access == writeResult && r.Write.AllowEmpty) {
		return nil
	}
	if err := r.takeCaptionLiterally(ctx); err != nil {
		return err
	}
	return r.db.CheckCaptions(ctx, r.captioning(false))
}

// takeCaptionLiterally makes a caption such as "a=b" a plain one, if that is the name of a property.
func (r *run) takeCaptionLiterally(ctx context.Context) error {
	s := &r.Source
	if len(s.Caption) > 0 {
		return nil
	}
	literal, err := r.db.LiteralProperty(ctx, s.Captions)
	if literal != "" {
		s.Caption, s.Captions = config.Names{literal}, nil
	}
	return err
}

// keyLabel returns the label that a node's key goes by, which is empty unless keys go by label.
func keyLabel(p *adapter.Projection, u uint32) string {
	if p.NodeLabels == nil {
		return ""
	}
	return p.NodeLabels[u]
}

// isKeyless reports whether a node of p goes by its element id.
func isKeyless(p *adapter.Projection, u int) bool {
	switch {
	case p.IDs == nil || p.IDs[u] == adapter.NotStored:
		return false
	case p.NodeLabels != nil:
		return p.LabelKeys[p.NodeLabels[u]] == ""
	}
	return p.Key == ""
}

// readNaming reads what the caller asked for of the captions and labels of p's nodes.
func (r *run) readNaming(ctx context.Context, p *adapter.Projection) (Naming, error) {
	naming := Naming{Labels: p.NodeLabels}
	if !hasCaptions(r.Source) && (!r.forPeople || p.IDs == nil) {
		return naming, nil
	}

	captioning := r.captioning(r.forPeople)
	if r.forPeople {
		for u := range p.Keys {
			naming.Keyless = append(naming.Keyless, isKeyless(p, u))
		}
		captioning.Keyless = slices.Contains(naming.Keyless, true)
	}
	captions, labels, err := r.db.Captions(ctx, p.IDs, captioning)
	if err != nil {
		return Naming{}, err
	}
	naming.Captions = captions
	if r.forPeople {
		naming.Labels = labels
	}

	isSet := func(caption string) bool { return caption != "" }
	if len(r.Source.Caption) > 0 && len(captions) > 0 && !slices.ContainsFunc(captions, isSet) {
		r.warn(fmt.Sprintf("--caption: no node of this graph has a value in %s, so they go by their keys",
			strings.Join(quoted(r.Source.Caption), " or ")))
	}
	return naming, nil
}

func quoted(texts []string) []string {
	all := make([]string, len(texts))
	for i, text := range texts {
		all[i] = strconv.Quote(text)
	}
	return all
}

// viaNames returns a name and a label for some via nodes of p, given by their numbers in the graph that was read.
func (r *run) viaNames(ctx context.Context, p *adapter.Projection, nodes []uint32) (names, labels []string, err error) {
	if p.Via.IDs == nil {
		for _, u := range nodes {
			names = append(names, p.Via.Keys[int(u)-len(p.Keys)].Text)
			labels = append(labels, p.Via.Label)
		}
		return names, labels, nil
	}
	ids := make([]int64, len(nodes))
	for i, u := range nodes {
		ids[i] = p.Via.IDs[int(u)-len(p.Keys)]
	}
	return r.keylessNames(ctx, ids)
}

// keylessNames returns a name and a label for stored nodes whose keys have not been read.
func (r *run) keylessNames(ctx context.Context, ids []int64) (names, labels []string, err error) {
	captioning := r.captioning(true)
	captioning.Keyless = true
	names, labels, err = r.db.Captions(ctx, ids, captioning)
	for i := range names {
		names[i] = cmp.Or(names[i], fmt.Sprintf("id(n) = %d", ids[i]))
	}
	return names, labels, err
}

// namesInMessage names a few nodes of the graph that was read, each in quotes and after any label.
func (r *run) namesInMessage(ctx context.Context, p *adapter.Projection, nodes []uint32) []string {
	ctx = progress.Silent(ctx)
	described := make([]string, len(nodes))
	for i, u := range nodes {
		var names, labels []string // These stay empty if a read fails, which must not lose the message.
		switch {
		case int(u) >= len(p.Keys):
			names, labels, _ = r.viaNames(ctx, p, []uint32{u})
		case isKeyless(p, int(u)):
			names, labels, _ = r.keylessNames(ctx, []int64{p.IDs[u]})
		default:
			names, labels = []string{p.Keys[u].Text}, []string{keyLabel(p, u)}
		}

		switch {
		case len(names) == 0:
			described[i] = "a node"
		case plainName.MatchString(labels[0]):
			described[i] = fmt.Sprintf("%s %.80q", labels[0], names[0])
		default:
			described[i] = fmt.Sprintf("%.80q", names[0])
		}
	}
	return described
}

// wantsElementIDs reports whether the caller knows the nodes of p by their element ids, and not by its keys.
// Keys that constraints imply are only for writing and for people.
func (r *run) wantsElementIDs(p *adapter.Projection) bool { return p.ElementIDs != nil && !r.forPeople }

// useElementIDs makes the element ids of p its keys, and returns the number that each node then has.
func useElementIDs(ctx context.Context, p *adapter.Projection) (numberOf func(former uint32) uint32, err error) {
	order := graph.Order(p.ElementIDs)
	if err := p.Renumber(ctx, order, nil); err != nil {
		return nil, err
	}
	p.Keys = p.ElementIDs
	p.NodeLabels, p.LabelKeys, p.ElementIDs = nil, nil, nil

	numbers := make([]uint32, len(order))
	for u, former := range order {
		numbers[former] = uint32(u)
	}
	return func(former uint32) uint32 { return numbers[former] }, nil
}
