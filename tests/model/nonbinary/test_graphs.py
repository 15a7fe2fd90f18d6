from collections import Counter
from itertools import combinations, permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ldpcgen.model import load_code
from ldpcgen.model.nonbinary.graphs.cycles import cycles_by_length
from ldpcgen.model.nonbinary.graphs.factors import factorise
from ldpcgen.model.nonbinary.graphs.graph import Graph
from ldpcgen.model.nonbinary.graphs.matching import perfect_matching
from ldpcgen.model.nonbinary.graphs.storage import CompactGraph
from ldpcgen.model.nonbinary.groups import orthogonal_groups
from support.nonbinary_codes import random_symbols

seeds = st.integers(0, 10**6)


@given(seeds)
def test_cycles_equal_a_count_of_all_closed_walks(seed):
    graph = Graph.of(random_symbols(seed, q=4, m=6, n=10))
    between = Counter(map(frozenset, graph.ends.tolist()))
    for length, cycles in cycles_by_length(graph):
        walks = permutations(range(6), length)
        ways = sum(np.prod([between[frozenset((walk[i - 1], walk[i]))] for i in range(length)]) for walk in walks)
        assert len(cycles) == (ways // (2 * length) if length > 2 else sum(k * (k - 1) // 2 for k in between.values()))
        assert np.array_equal(graph.tails[cycles ^ 1], np.roll(graph.tails[cycles], -1, axis=1))


@given(seeds)
@settings(max_examples=200)
def test_a_perfect_matching_is_found_exactly_when_there_is_one(seed):
    edges = Graph.of(random_symbols(seed, q=4, m=10, n=14)).ends.tolist()
    exists = any(len({v for edge in chosen for v in edge}) == 10 for chosen in combinations(edges, 5))
    found = perfect_matching(10, edges)
    assert (found is not None) == exists
    assert not exists or sorted(v for position in found for v in edges[position]) == list(range(10))


@pytest.mark.parametrize(
    "shape", ["m=9,d=4", "m=20,d=3", "m=14,d=5", "m=2,d=4", "m=11,d=8", "m=12,d=5,kind=bipartite", "m=30,d=3"]
)
def test_shuffled_graphs_split_into_factors_groups_and_a_compact_form(shape):
    symbols = load_code(f"cycle-peg:{shape},q=4").symbols
    graph = Graph(symbols.m, np.random.default_rng(0).permutation(Graph.of(symbols).ends))
    factors, d = factorise(graph), graph.degrees[0]
    assert (len(factors.two_factors), len(factors.one_factor)) == (d // 2, d % 2 * symbols.m // 2)
    for cycles in factors.two_factors:
        assert sorted(graph.tails[np.concatenate(cycles)]) == list(range(symbols.m))

    assert sorted(np.concatenate(factors.groups)) == list(range(symbols.n))
    assert all(len(set(graph.ends[group].ravel())) == 2 * len(group) for group in factors.groups)
    even = sum(all(len(cycle) % 2 == 0 for cycle in cycles) for cycles in factors.two_factors)
    assert len(factors.groups) == 3 * (d // 2) - even + d % 2
    assert "bipartite" not in shape or len(factors.groups) == len(orthogonal_groups(symbols)) == d
    assert len(orthogonal_groups(symbols)) <= 3 * (d // 2) + d % 2

    compact, vertices, arcs = CompactGraph.of(graph, factors)
    assert np.array_equal(vertices[compact.expand().ends], graph.tails[np.column_stack([arcs, arcs ^ 1])])
    assert compact.numbers < graph.ends.size


def test_a_cubic_graph_with_three_bridges_at_one_vertex_has_no_factors():
    lobes = [[(0, a), (a, a + 1), (a, a + 2), (a + 1, a + 2), (a + 1, a + 2)] for a in (1, 4, 7)]
    assert factorise(Graph(10, np.concatenate(lobes))) is None
