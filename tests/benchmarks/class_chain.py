"""The cube walk on Latin squares, reduced to their isotopy classes and solved with no sampling.

The walk commutes with isotopies, so any state may be replaced by an isotopic one. Relabelling each
improper state outwards from its -1 leaves few enough of them to solve for, up to order 6.
"""

from itertools import product

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

import designs


def successors(ones, corner):
    """The states one move away, where `corner` gains 1. A state is its 1s and its -1, if any."""
    on_line = [
        [one[axis] for one in ones if all(one[a] == corner[a] for a in range(3) if a != axis)]
        for axis in range(3)
    ]
    r, c, s = corner
    for r2, c2, s2 in product(*on_line):
        after = ones - {(r2, c, s), (r, c2, s), (r, c, s2)} | {
            (r, c2, s2),
            (r2, c, s2),
            (r2, c2, s),
        }
        if len(on_line[0]) == 1:
            after |= {corner}
        far = (r2, c2, s2)
        yield (after - {far}, None) if far in after else (after, far)


def relabelled(ones, negative, n):
    """Number rows, columns and symbols as they are met, working outwards from the -1."""
    names = [{coordinate: 0} for coordinate in negative]
    while sum(map(len, names)) < 3 * n:
        known = [tuple(names[a].get(one[a], n) for a in range(3)) for one in ones]
        found = [(key, one) for key, one in zip(known, ones, strict=True) if n in key]
        key, one = min(found, key=lambda item: (item[0].count(n), item))
        names[key.index(n)][one[key.index(n)]] = len(names[key.index(n)])
    return frozenset(tuple(names[a][one[a]] for a in range(3)) for one in ones)


def class_chain(n):
    """Return the matrix of one visit on the isotopy classes, and their uniform shares."""
    classes = designs.catalog.isotopy_classes(n)
    class_of = {square.canonical(): index for index, square in enumerate(classes)}
    states = [frozenset((r, c, int(s)) for (r, c), s in np.ndenumerate(x.array)) for x in classes]
    improper, entries = {}, []

    def index_of(ones, negative):
        if negative is None:
            cells = np.reshape([s for _, _, s in sorted(ones)], (n, n))
            return class_of[designs.LatinSquare(cells).canonical()]
        key = relabelled(ones, negative, n)
        if key not in improper:
            improper[key] = len(states)
            states.append(key)
        return improper[key]

    for index, ones in enumerate(states):
        if index < len(classes):
            corners = set(product(range(n), repeat=3)) - ones
            entries.append((index, index, 1 / n))
            moves = [(move, n**-3) for corner in corners for move in successors(ones, corner)]
        else:
            moves = [(move, 1 / 8) for move in successors(ones, (0, 0, 0))]
        entries += [(index, index_of(*move), chance) for move, chance in moves]
    sources, targets, chances = zip(*entries, strict=True)
    step, p = sparse.csc_array((chances, (sources, targets))), len(classes)
    escape = splu(sparse.eye_array(len(improper), format="csc") - step[p:, p:])
    visit = step[:p, :p].toarray() + step[:p, p:] @ escape.solve(step[p:, :p].toarray())
    shares = np.array([1 / square.autotopism_order() for square in classes])
    return visit, shares / shares.sum()


def worst_distance(visit, shares, visits):
    """The total variation from uniform after that many visits and a random isotopy."""
    return np.abs(np.linalg.matrix_power(visit, visits) - shares).sum(axis=1).max() / 2
