"""Simulated respondents whose requests are all written before the clock starts."""

import asyncio
import json
import time
from collections.abc import Iterable, Sequence
from random import Random
from typing import Any, NamedTuple
from uuid import uuid4

from benchmarks.wire import Line, request
from designer.simulation.logs import batches
from designer.simulation.person import Person
from designer.simulation.truth import truth_for
from elicitation.fieldwork.actions.starting import issue_key, start_interview
from elicitation.interviews.queries.log import replay_of
from elicitation.protocols.files import load_protocol
from elicitation.studies.actions import create_study
from elicitation.studies.models import Study

AT_ONCE = 16


class Script(NamedTuple):
    address: str
    key: str
    tasks: list[list[dict[str, Any]]]
    """The events of each step."""

    @property
    def events(self) -> list[dict[str, Any]]:
        return [event for task in self.tasks for event in task]

    def message(self, events: Sequence[dict[str, Any]]) -> bytes:
        headers = {"Authorization": f"Bearer {self.key}", "Content-Type": "application/json"}
        return request("POST", self.address, headers, json.dumps({"events": events}).encode())


def new_study(protocol: str = "torrance") -> Study:
    return create_study(slug=f"b-{uuid4().hex[:8]}", protocol=load_protocol(protocol), by=None)


def scripts(study: Study, count: int) -> list[Script]:
    random, truth = Random(study.interviews.count()), truth_for(study.system)[1]
    made = []
    for _ in range(count):
        seed = random.getrandbits(53)
        interview = start_interview(study=study, mode="self", by=None, simulated=True, seed=seed)
        tasks = list(batches(Person(study.system, truth, random), replay_of(interview)))
        address = f"/api/v1/interviews/{interview.pk}/events"
        made.append(Script(address, issue_key(interview=interview), tasks))
    return made


def send_all(port: int, conversations: Iterable[Sequence[bytes]]) -> float:
    """Seconds to send every conversation, each in its order, over AT_ONCE connections."""
    waiting = iter(conversations)

    async def talk() -> None:
        line = Line(port)
        for conversation in waiting:
            for message in conversation:
                reply = await line.send(message)
                assert reply.status in (200, 201), reply
        line.close()

    async def everyone() -> None:
        await asyncio.gather(*(talk() for _ in range(AT_ONCE)))

    began = time.perf_counter()
    asyncio.run(everyone())
    return time.perf_counter() - began
