"""A simulated person's tablet: it starts an interview, walks it and syncs it."""

import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from random import Random
from typing import Any, Literal
from uuid import uuid4

import httpx

from chanceboard.simulator.answers import moves
from chanceboard.simulator.person import Person
from chanceboard.simulator.screening import Crowd
from chanceboard.simulator.truth import Truth
from elicitation.errors import InputError
from elicitation.procedures.table import Table
from elicitation.protocols.events import SentEvent
from elicitation.protocols.plan import Plan, ScreeningStep
from elicitation.protocols.replay import Replay
from elicitation.systems.system import System

PATIENCE_SECONDS = 60

Ending = Literal["complete", "ineligible", "over-quota"]


class Refused(InputError):
    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


def batches(person: Person, replay: Replay) -> Iterator[list[dict[str, Any]]]:
    """Play a whole interview choice by choice, giving each step's events as a device sends them."""
    seq, previous = 0, None
    while replay.status == "in-progress":
        batch = []
        for move in moves(person, replay):
            seq += 1
            thinking_ms = round(person.random.lognormvariate(8.6, 0.4))
            sent = move | {
                "id": str(uuid4()),
                "seq": seq,
                "previous": previous,
                "step": replay.current,
                "elapsed_ms": replay.elapsed_ms + thinking_ms,
            }
            replay.apply(SentEvent.model_validate(sent).event())
            batch.append(sent)
            previous = sent["id"]
        yield batch


@dataclass(frozen=True)
class Device:
    client: httpx.Client
    slug: str
    token: str
    truth: Truth
    pause_seconds: float = 0
    """Between steps, for an audience."""
    crowd: Crowd = field(default_factory=Crowd)

    def interview(self, random: Random) -> Ending:
        start = {
            "id": str(uuid4()),
            "mode": random.choice(("guided", "self")),
            "simulated": True,
            "seed": random.getrandbits(53),
        }
        try:
            started = self._call(f"studies/{self.slug}/interviews", self.token, start)
        except Refused as refusal:
            if refusal.code == "quota-full":
                return "over-quota"
            raise
        address, key = f"interviews/{started['id']}", started["key"]
        briefing = self._call(address, key)
        tables = {name: Table.model_validate(table) for name, table in briefing["tables"].items()}
        person = Person(System.model_validate(briefing["system"]), self.truth, random)
        plan = Plan.model_validate(briefing["plan"])
        asked = {x.question.name: x.question for x in plan.steps if isinstance(x, ScreeningStep)}
        person.screening = self.crowd.answers(asked, random)
        for batch in batches(person, Replay(plan, tables)):
            time.sleep(self.pause_seconds)
            stored = self._call(f"{address}/events", key, {"events": batch})
            if stored["status"] == "turned-away":
                return "ineligible" if stored["admission"] == "ineligible" else "over-quota"
        return "complete"

    def _call(self, path: str, secret: str, body: Mapping[str, object] | None = None) -> Any:
        """Every request is harmless to repeat, so a server that is down is simply waited for."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while True:
            try:
                response = self.client.request(
                    "GET" if body is None else "POST",
                    f"/api/v1/{path}",
                    json=body,
                    headers={"Authorization": f"Bearer {secret}"},
                )
            except httpx.TransportError as error:
                trouble = str(error)
            else:
                if response.is_success:
                    return response.json()
                trouble = f"status {response.status_code}"
                if response.is_client_error and "json" in response.headers.get("Content-Type", ""):
                    problem = response.json()["error"]
                    raise Refused(problem["code"], problem["message"])
            if time.monotonic() > deadline:
                raise InputError(f"{self.client.base_url} has stopped answering ({trouble}).")
            time.sleep(0.5)
