"""The public classes: a thin front whose methods check arguments and call one algorithm."""
