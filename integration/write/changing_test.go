package write

import (
	"errors"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/config"
	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/internal/testkit/neotest"
	"github.com/venngraph/venn/writeback"
)

// These tests change the database, or start a rival run, between a run's read and its write.

// readNowWriteLater runs a job in this process up to the point where it has read the graph and the
// stored result. The returned function writes a partition, which communityOf gives by node index.
func readNowWriteLater(t *testing.T, s *neotest.Server, jobName string, communityOf func(node int) int64) (
	write func() (writeback.Changes, error),
) {
	t.Helper()
	source := adapter.Source{Labels: []string{"Node"}, Types: []string{"LINK"}, Key: "id"}
	return readSourceNowWriteLater(t, s, jobName, source, communityOf)
}

// readSourceNowWriteLater is readNowWriteLater for any source.
func readSourceNowWriteLater(
	t *testing.T, s *neotest.Server, jobName string, source adapter.Source, communityOf func(node int) int64,
) (write func() (writeback.Changes, error)) {
	t.Helper()
	db, err := adapter.Connect(t.Context(), s.Connection(), jobName)
	neotest.Require(t, err)
	writer, ctx, err := writeback.Open(t.Context(), db, writeback.Options{
		Job:       jobName,
		Names:     config.DefaultJob().Write.Names(),
		Source:    writeback.Source{Digest: "test"},
		Lease:     time.Minute,
		BatchSize: 60,
	})
	neotest.Require(t, err)
	projection, err := db.Project(ctx, source)
	neotest.Require(t, err)
	_, err = writer.Load(ctx, projection, writeback.Input{Settings: "test", Graph: "test"})
	neotest.Require(t, err)

	var partition cover.Builder
	for node := range projection.Keys {
		partition.Add(uint32(node), communityOf(node), 1)
	}
	emptySummary := func(writeback.Changes) ([]byte, error) { return []byte("{}"), nil }
	return func() (writeback.Changes, error) {
		defer db.Close(t.Context())
		defer writer.Close(t.Context())
		return writer.Write(ctx, partition.Build(len(projection.Keys), 1), emptySummary)
	}
}

func plantedGroup(node int) int64 { return int64(node / groupSize) }

// expectPhase waits until a run logs the phase, and fails the test if it ends without doing so.
func expectPhase(t *testing.T, p *neotest.Process, phase string) {
	t.Helper()
	if !p.Await(phase) {
		t.Fatalf("the run never logged %q:\n%s", phase, p.Log())
	}
}

func TestNodesThatChangeBeforeTheWriteAreSkipped(t *testing.T) {
	const groups = 4
	s := neotest.PlantedKeepingSchema(t, groups)
	write := readNowWriteLater(t, s, "default", plantedGroup)

	// The last group goes, and so do two nodes of the first.
	const skipped = groupSize + 2
	s.Do(t, "MATCH (n:Node) WHERE n.id >= 75 DETACH DELETE n")
	// To a writer, this is a new node that has inherited a deleted one's id.
	s.Do(t, "MATCH (n:Node {id: 1}) SET n.id = 1000")
	s.Do(t, "MATCH (n:Node {id: 2}) REMOVE n:Node SET n:Other")
	s.Do(t, "UNWIND range(2000, 2100) AS id CREATE (:Node {id: id})")

	changes, err := write()
	neotest.Require(t, err)
	if changes.NodesSkipped != skipped || changes.Nodes != groups*groupSize-skipped {
		t.Errorf("want %d nodes skipped and the rest written, got %+v", skipped, changes)
	}
	if !neotest.Warned(changes.Warnings, strconv.Itoa(skipped)) {
		t.Errorf("no warning counts the skipped nodes: %q", changes.Warnings)
	}
	s.Check(t, neotest.Result{})
	s.Expect(t, "MATCH (n:Node) WHERE n.id >= 1000 RETURN count(n.communityId)", "[[0]]")
	s.Expect(t, "MATCH (c:Community) RETURN c.size ORDER BY c.id", "[[23] [25] [25]]")
}

