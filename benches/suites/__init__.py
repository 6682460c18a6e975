"""The suites, which register themselves."""

from . import days, made_up, published, quick

__all__ = ["days", "made_up", "published", "quick"]
