// What a service stores in formatVersion 1: a tick, a run that is done, and a request whose
// replica died during its run. Every release must open it, so this file never changes.
CREATE CONSTRAINT venn_job_name FOR (n:VennJob) REQUIRE n.name IS UNIQUE;
CREATE CONSTRAINT venn_job_prefix FOR (n:VennJob) REQUIRE n.prefix IS UNIQUE;
CREATE CONSTRAINT venn_run_id FOR (n:VennRun) REQUIRE n.id IS UNIQUE;
CREATE CONSTRAINT venn_run_turn FOR (n:VennRun) REQUIRE n.turn IS UNIQUE;

CREATE (:VennJob {name: 'missed', formatVersion: 1, state: 'new', tick: datetime('2023-06-01T03:00:00.004Z')});
CREATE (:VennRun {
  formatVersion: 1, id: '019b4700-0000-7000-8000-000000000001', job: 'asked', trigger: 'http', state: 'done', phase: 'done', done: 13, total: 13,
  attempts: 2, failures: 1, takeovers: 0, replica: 'host, process 1',
  queuedAt: datetime('2026-12-21T17:00:00Z'), startedAt: datetime('2026-12-21T17:00:02Z'), finishedAt: datetime('2026-12-21T17:00:03Z'),
  summary: '{"job":"asked","algorithm":"mixture","params":{"overlapCost":0.8,"resolution":1},"seed":1,"nodeCount":13,"communityCount":2,"nodesChanged":13,"warnings":[]}'
});
CREATE (:VennRun {
  formatVersion: 1, id: '019b4700-0000-7000-8000-000000000002', job: 'asked', trigger: 'request', fresh: true, state: 'running', phase: 'starting', done: 0, total: 0,
  attempts: 1, failures: 0, takeovers: 0, replica: 'host, process 1', turn: 'asked', lease: 'TOKEN', until: datetime('2026-12-21T17:01:10Z'),
  queuedAt: datetime('2026-12-21T17:01:00Z'), startedAt: datetime('2026-12-21T17:01:00Z')
});
CREATE (:VennRequest {job: 'asked', fresh: true, state: 'running', run: '019b4700-0000-7000-8000-000000000002', claimedAt: datetime('2026-12-21T17:01:00Z')});
