"""Exact answers with no Markov chain: enumerate, count, rank and draw, and estimate beyond."""
