"""Plain values that the algorithms share: degree matrices, labels and argument checks."""
