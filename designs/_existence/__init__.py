"""Whether a degree matrix has a realization, and how to build one."""
