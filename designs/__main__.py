"""``python -m designs``: the command line."""

from designs._cli.main import main

if __name__ == "__main__":
    main()
