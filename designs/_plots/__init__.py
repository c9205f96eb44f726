"""Pictures. Only `plot` may be imported without matplotlib."""
