"""Every change to analyses and their results."""

from scoring.results.actions.analyses import add_analysis

__all__ = ["add_analysis"]
