"""Runs one peer on an edge list, writes its communities, and prints the seconds that it computed.

usage: run.py METHOD EDGES OUTPUT

Every peer gets the graph without directions. Only Infomap takes weights.
"""

import gzip
import random
import sys
import time
from collections.abc import Callable, Iterable

Edges = dict[tuple[int, int], float]
Search = Callable[[], Callable[[], Iterable[Iterable[int]]]]  # runs, and returns how to read its result
THREADS = 2


def read(path: str) -> tuple[list[int], Edges]:
    """Returns the nodes' names, ascending, and the edges between their places."""
    with (gzip.open if path.endswith(".gz") else open)(path, "rt") as lines:
        rows = [(int(f[0]), int(f[1]), float(f[2]) if len(f) > 2 else 1.0) for f in map(str.split, lines)]
    names = sorted({name for row in rows for name in row[:2]})
    place = {name: i for i, name in enumerate(names)}
    edges: Edges = {}
    for a, b, weight in rows:
        if a != b:
            pair = (place[min(a, b)], place[max(a, b)])
            edges[pair] = edges.get(pair, 0.0) + weight
    return names, edges


def networkit(method: str, n: int, edges: Edges) -> Search:
    import networkit as nk

    nk.setNumberOfThreads(THREADS)
    nk.setSeed(1, False)
    graph = nk.Graph(n)
    for u, v in edges:
        graph.addEdge(u, v)

    def grouped(of: Callable[[int], Iterable[int]]) -> Iterable[list[int]]:
        members: dict[int, list[int]] = {}
        for u in range(n):
            for community in of(u):
                members.setdefault(community, []).append(u)
        return members.values()

    def search() -> Callable[[], Iterable[list[int]]]:
        if method == "plm":
            partition = nk.community.PLM(graph, refine=True).run().getPartition()
            return lambda: grouped(lambda u: [partition[u]])
        cover = nk.community.LFM(graph, nk.scd.LFMLocal(graph)).run().getCover()
        return lambda: grouped(cover.subsetsOf)

    return search


def infomap(_: str, n: int, edges: Edges) -> Search:
    import igraph

    graph = igraph.Graph(n, list(edges))

    def search() -> Callable[[], Iterable[list[int]]]:
        found = graph.community_infomap(edge_weights=list(edges.values()), trials=3)
        return lambda: found

    return search


def cdlib(method: str, _: int, edges: Edges) -> Search:
    import networkx
    import numpy
    from cdlib import algorithms

    numpy.random.seed(1)
    graph = networkx.Graph(list(edges))

    def search() -> Callable[[], Iterable[list[int]]]:
        found = getattr(algorithms, method)(graph)
        return lambda: found.communities

    return search


def main(method: str, path: str, output: str) -> None:
    random.seed(1)
    names, edges = read(path)
    library = {"lfm": networkit, "plm": networkit, "infomap": infomap, "slpa": cdlib, "lpanni": cdlib}[method]
    search = library(method, len(names), edges)
    began = time.perf_counter()
    result = search()
    seconds = time.perf_counter() - began
    with open(output, "w") as out:
        for members in result():
            print(*(names[u] for u in members), file=out)
    print(seconds)


if __name__ == "__main__":
    main(*sys.argv[1:])
