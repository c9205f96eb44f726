"""Other people's files open as their sources describe them."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest

import designs


@pytest.mark.parametrize(
    ("name", "columns"),
    [("fisher.latin.txt", "row col trt"), ("OrchardSprays.csv", "rowpos colpos treatment")],
)
def test_field_books_agree_with_a_pivot(shared_data, name, columns):
    path = shared_data / "field" / name
    row, column, symbol = columns.split()
    table = pd.read_csv(path, sep=None, engine="python")
    expected = table.pivot(index=row, columns=column, values=symbol).to_numpy()
    assert designs.read(path) == designs.LatinSquare(expected)


@pytest.mark.parametrize(
    ("name", "count"), [("mckay_nls5.txt", 56), ("latin_is6.txt", 22), ("latin_is7.txt", 564)]
)
def test_lists_of_squares(shared_data, name, count):
    path = shared_data / "squares" / name
    squares = designs.read_all(path)
    assert len(set(squares)) == count
    assert all(isinstance(square, designs.LatinSquare) for square in squares)
    assert "".join(map(str, np.ravel(squares))) == "".join(path.read_text().split())


@pytest.mark.parametrize(("order", "holes"), [(5, 10), (18, 120), (30, 316)])
def test_partial_squares(shared_data, order, holes):
    path = shared_data / "partial" / f"qwh.order{order}.holes{holes}.pls"
    partial = designs.read(path)
    assert (partial.array == -1).sum() == holes
    assert partial == designs.Factorization(np.loadtxt(path, skiprows=1))


@pytest.mark.parametrize(
    ("name", "last_row"),
    [
        ("gap_cayley5.txt", [5, 3, 1, 2, 4]),
        ("r_matrix4.txt", ["B", "C", "D", "A"]),
        ("sage_back_circulant5.txt", [4, 0, 1, 2, 3]),
        ("sage_partial4.txt", [2, 0, None, 3]),
        ("wolfram_table6.txt", [6, 4, 5, 2, 3, 1]),
    ],
)
def test_printed_tables(shared_data, name, last_row):
    member = designs.read(shared_data / "printed" / name)
    assert (len(member), member[-1]) == (len(last_row), last_row)


def test_counterbalanced_orders(shared_data):
    decide = designs.read(shared_data / "counterbalance" / "decide_latin_square.csv")
    assert decide.design == designs.FrequencyDesign(18, 9, [1] * 9)
    survey = designs.read(shared_data / "counterbalance" / "questionnaire_latinsquare.csv")
    assert survey.shape == (40, 5)
    assert survey[0] == [f"Scenario {i}" for i in (1, 2, 5, 3, 4)]


def test_rankings(shared_data):
    films = designs.read(shared_data / "rankings" / "netflix.soc")
    assert films.shape == (588, 4)
    assert Counter(map(tuple, films))[2, 1, 4, 3] == 68
    assert designs.read(shared_data / "rankings" / "00009-00000001.soc")[:, 0] == [9] * 146
    with pytest.raises(designs.InvalidDesignError, match="counts='count'"):
        designs.read(shared_data / "rankings" / "apa1980.csv")
    ballots = designs.read(shared_data / "rankings" / "apa1980.csv", counts="count")
    assert ballots.shape == (5738, 5)
    assert Counter(map(tuple, ballots))[1, 2, 3, 4, 5] == 30
