"""Algorithms on Latin squares given as plain arrays of the colours 0..n-1."""
