"""Runs the command as `python -m lrp_rs`."""

import sys

from .cli import main

if __name__ == "__main__":
    sys.exit(main())
