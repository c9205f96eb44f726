"""Are strong links in the macaque cortex more reciprocal than its coloured degrees explain?

    python cortex_reciprocity.py Markov2014_FLN_rawdata.csv

The file is the tracer data of Markov et al. (2014), doi:10.1093/cercor/bhs270: two lines of
preamble, then case, monkey, source, target and weight, separated by tabs.
"""

import csv
import sys
from collections import defaultdict
from pathlib import Path

from designs.networks import colour_network


def read_links(path):
    """Return the links among the injected areas, the only ones measured both ways."""
    total, cases = defaultdict(float), defaultdict(set)
    with Path(path).open(encoding="utf-8", newline="") as file:
        for row in list(csv.reader(file, delimiter="\t"))[2:]:
            if any(row):
                case, _, source, target, weight = (cell.strip() for cell in row[:5])
                total[source, target] += float(weight)
                cases[target].add(case)
    # Where an area was injected more than once, an injection that missed a link counts as zero.
    return [(s, t, weight / len(cases[t])) for (s, t), weight in total.items() if s in cases]


def main(path):
    """Count the pairs joined both ways by links in the strongest third, and test the count."""
    links = read_links(path)
    network = colour_network(links, bins=3)

    def strong_both_ways(colours):
        return ((colours == 2) & (colours.T == 2)).sum() // 2

    result = network.null_test(strong_both_ways, alternative="greater", rng=1)
    print(f"{len(network.nodes)} areas, {len(links)} links")
    print(f"pairs with a strong link both ways: {result.statistic:.0f}")
    print(f"with the same coloured degrees: {result.null_distribution.mean():.1f}")
    print(f"p = {result.pvalue:.3f}")


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) == 2 else sys.exit(__doc__))
