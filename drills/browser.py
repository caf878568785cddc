"""A simulated interviewer in Chromium, whose tablet's storage fails now and then."""

import json
from collections import Counter
from contextlib import contextmanager, nullcontext

from playwright.sync_api import expect

from tests.browser.driver import UNRELIABLE_STORAGE
from tests.browser.tablet import PASSWORD, PLAIN_HTTP, TABLET, Home
from tests.support.browser import watch_for_faults

SLUG = "doorstep"
SET_UP = f"""
    from django.contrib.auth.models import User
    from elicitation.protocols.files import parse_protocol
    from elicitation.studies.actions import create_study

    gambles = dict(kind="gamble", id="gambles", states=["2214", "3324", "1214"])
    given = dict(title="Simulated doorsteps", system="hui1", years=10, sections=[gambles])
    study = create_study(slug="{SLUG}", protocol=parse_protocol(given, "drill"), by=None)
    user = User.objects.create_user("{SLUG}", password={json.dumps(PASSWORD)})
    study.members.create(user=user, role="interviewer")
"""
PATIENCE_MS = 120_000


class BrowserTablet:
    """It notes each tap from outside the page, so the audit trusts nothing that the page stored."""

    def __init__(self, context, url, random):
        context.add_init_script(PLAIN_HTTP + UNRELIABLE_STORAGE)
        context.set_default_timeout(PATIENCE_MS)
        self.script_errors = watch_for_faults(context)
        self.page, self.random = context.new_page(), random
        self.home = Home(self.page)
        self.taps = {}
        """Each finished interview's choices, as (step, choice), by the code on its last screen."""
        self.outcomes = 0
        self.page.goto(f"{url}/sign-in/")
        self.page.locator("[name=username]").fill(SLUG)
        self.page.locator("[name=password]").fill(PASSWORD)
        self.page.keyboard.press("Enter")
        self.sync()
        self._begin()

    def fail_storage(self):
        """For one to three taps: with a network, without one, or with a reload to follow."""
        circumstance = self.random.choice(("online", "offline", "offline", "then reloaded"))
        # Well before the kit runs out, which would leave it nothing to do offline.
        if len(self.taps) >= self._synced_at + 15:
            self.restock()
        with nullcontext() if circumstance == "online" else self.offline():
            with self.home.runner.storage_failing():
                for _ in range(self.random.randint(1, 3)):
                    self.tap()
            if circumstance == "then reloaded":
                # With no help from the network or a tap, saving must resume by itself.
                expect(self.page.locator("[data-problem]")).to_have_count(0, timeout=PATIENCE_MS)
                shown = self.home.runner.ready()
                self.page.reload()
                assert self.home.runner.ready() == shown, "A reload went back on an answer."

    @contextmanager
    def offline(self):
        self.page.route("**/api/**", lambda route: route.abort())
        yield
        self.page.unroute("**/api/**")

    def tap(self):
        """At the end of an interview, that takes it on to the next."""
        shown = self.home.runner.ready()
        if shown["screen"] == "gamble":
            choice = self.random.choice(("accept", "refuse", "same"))
            self._choices.append((int(shown["step"]), choice))
            self.home.runner.press(choice)
            return
        self._leave()
        self.home.record("Refused")
        self.outcomes += 1
        self._begin()

    def restock(self):
        self.finish()
        self._begin()

    def finish(self):
        """End the interview on screen, and wait until the tablet says that all has been sent."""
        while self.home.runner.screen == "gamble":
            self.tap()
        self._leave()
        self.sync()

    def sync(self):
        self.home.press("sync")
        expect(self.page.locator("[data-sync=done]")).to_be_visible(timeout=PATIENCE_MS)
        expect(self.page.get_by_text("Everything has been sent")).to_be_visible()
        self._synced_at = len(self.taps)

    def audit(self, query):
        """Gives the number of choices, each of which is stored exactly once."""
        assert not self.script_errors, self.script_errors
        ours = "JOIN studies_study s ON s.id = study_id WHERE slug = %s"
        stored = {
            row["code"]: []
            for row in query(f"SELECT code FROM interviews_interview i {ours}", SLUG)
        }
        events = "interviews_loggedevent JOIN interviews_interview i ON i.id = interview_id"
        choices = f"SELECT code, step, choice FROM {events} {ours} AND type = 'choose' ORDER BY seq"
        for row in query(choices, SLUG):
            stored[row["code"]].append((row["step"], row["choice"]))
        assert stored == self.taps, "The stored choices are not those that were tapped."
        valued = query(f"SELECT respondent FROM interviews_valuation {ours}", SLUG)
        assert Counter(x["respondent"] for x in valued) == dict.fromkeys(self.taps, 3)
        assert len(query(f"SELECT 1 FROM fieldwork_attempt {ours}", SLUG)) == self.outcomes
        return sum(map(len, self.taps.values()))

    def _leave(self):
        self.home.runner.press("confirm")
        code = self.page.locator(".reference").inner_text().split()[-1]
        assert code not in self.taps, "A reservation was used twice."
        self.taps[code] = self._choices
        self.home.press("exit")

    def _begin(self):
        self.home.start().ready()
        self._choices = []


@contextmanager
def browser_tablet(stack, chromium, random):
    stack.python(SET_UP)
    # The Compose stack's certificate is from Caddy's own authority.
    with chromium.new_context(**TABLET, ignore_https_errors=True) as context:
        yield BrowserTablet(context, stack.url, random)
