package service

import (
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/netip"
	"net/url"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/danielgtaylor/huma/v2"
)

const (
	maxBody = 1 << 20
	// readTimeout is the time to send the headers, and then again the body.
	readTimeout = 10 * time.Second
	// stallTimeout is how long a client may leave an answer unread.
	stallTimeout = 10 * time.Minute
)

type bodyKey struct{}

// guard decides who may ask, and reads the whole body, within its limits, into the context.
func (s *service) guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Cache-Control", "no-store")
		connection := http.NewResponseController(w)
		_ = connection.SetReadDeadline(time.Now().Add(readTimeout))
		refusal := admit(r, string(s.settings.Load().Server.Token))
		var body []byte
		if refusal == nil {
			body, refusal = readBody(w, r)
		}
		if refusal == nil {
			_ = connection.SetReadDeadline(time.Time{}) // which would otherwise cancel a long call
			next.ServeHTTP(w, r.WithContext(context.WithValue(r.Context(), bodyKey{}, body)))
			return
		}
		if refusal.GetStatus() == http.StatusUnauthorized {
			w.Header().Set("WWW-Authenticate", `Bearer realm="venn"`)
		}
		w.Header().Set("Connection", "close")
		w.Header().Set("Content-Type", "application/problem+json")
		w.WriteHeader(refusal.GetStatus())
		_ = json.NewEncoder(w).Encode(refusal)
	})
}

// public holds the paths that tell nothing of the jobs.
var public = []string{"/healthz", "/readyz", "/openapi.json"}

func admit(r *http.Request, token string) huma.StatusError {
	if token == "" {
		return admitLocal(r)
	}
	scheme, given, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	// Comparing digests hides the token's length too.
	want, got := sha256.Sum256([]byte(token)), sha256.Sum256([]byte(strings.TrimSpace(given)))
	if matches := subtle.ConstantTimeCompare(want[:], got[:]) == 1; slices.Contains(public, r.URL.Path) || (matches && strings.EqualFold(scheme, "Bearer")) {
		return nil
	}
	return huma.Error401Unauthorized("the bearer token is missing or wrong; send the service's VENN_TOKEN as Authorization: Bearer TOKEN")
}

// admitLocal keeps out web pages, which a browser lets send to loopback: under their own
// origin, or under a name of theirs that they have pointed at it.
func admitLocal(r *http.Request) huma.StatusError {
	host := (&url.URL{Host: r.Host}).Hostname()
	if address, _ := netip.ParseAddr(host); !address.IsLoopback() && !strings.EqualFold(host, "localhost") {
		return huma.Error403Forbidden("without a token the service answers only to the Host localhost or a loopback address; use one of those, or set VENN_TOKEN")
	}
	origin, site := r.Header.Get("Origin"), r.Header.Get("Sec-Fetch-Site")
	if (origin != "" && origin != "http://"+r.Host && origin != "https://"+r.Host) || site == "cross-site" || site == "same-site" {
		return huma.Error403Forbidden("without a token the service refuses requests from a web page of another Origin; set VENN_TOKEN")
	}
	return nil
}

func readBody(w http.ResponseWriter, r *http.Request) ([]byte, huma.StatusError) {
	tooLarge := huma.NewError(http.StatusRequestEntityTooLarge, "the body is over the limit of 1 MiB; send less")
	if r.ContentLength > maxBody {
		return nil, tooLarge
	}
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, maxBody))
	switch {
	case errors.As(err, new(*http.MaxBytesError)):
		return nil, tooLarge
	case errors.Is(err, os.ErrDeadlineExceeded):
		return nil, huma.NewError(http.StatusRequestTimeout, fmt.Sprintf("the body took over %s to arrive; send it at once", readTimeout))
	case err != nil:
		return nil, huma.Error400BadRequest("the body is cut short; send it whole")
	}
	return body, nil
}
