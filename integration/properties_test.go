package integration

import (
	"fmt"
	"strings"
	"testing"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/internal/testkit/neotest"
)

func TestPropertyUsersFindsEachWantedPropertyThatANodeStillHas(t *testing.T) {
	s := neotest.EmptyKeepingSchema(t)
	s.Do(t, "CREATE (:A {wantedOne: 1, wantedTwo: 2}), (:B {wantedThree: 3, other: 4}), (:C {wantedGone: 5})")
	s.Do(t, "MATCH (n:C) REMOVE n.wantedGone")
	db, err := adapter.Connect(t.Context(), s.Connection(), "test")
	neotest.Require(t, err)
	defer db.Close(t.Context())

	users, err := db.PropertyUsers(t.Context(), func(name string) bool { return strings.HasPrefix(name, "wanted") })
	neotest.Require(t, err)
	if got, want := fmt.Sprint(users), "map[wantedOne:[A] wantedThree:[B] wantedTwo:[A]]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