func TestDeletedCommunityFailsTheWriteAndTheNextRepairs(t *testing.T) {
	s := neotest.PlantedKeepingSchema(t, 4)
	write := readNowWriteLater(t, s, "default", plantedGroup)
	_, err := write()
	neotest.Require(t, err)

	// The second run moves three nodes of each group into the next, whose community node is gone by then.
	write = readNowWriteLater(t, s, "default", func(node int) int64 { return plantedGroup(node + 3) })
	s.Do(t, "MATCH (c:Community) DETACH DELETE c")
	if _, err := write(); err == nil || !strings.Contains(err.Error(), "run it again") {
		t.Errorf("got %v, want the advice to run it again", err)
	}

	writeLinks(t, s, "--replace")
	s.Check(t, neotest.Result{})
}

// A first run holds no lease while it reads, since its job has no node yet. So another can overtake it.
func TestFirstRunsThatRace(t *testing.T) {
	s := neotest.Planted(t, 4)
	writeSameJob := readNowWriteLater(t, s, "default", plantedGroup)
	writeOtherJob := readNowWriteLater(t, s, "other", plantedGroup)
	writeLinks(t, s)
	winnersResult := s.Dump(t, "")

	if _, err := writeSameJob(); !errors.Is(err, writeback.ErrOvertaken) {
		t.Errorf("the same job: got %v, want it overtaken", err)
	}
	if _, err := writeOtherJob(); err == nil || !strings.Contains(err.Error(), "--prefix") {
		t.Errorf("another job with the same prefix: got %v, want the prefix refused", err)
	}
	neotest.Same(t, "the winner's result", s.Dump(t, ""), winnersResult)
}

func TestAHeldJobExitsWithThreeOrWaits(t *testing.T) {
	s := neotest.PlantedKeepingSchema(t, 4)
	writeLinks(t, s)
	s.Do(t, "MATCH (j:VennJob) REMOVE j.sourceDigest") // so that the holder's source is not refused as another
	finishHolder := readNowWriteLater(t, s, "default", plantedGroup)

	// Commands that write give up, and those that only read work.
	startWrite(t, s).Fails(neotest.ExitHeld, `holds the job "default"`, "--wait")
	s.Venn(t, "clean").Fails(neotest.ExitHeld, "--wait")
	writeLinks(t, s, "--dry-run")
	if status := s.Venn(t, "status").OK(); !strings.Contains(status, "held by") {
		t.Errorf("status does not name the holder:\n%s", status)
	}

	waiting := startWrite(t, s, "--wait", "--replace")
	expectPhase(t, waiting, "waiting for")
	_, err := finishHolder()
	neotest.Require(t, err)
	waiting.OK()
	s.Check(t, neotest.Result{})
}

// Others cannot see an atomic write renew its lease, but must still find the job held.
func TestAnAtomicWriteHoldsTheJobPastItsLease(t *testing.T) {
	s := neotest.PlantedKeepingSchema(t, 4)
	writeLinks(t, s, "--write", "properties")
	before := s.Dump(t, "", "VennJob", "Community")

	// An application's lock on the last node stops the write there, for as long as the test likes.
	release := s.LockNode(t, 99)

	atomic := startWrite(t, s, "--atomic", "--lease", "2s", "--batch-size", "20")
	expectPhase(t, atomic, "writing memberships")
	s.Eventually(t, "MATCH (j:VennJob) WHERE j.leaseUntil < timestamp() RETURN 1")
	startWrite(t, s).Fails(neotest.ExitHeld, "holds the job")
	neotest.Same(t, "while it is open", s.Dump(t, "", "VennJob", "Community"), before)
	s.Expect(t, "MATCH (c:Community) RETURN count(c)", "[[0]]")

	release()
	atomic.OK()
	s.Check(t, neotest.Result{})
}
