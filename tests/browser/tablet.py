"""Drives the interviewer's home screen, and makes a survey for it."""

import json
from dataclasses import dataclass

from playwright.sync_api import expect

from tests.browser.driver import Runner
from tests.support.studies import new_slug, query

PASSWORD = "a long walk home"
TABLET = {"viewport": {"width": 1024, "height": 768}, "has_touch": True}
PLAIN_HTTP = """
delete Navigator.prototype.serviceWorker;
delete Navigator.prototype.storage;
delete Crypto.prototype.randomUUID;
delete Crypto.prototype.subtle;
"""
MAKE = """
    import json
    from django.contrib.auth.hashers import make_password
    from django.contrib.auth.models import User
    from elicitation.fieldwork.actions.cases import add_cases
    from elicitation.fieldwork.sample_list import Listed
    from elicitation.studies.actions import create_study
    from elicitation.studies.models import Member
    from tests.support.fieldwork import SECTIONS, quota_on
    from tests.support.sittings import protocol

    slugs, password, translations = json.loads({given!r})
    effort = dict(name="effort", type="choice", text="Effort?", options=["Low", "High"])
    assessment = dict(kind="assessment", questions=[effort])
    made = protocol(*SECTIONS, assessment, translations=translations)
    hashed = make_password(password)
    for slug in slugs:
        study = create_study(slug=slug, protocol=made, target=20, by=None)
        quota_on(study, "sex", basis="counts", amounts=(1, 5, None))
        quota_on(study, "age", basis="counts", amounts=(12, 8))
        for name in ("bo", "al"):
            user = User.objects.create(username=f"{{name}}-{{slug}}", password=hashed)
            Member.objects.create(study=study, user=user, role="interviewer")
        zoe = dict(name="<b>Zoë</b>", phone="01234 567890", address="1 Mill Lane")
        listed = [Listed("007", user.pk, zoe), Listed("008", user.pk, dict(name="Sam"))]
        add_cases(study=study, listed=listed, by=None)
"""
ARABIC = {
    "name": "العربية",
    "direction": "rtl",
    "text": {"Consent": "الموافقة", "May we?": "هل تسمح لنا؟", "Female": "أنثى"},
    "wording": {"consent.agree": "نعم، سأشارك", "tablet.wanted": "عمّن نبحث"},
}


@dataclass
class Survey:
    """Places for 1 woman and 5 men. Its interviewers are al, who has two cases, and bo."""

    server: object
    slug: str

    def rows(self, table, columns, order="1"):
        ours = "study_id = (SELECT id FROM studies_study WHERE slug = %s)"
        statement = f"SELECT {columns} FROM {table} WHERE {ours} ORDER BY {order}"
        return [tuple(row.values()) for row in query(self.server, statement, self.slug)]

    def interviews(self, columns="status"):
        return self.rows("interviews_interview", columns, "started_at")


def make_surveys(server, count):
    slugs = [new_slug() for _ in range(count)]
    given = [slugs, PASSWORD, {"fr": {"name": "Français"}, "ar": ARABIC}]
    server.python(MAKE.format(given=json.dumps(given)))
    return [Survey(server, slug) for slug in slugs]


class Home:
    def __init__(self, page):
        self.page, self.runner = page, Runner(page)
        self.runner.touch = True

    def sign_in(self, survey, name="al"):
        if "/sign-in/" not in self.page.url:
            self.page.goto(f"{survey.server.url}/sign-in/")
        self.page.locator("[name=username]").fill(f"{name}-{survey.slug}")
        self.page.locator("[name=password]").fill(PASSWORD)
        with self.page.expect_navigation():
            self.page.keyboard.press("Enter")
        return self

    def expect(self, sync="done", unsent=0):
        expect(self.page.locator(f"[data-sync={sync}]")).to_be_visible(timeout=30_000)
        expect(self.page.locator(".sync-panel")).to_have_attribute("data-unsent", str(unsent))
        return self

    def installed(self):
        expect(self.page.locator("[data-device=installed]")).to_be_visible(timeout=30_000)

    def case(self, reference):
        return self.page.locator(f"[data-case='{reference}']")

    def wanted(self, label):
        return self.page.locator(".cells li", has=self.page.get_by_text(label, exact=True))

    def press(self, action, within=None):
        (within or self.page).locator(f"[data-action={action}]").first.click()

    def start(self, case=None, language=None, code="", at_form=lambda page: None):
        self.press("start", case and self.case(case))
        if language:
            self.page.get_by_label(language).check()
        self.page.locator("[name=code]").fill(code)
        at_form(self.page)
        self.press("submit")
        return self.runner

    def screen_in(self, age, sex, **start):
        """Begin an interview, and answer until it is admitted or turned away."""
        runner = self.start(**start)
        runner.press("agree")
        runner.answer(str(age))
        runner.answer(sex)
        expect(self.page.locator("[data-screen=admission]")).to_have_count(0, timeout=20_000)
        return runner

    def finish(self):
        """Value any states at 0.9, and go back to the home screen."""
        while self.runner.screen == "gamble":
            self.runner.search(better=90)
        self.runner.go_to("end")
        self.press("exit")
        expect(self.page.locator(".home")).to_be_visible()

    def record(self, outcome, case=None):
        self.press("record", case and self.case(case))
        self.page.get_by_label(outcome).check()
        self.press("submit")
        expect(self.page.locator(".home")).to_be_visible()
