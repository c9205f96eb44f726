"""Moves on two and three rows: trails, the connecting path, and the paper's chain."""
