"""Statistical tests: of generators, and of observed arrays against a design."""
