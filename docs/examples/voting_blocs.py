"""Do ballots hold voting blocs, beyond how often each candidate got each rank?

    python voting_blocs.py apa1980.csv

The file has a column of ranks for each candidate, and last a count of the ballots that gave those
ranks. The 1980 election of the American Psychological Association (Diaconis 1989) is one such.
"""

import sys
from itertools import combinations

import numpy as np

import designs


def correlations(ballots):
    """Return the correlation between the ranks of each pair of candidates."""
    matrix = np.corrcoef(ballots.T)
    return matrix[np.triu_indices_from(matrix, k=1)]


def main(path):
    """Test whether some pairs of candidates rise and fall together more than others."""
    table = np.genfromtxt(path, delimiter=",", names=True, dtype=int)
    *candidates, count = table.dtype.names
    ballots = np.repeat(np.column_stack([table[name] for name in candidates]), table[count], axis=0)

    result = designs.null_test(
        ballots, lambda x: correlations(x).std(), alternative="greater", size=199, rng=1
    )
    print(f"{len(ballots):,} ballots, {len(candidates)} candidates")
    print(f"spread of the correlations between candidates: {result.statistic:.3f}")
    print(f"with the same candidate-by-rank counts: {result.null_distribution.mean():.3f}")
    print(f"p = {result.pvalue:.3f}")
    closest = list(combinations(candidates, 2))[correlations(ballots).argmax()]
    print("closest pair:", " and ".join(closest))


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) == 2 else sys.exit(__doc__))
