"""A panel with every kind of step, and seeded events for it, in and out of turn."""

from uuid import UUID

from elicitation.errors import InputError
from elicitation.panels.queries.sheets import endings
from elicitation.procedures.asking import QuestionStep
from elicitation.procedures.cards import CardsStep
from elicitation.procedures.events import MERGED_PREFIX, SentEvent, as_sent
from elicitation.procedures.review import ReviewStep
from elicitation.procedures.searching import SearchStep
from elicitation.protocols.pacing import PAPER_EVENTS
from tests.support.sittings import CONSENT, protocol

_TWO = {"group": True, "states": ["2214", "6548"]}
_WHY = {"type": "choice", "text": "Why?", "options": ["This", "That"]}
EVERY_KIND = protocol(
    CONSENT,
    {"kind": "screening", "questions": [_WHY | {"name": "age"}]},
    {"kind": "instructions", "group": True, "title": "Listen", "text": "Now."},
    {
        "kind": "comprehension",
        "questions": [_WHY | {"name": "q", "correct": 1, "explanation": "So"}],
    },
    {"kind": "level-thermometer", "group": True, "attributes": [3]},
    _TWO | {"id": "scale", "kind": "state-thermometer"},
    _TWO | {"id": "ranks", "kind": "ranking"},
    _TWO | {"id": "gambles", "kind": "gamble", "opened_by": "scale"},
    {"id": "own", "kind": "gamble", "opened_by": "ranks", "states": {"same_as": "ranks"}},
    {"id": "years", "kind": "trade-off", "form": "composite", "group": True, "states": ["5215"]},
    {"kind": "hye", "group": True, "states": ["2214:5>1111:5"]},
    {"kind": "temporary", "years": 1, "anchor": "6548", "followed_by": "Well", "states": ["2214"]},
    {"kind": "horizon", "lifetime": 70},
    {"kind": "review", "of": "gambles"},
    {"kind": "retest", "of": ["gambles", "scale"]},
    {"kind": "questions", "questions": [_WHY | {"name": "why"}]},
)


def some_action(replay, random):
    """What a screen, the room or a paper sheet might ask for. Its content fits its step."""
    steps, number = replay.plan.steps, min(replay.current, len(replay.work) - 1)
    step, chance = steps[number], random.random()
    if replay.paused and chance < 0.8:
        return {"type": "resume", "step": number}
    anywhere = random.randrange(len(steps) + 1)
    searches = [n for n, each in enumerate(steps) if isinstance(each, SearchStep)]
    if chance < 0.12:
        # Mostly short of the last step, which would end the log.
        return {"type": "go", "step": anywhere if chance < 0.02 else anywhere * 9 // 10}
    if chance < 0.24:
        likely = [n for n in searches if steps[n].discussed and replay.work[n].done]
        number = random.choice(likely * 10 + searches)
        return {"type": random.choice(["stand", "revise"]), "step": number}
    if chance < 0.36:
        kind = random.choice(["undo", "undo", "undo", "pause", "resume", "redo", "keep"])
        return {"type": kind, "step": anywhere if kind in ("redo", "keep") else number}
    if chance < 0.39:
        number = random.choice(searches)
        ending = random.choice([*endings(replay.tables[steps[number].table]).values()])
        offer, choice = ending.split("-")
        entry = {"offer": int(offer), "choice": choice, "answer": random.random() < 0.5}
        return {"type": "enter", "step": number} | entry
    if chance < 0.41:
        asked = [n for n, each in enumerate(steps) if isinstance(each, QuestionStep)]
        typed = [n for n, work in enumerate(replay.work) if work.on_paper or work.first]
        if typed and chance < 0.405:
            return {"type": "clear", "step": random.choice(typed), "answer": random.random() < 0.3}
        return {"type": "enter", "step": random.choice(asked), "answer": random.choice([1, 2])}
    return _on_screen(replay, step, number, random) | {"step": number}


def alone(replay, random):
    """What a screen might ask for where there is no panel, so that the log comes to its end."""
    number = replay.current
    if replay.paused and random.random() < 0.8:
        return {"type": "resume", "step": number}
    if random.random() < 0.1:
        kind = random.choice(["undo", "undo", "pause", "resume", "redo", "keep"])
        return {"type": kind, "step": random.choice([number, random.randint(0, number)])}
    step = replay.plan.steps[number]
    if isinstance(step, QuestionStep) and step.question.may_decline:
        return {"type": "answer", "answer": None, "step": number}
    return _on_screen(replay, step, number, random) | {"step": number}


def _on_screen(replay, step, number, random):
    if isinstance(step, SearchStep):
        choice = random.choice(["accept", "accept", "refuse", "same"])
        offer = replay.offer(number) + (random.random() < 0.05)
        return {"type": "choose", "offer": offer, "choice": choice}
    if isinstance(step, CardsStep) and random.random() < 0.75:
        left = [card for card in step.cards if card not in replay.work[number].placed]
        card = random.choice(left or step.cards)
        return {"type": "place", "card": card, "position": random.choice([0, 0, 50, 100])}
    if isinstance(step, ReviewStep) and random.random() < 0.5:
        card = replay.plan.steps[random.choice(step.of)].state
        return {"type": "flag", "card": card, "answer": random.random() < 0.7}
    if isinstance(step, QuestionStep):
        return {"type": "answer", "answer": random.choice([1, 2])}
    return {"type": "answer", "answer": True} if step.kind == "consent" else {"type": "confirm"}


def attempt(replay, log, random, *, on_server=False, choose=some_action):
    """Try one event. Gives it as it is sent, and whether the replay and the log took it."""
    action, own_id = choose(replay, random), UUID(int=random.getrandbits(128))
    if on_server and action["type"] in PAPER_EVENTS and random.random() < 0.8:
        own_id = UUID(bytes=MERGED_PREFIX + random.randbytes(7))
    sent = SentEvent(
        id=own_id,
        seq=len(log) + 1,
        previous=log[-1].id if log else None,
        elapsed_ms=replay.elapsed_ms + random.randrange(2000),
        **action,
    )
    try:
        replay.apply(sent.event())
    except InputError:
        return sent, False
    log.append(sent.event())
    return sent, True


def go_on(replay, log, random, attempts):
    """Gives the events that were added to the log, as they are sent."""
    known = len(log)
    for _ in range(attempts):
        attempt(replay, log, random)
    return as_sent(log)[known:]


def unsigned_id(seq, previous, kind, step):
    """For a merged event, where there is no server to sign it."""
    return UUID(bytes=MERGED_PREFIX + seq.to_bytes(7))
