// A result in formatVersion 1, as `venn write --label Node --type LINK --key id`
// stores it. Every release must open it, so this file never changes.
CREATE CONSTRAINT venn_job_name FOR (n:VennJob) REQUIRE n.name IS UNIQUE;
CREATE CONSTRAINT venn_job_prefix FOR (n:VennJob) REQUIRE n.prefix IS UNIQUE;
CREATE CONSTRAINT venn_community_bb501d7877eb FOR (n:Community) REQUIRE (n.job, n.id) IS UNIQUE;

// The user's graph: two cliques that share node 6.
UNWIND range(0, 12) AS id CREATE (:Node {id: id});
MATCH (a:Node), (b:Node) WHERE a.id < b.id AND (b.id <= 6 OR a.id >= 6) CREATE (a)-[:LINK]->(b);

CREATE (:Community {job: 'default', id: 4, size: 7, conductance: 0.166667, title: 'left'})
  -[:OVERLAPS {shared: 1}]->(:Community {job: 'default', id: 7, size: 7, conductance: 0.166667});
MATCH (n:Node)
WITH n, CASE WHEN n.id < 6 THEN [4] WHEN n.id = 6 THEN [4, 7] ELSE [7] END AS ids
SET n.communityId = ids[0], n.communityIds = ids, n.communityCoefficients = [id IN ids | 1.0 / size(ids)]
WITH n, ids MATCH (c:Community) WHERE c.id IN ids
CREATE (n)-[:IN_COMMUNITY {coefficient: 1.0 / size(ids)}]->(c);
CREATE (:VennJob {
  name: 'default', formatVersion: 1, state: 'done', lastRun: datetime('2026-12-21T17:12:51.377Z'),
  prefix: 'community', prefixes: ['community'], communityLabels: ['Community'],
  membershipTypes: ['IN_COMMUNITY'], overlapTypes: ['OVERLAPS'], nextId: 9, communityCount: 2,
  source: 'labels ["Node"], types ["LINK"]', sourceLabels: ['Node'], sourceDigest: 'b7c491db65854070a34efae74a13379c',
  settingsDigest: 'ba24f618f04745caa7ef3efa216d35e7', graphDigest: '081507a5163bffdae286f5b2e231c5f7',
  resultDigest: '8c871164b0924fd40f0f22a74427ca40',
  summary: '{"job":"default","algorithm":"mixture","params":{"overlapCost":0.8,"resolution":1},"seed":1,"start":"fresh","nodeCount":13,"relationshipCount":42,"dropped":{"selfLoops":0,"zeroWeights":0,"parallel":0},"isolatedNodeCount":0,"communityCount":2,"overlappingNodeCount":1,"unassignedNodeCount":0,"communityDistribution":{"min":7,"p50":7,"p75":7,"p90":7,"p95":7,"p99":7,"max":7,"mean":7},"didConverge":true,"metrics":{"eq":0.3571428571428571},"readMillis":668,"computeMillis":0,"writeMillis":9,"nodesChanged":0,"changes":{"kept":2,"born":0,"retired":0,"merged":0,"split":0,"nodes":0,"nodesSkipped":0,"communityNodes":0,"overlaps":0,"emptied":0,"transactions":1},"warnings":[]}'
});
