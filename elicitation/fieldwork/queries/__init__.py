"""Reading how fieldwork stands."""

from elicitation.fieldwork.queries.weights import raking_weights

__all__ = ["raking_weights"]
