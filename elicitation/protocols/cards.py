"""Meaningless codes for cards, so that people can name a state without judging it."""

from itertools import product
from random import Random

from elicitation.protocols.checks import state_code
from elicitation.protocols.protocol import Protocol
from elicitation.protocols.sections import StateTask

_LETTERS = "BCDFGHJKLMNPQRSTVWXYZ"


def card_codes(protocol: Protocol) -> dict[str, str]:
    """The same for everyone on a protocol. Past 441 states, codes take three letters."""
    if not protocol.system.coded_cards:
        return {}
    states = dict.fromkeys(
        state_code(state, protocol.system)
        for section in protocol.sections
        if isinstance(section, StateTask)
        for state in section.states.listed
    )
    length = 2
    while len(_LETTERS) ** length < len(states):
        length += 1
    codes = ["".join(letters) for letters in product(_LETTERS, repeat=length)]
    Random(0).shuffle(codes)
    return dict(zip(states, codes, strict=False))
