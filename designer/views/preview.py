"""Any screen of the draft, in the real runner. Nothing is stored."""

import re
from uuid import UUID

from django.http import HttpResponse
from django.shortcuts import render

from designer.drafting.languages import language_in
from designer.rehearsing.preview import admission_at, opened_at, screen_names
from designer.views.draft_page import READ, DraftPage, design_page
from elicitation.fieldwork.queries.briefing import Briefing
from elicitation.protocols.cards import card_codes, codes_shown
from elicitation.protocols.dealing import deal
from elicitation.protocols.language import standard_wording
from elicitation.protocols.tables import tables_of, tables_used
from elicitation.protocols.texts import text_in, translated, wording_in


def _whole(text: str | None) -> int:
    return int(text) if text and re.fullmatch(r"[0-9]{1,6}", text) else 0


@design_page(READ)
def preview(draft: DraftPage) -> HttpResponse:
    asked, protocol = draft.request.GET, draft.working.verdict.sound
    section = asked.get("section")
    if not protocol or (section and section not in [each.id for each in protocol.sections]):
        return draft.show("no_preview", "design")
    codes = list(dict.fromkeys([protocol.language, *protocol.translations]))
    code = asked.get("language", "")
    code = code if code in codes else protocol.language
    language = language_in(draft.document, code)
    alone = any(each.id == section and each.asked == "alone" for each in protocol.sections)
    mode = "self" if alone or asked.get("mode") == "self" else "guided"
    draw = _whole(asked.get("draw"))

    shown = translated(protocol, text_in(protocol, code))
    plan = deal(shown, seed=draw, guided=mode == "guided")
    tables = tables_used(tables_of(shown), [plan])
    firsts = (number for number, step in enumerate(plan.steps) if step.section == section)
    screens = screen_names(plan, protocol.system)
    step = min(next(firsts, _whole(asked.get("step"))), len(screens) - 1)
    admission = admission_at(step, plan)
    briefing = Briefing.model_construct(
        id=UUID(int=0),
        status="in-progress",
        simulated=False,
        events=[],
        code="PREVIEW",
        mode=mode,
        admission=admission,
        test=False,
        language=code,
        direction=language["direction"],
        title=shown.title,
        system=shown.system,
        from_birth=shown.from_birth,
        plan=plan,
        tables=tables,
        card_codes=codes_shown(card_codes(shown), [plan]),
        wording=standard_wording() | wording_in(protocol, code),
    )
    context = {
        "access": draft.access,
        "preview": {
            "interview": briefing.model_dump(mode="json"),
            "events": opened_at(step if admission == "admitted" else 0, plan, tables, shown.system),
        },
        "screens": screens,
        "step": step,
        "mode": mode,
        "languages": [(each, language_in(draft.document, each)["name"]) for each in codes],
        "code": code,
        "draw": draw,
        "partial": len(protocol.sections) < len(draft.document["sections"]),
    }
    return render(draft.request, "design/preview.html", context)
