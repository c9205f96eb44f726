"""Members in files.

Reading goes through four stages, each in its own modules:

1. `decoding`: bytes to text.
2. `splitting` (or `workbooks`): text to rows of cells.
3. `tables`, with `frames` and `field_books`: rows to the grids that they hold.
4. `labels`: grids to members.
"""
