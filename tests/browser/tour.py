"""A walk past every kind of screen, for the checks that each of them must pass."""

from tests.browser.protocols import CLAMES_BAD, CLAMES_PITS, TWELVE


def pages(runner):
    yield "consent"
    runner.press("decline")
    yield "declining"
    runner.press("back", "agree")
    while runner.screen == "instructions":
        yield f"instructions-{runner.step}"
        runner.press("confirm")
    yield "closing"
    runner.press("pause")
    yield "paused"
    runner.press("resume", "confirm")
    runner.sent()
    yield "end"


def eight_levels(runner):
    yield "levels-empty"
    runner.place({"1": 100, "2": 90, "3": 72, "4": 72, "8": 0})
    yield "levels-half"
    runner.place({"5": 30, "6": 30, "7": 35})
    yield "levels-placed"


def twelve_states(runner):
    yield "states-empty"
    runner.place({card: 90 - 7 * i for i, card in enumerate(TWELVE.split())} | {"dead": 0})
    runner.tap(runner.card("455445"))
    yield "states-placed"


def nine_ranked(runner):
    yield "ranking-empty"
    cards = TWELVE.split()
    runner.rank(["111111"], cards[:2], *([card] for card in cards[2:9]), ["dead"])
    runner.tap(runner.card(cards[8]))
    yield "ranking-placed"


def gambles(runner):
    runner.press("accept", "refuse")
    yield "gamble"
    runner.press("undo", "undo", "refuse")
    yield "gamble-again"
    runner.press("refuse", "accept", "accept", "accept")
    yield "gamble-worse-and-doubt"


def torrance(runner):
    runner.press("accept", "refuse", "accept")
    yield "trade-off"
    runner.press("undo", "undo", "accept")
    yield "torrance-worse"


def mvh(runner):
    runner.press("accept", "accept", "refuse")
    yield "mvh-worse"


def composite(runner):
    runner.press("accept", "refuse")
    yield "example"
    runner.press("same", "accept")
    yield "lead-time"
    runner.go_to("review")
    runner.tap(runner.control("flag").first)
    yield "review"


def gafni(runner):
    runner.press("accept", "refuse", "accept")
    yield "profile"
    runner.press("same")
    yield "hye"
    runner.go_to("temporary")
    runner.press("same", "accept")
    yield "temporary"
    runner.press("same")
    yield "horizon"


def questions(runner):
    runner.answer("lots")
    yield "number"
    runner.answer("70")
    yield "choice"
    runner.press("decline", "decline")
    yield "text"
    runner.press("decline", "confirm")
    yield "hand-back"
    runner.press("take-over")
    yield "assessment"


def clames(runner):
    yield "clames-gamble"
    runner.press("accept", "accept", "accept")
    yield "clames-worse"
    runner.press("undo", "undo", "undo", "refuse", "refuse", "accept", "accept")
    yield "clames-lead-time-and-doubt"
    runner.press("same")
    yield "clames-temporary"
    runner.press("same")
    runner.place({CLAMES_BAD: 20, "dead": 5})
    runner.tap(runner.card(CLAMES_PITS))
    yield "clames-thermometer"


WALKS = (
    pages,
    eight_levels,
    twelve_states,
    nine_ranked,
    gambles,
    torrance,
    mvh,
    composite,
    gafni,
    questions,
    clames,
)
TOURS = {walk.__name__.replace("_", "-"): walk for walk in WALKS}
