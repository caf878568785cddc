"""Simulated respondents on a bad network, who note all that the server says it has stored."""

import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import cycle, pairwise
from random import Random
from threading import Event
from uuid import uuid4

import httpx

from designer.simulation.logs import batches
from designer.simulation.person import Person
from designer.simulation.truth import truth_for
from elicitation.procedures.table import SearchTable
from elicitation.protocols.plan import Plan
from elicitation.protocols.replay import Replay
from elicitation.systems.system import System

MISHAPS = ("request dropped", "reply dropped", "repeated", "sent early", "sent late")
MOST_INTERVIEWS = 1000
PATIENCE = 300
PAUSE = 0.15


class Tablet:
    def __init__(self, client, slug, token, seed):
        self.client, self.slug, self.token, self.random = client, slug, token, Random(seed)
        self.acknowledged = {}
        """Each interview's events, as far as the server has said that they are stored."""
        self.restores = 0
        """Raised in each restore. Only then may the server have less than it acknowledged."""
        self._held = {}
        """Each interview's key and signed copy, and `restores` when it was last found whole."""
        self.mishaps, self.replies = Counter(), []
        """A reply is its status, or None if there was none, and the seconds that it took."""
        self.progress = 0
        self.finish, self.abandon = Event(), Event()
        self._coming = cycle([*MISHAPS, None, None])

    def work(self):
        with self.client:
            while len(self.acknowledged) < MOST_INTERVIEWS and not self.finish.is_set():
                self._interview()
                self._send_again_after_a_restore()

    def _interview(self):
        start = {"id": str(uuid4()), "simulated": True, "seed": self.random.getrandbits(53)}
        self._id = start["id"]
        restores, briefing = self.restores, {}
        while "plan" not in briefing:
            self._key = self._insist(f"studies/{self.slug}/interviews", self.token, start)["key"]
            briefing = self._insist(f"interviews/{self._id}", self._key)
            assert "plan" in briefing or self.restores > restores, briefing
        signed = {name: briefing[name] for name in ("signed_copy", "signed_protocol")}
        self._held[self._id] = {"key": self._key, "signed": signed, "restores": restores}
        system = System.model_validate(briefing["system"])
        tables = {
            name: SearchTable.model_validate(table) for name, table in briefing["tables"].items()
        }
        person = Person(system, truth_for(system)[1], self.random)
        steps = list(batches(person, Replay(Plan.model_validate(briefing["plan"]), tables)))
        self._log = [event for step in steps for event in step]
        self.acknowledged[self._id] = []
        for step, following in pairwise([*steps, None]):
            time.sleep(0 if self.finish.is_set() else PAUSE)
            self._deliver(step, following, steps[0])
            self.progress += 1

    def _deliver(self, step, following, first):
        mishap = next(self._coming)
        if mishap == "request dropped":
            self._break_off(step)
        elif mishap == "reply dropped":
            self._request(f"interviews/{self._id}/events", self._key, {"events": step})
        elif mishap == "repeated":
            with ThreadPoolExecutor(2) as both:
                list(both.map(self._sync, [step, step]))
        elif mishap == "sent early" and following:
            refusal = self._sync(following)
            assert refusal.get("error", {}).get("code") == "out-of-order", refusal
        elif mishap == "sent late" and step is not first:
            self._sync(first)
        else:
            mishap = None
        self.mishaps[mishap] += 1
        # Like a real tablet, it sends no acknowledged event again, short of a restore.
        if len(self.acknowledged[self._id]) < step[-1]["seq"]:
            reply = self._sync(step)
            assert reply["stored"] == step[-1]["seq"], reply

    def _break_off(self, step):
        """Lose the connection half way through the body."""
        path, headers = f"/api/v1/interviews/{self._id}/events", self._headers(self._key)
        whole = self.client.build_request("POST", path, json={"events": step}, headers=headers)

        def half():
            yield whole.content[: len(whole.content) // 2]
            raise httpx.WriteError("dropped")

        try:
            self.client.post(path, content=half(), headers=whole.headers)
        except httpx.TransportError:
            return
        raise AssertionError("The request was not dropped.")

    def _sync(self, events):
        known = len(self.acknowledged[self._id])
        reply = self._insist(f"interviews/{self._id}/events", self._key, {"events": events})
        if reply.get("stored", -1) < known:
            restored = self.restores > self._held[self._id]["restores"]
            assert restored, f"{known} events were acknowledged, and now: {reply}"
            self._recover(self._id)
            return self._sync(events)
        self.acknowledged[self._id] = self._log[: reply["stored"]]
        return reply

    def _send_again_after_a_restore(self):
        """As a real tablet does at its next sync, from the copies that it keeps."""
        for interview, held in self._held.items():
            if held["restores"] < (restores := self.restores):
                self._recover(interview)
                held["restores"] = restores

    def _recover(self, interview):
        held, events = self._held[interview], self.acknowledged[interview]
        body = held["signed"] | {"events": events}
        reply = self._insist(f"interviews/{interview}/recovery", held["key"], body)
        assert reply.get("stored", -1) >= len(events), reply

    def _insist(self, path, secret, body=None):
        deadline = time.monotonic() + PATIENCE
        while (response := self._request(path, secret, body)) is None or response.is_server_error:
            assert time.monotonic() < deadline, f"No answer to {path} in {PATIENCE} s."
            assert not self.abandon.wait(0.25), "The drill was abandoned."
        assert response.is_success or response.status_code in (404, 409), response.text
        return response.json()

    def _request(self, path, secret, body):
        began, method = time.monotonic(), "POST" if body else "GET"
        try:
            response = self.client.request(
                method, f"/api/v1/{path}", json=body, headers=self._headers(secret)
            )
        except httpx.TransportError:
            response = None
        self.replies.append((response and response.status_code, time.monotonic() - began))
        return response

    def _headers(self, secret):
        return {"Authorization": f"Bearer {secret}"}
