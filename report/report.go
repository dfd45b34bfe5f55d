// Package report makes one HTML page of a cover. The page works offline: it holds its
// data, its style and its script, and may load nothing else.
package report

import (
	"bytes"
	"context"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"

	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/graph"
)

// Content is what a page shows.
type Content struct {
	// Title says which graph this is, and Origin where its communities came from.
	Title, Origin string
	Notes         []string // what else the reader should know

	Graph *graph.Keyed
	Cover *cover.Cover
	// Captions, if not nil, has a name for each node. An empty one stands for its key.
	Captions []string
	// Stored says that the labels of the cover are the communities' ids in the database.
	Stored    bool
	Queries   Queries
	QueryNote string // what they assume
}

// Queries are the Cypher that fetches what is on screen. Where one is a pair,
// the page puts a literal between the two.
type Queries struct {
	Overview string
	// Community takes the id if the result is stored, and otherwise a list of the members' keys.
	Community [2]string
	// Node takes a key.
	Node [2]string
}

var (
	//go:embed page.html
	pageText string
	//go:embed page.css
	style string
	//go:embed page.js
	script string

	page = template.Must(template.New("").Parse(pageText))
)

// maxBytes bounds a page. A larger one is made again with less on it.
const maxBytes = 4_800_000

// Render returns the page, which is under 5 MB and the same for the same content.
// Of a large result it shows the largest communities and the most central nodes, and says so.
func Render(ctx context.Context, c Content) ([]byte, error) {
	digest := sha256.Sum256([]byte(script))
	view := struct {
		Content
		Policy  string
		Style   template.CSS
		Script  template.JS
		Figures figures
		Data    *data
	}{
		Content: c, Style: template.CSS(style), Script: template.JS(script), Figures: figuresOf(c),
		Policy: "default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-" + base64.StdEncoding.EncodeToString(digest[:]) + "'",
	}
	view.Title, view.Origin = shorten(c.Title, 300), shorten(c.Origin, 300)
	r := rank(c)
	for room := (limits{communities: 600, memberships: 40_000, nodes: 60_000, bridges: 200}); room.nodes > 0; {
		var out bytes.Buffer
		var err error
		if view.Data, err = r.excerpt(ctx, room); err == nil {
			err = page.Execute(&out, view)
		}
		if err != nil || out.Len() <= maxBytes {
			return out.Bytes(), err
		}
		for size := out.Len(); size > maxBytes; size = size * 3 / 4 {
			room = room.less()
		}
	}
	return nil, fmt.Errorf("the notes and the Cypher alone pass the page's limit of %d bytes; use shorter names", maxBytes)
}

func shorten(text string, runes int) string {
	for at := range text {
		if runes--; runes < 0 {
			return text[:at] + "…"
		}
	}
	return text
}
