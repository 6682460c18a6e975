"""The `lrp-rs` command."""

from ._main import main

__all__ = ["main"]
