"""Functions that make members to order: completions and counterbalanced orders."""
