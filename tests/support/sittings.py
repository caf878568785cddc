"""Answering an interview by hand, with no browser."""

from uuid import uuid4

from elicitation.procedures.events import SentEvent
from elicitation.protocols.dealing import deal
from elicitation.protocols.derivation import derive
from elicitation.protocols.files import parse_protocol
from elicitation.protocols.replay import Replay
from elicitation.protocols.tables import tables_of

CONSENT = {"kind": "consent", "title": "Consent", "text": "May we?"}


def document(*sections, **rest):
    """A protocol on hui1. Sections without an id are called s1, s2 and so on."""
    numbered = [{"id": f"s{n}"} | section for n, section in enumerate(sections, 1)]
    return {"title": "A study", "system": "hui1", "years": 10, "sections": numbered} | rest


def protocol(*sections, **rest):
    return parse_protocol(document(*sections, **rest), "protocol.json")


def in_order(*states):
    return {"fixed": states, "shuffle": False}


class Sitting:
    """Applies each event to its replay, and keeps it in `sent` as a device would send it."""

    def __init__(self, replay):
        self.replay, self.sent = replay, []

    @classmethod
    def of(cls, *sections, guided=True):
        made = protocol(*sections)
        return cls(Replay(deal(made, seed=1, guided=guided), tables_of(made)))

    def event(self, type, wait=1000, **details):
        return {
            "id": str(uuid4()),
            "seq": len(self.sent) + 1,
            "previous": self.sent[-1]["id"] if self.sent else None,
            "type": type,
            "step": self.replay.current,
            "elapsed_ms": self.replay.elapsed_ms + wait,
        } | details

    def do(self, type, **details):
        event = self.event(type, **details)
        self.replay.apply(SentEvent.model_validate(event).event())
        self.sent.append(event)
        return self

    def choose(self, *choices):
        for choice in choices:
            self.do("choose", offer=self.replay.offer(self.replay.current), choice=choice)
        return self

    def place(self, positions):
        for card, position in positions.items():
            self.do("place", card=str(card), position=position)
        return self

    @property
    def log(self):
        return [SentEvent.model_validate(event).event() for event in self.sent]

    @property
    def offer(self):
        at = self.replay.current
        node = self.replay.tables[self.replay.plan.steps[at].table].nodes[self.replay.offer(at)]
        return node.half, node.amount

    @property
    def valuations(self):
        return [row for rows in derive(self.replay).values() for row in rows]

    @property
    def values(self):
        return {row.state or row.level: row.value for row in self.valuations}
