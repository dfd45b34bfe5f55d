// Three casts of six actors. Each cast makes three films, and has an agent who is unknown to any constraint.
// Actors and films both count their ids from 1, and Actor 6 also appears in the films of the second cast.
// Every actor is in the film "Gala". The nodes are made in falling order, unlike that of their keys.
CREATE CONSTRAINT actor_name IF NOT EXISTS FOR (a:Actor) REQUIRE a.name IS UNIQUE;
CREATE CONSTRAINT film_title IF NOT EXISTS FOR (f:Film) REQUIRE f.title IS UNIQUE;
UNWIND range(18, 1, -1) AS id CREATE (:Actor {id: id, name: 'Actor ' + id, troupe: (id - 1) / 6});
UNWIND range(9, 1, -1) AS id CREATE (:Film {id: id, title: 'Film ' + id, troupe: (id - 1) / 3});
MATCH (a:Actor), (f:Film) WHERE a.troupe = f.troupe OR (a.id = 6 AND f.troupe = 1) CREATE (a)-[:IN {scenes: 2}]->(f);
CREATE (f:Film {id: 10, title: 'Gala'}) WITH f MATCH (a:Actor) CREATE (a)-[:ATTENDED]->(f);
UNWIND range(0, 2) AS troupe CREATE (g:Agent {phone: '555-010' + troupe})
WITH g, troupe MATCH (a:Actor {troupe: troupe}) CREATE (g)-[:REPRESENTS]->(a);
