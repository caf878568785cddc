"""Ranking. A card's position is any number, higher being better, so that one fits between two."""

from collections.abc import Mapping


def places(positions: Mapping[str, float]) -> dict[str, int]:
    """Number the cards from 1, the best. Tied cards share a place, and none is skipped."""
    falling = sorted(set(positions.values()), reverse=True)
    return {card: falling.index(position) + 1 for card, position in positions.items()}
