"""Uniform draws: Markov chains, their budgets, and the evidence that they mix."""
