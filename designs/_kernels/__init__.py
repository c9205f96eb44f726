"""Compiled loops that know only arrays. Import them inside functions: numba is slow to load."""
