import re

from django.urls import reverse

from elicitation.interviews.runner_files import procedure_scripts
from elicitation.procedures.registry import STEPS
from tests.support.tools import ROOT

CORE = {"consent", "screening", "admission", "closing"}
STATIC = ROOT / "static"


def test_each_kind_of_step_is_registered_by_the_folder_of_its_name():
    found = {
        name.split("/")[-2]: set(
            re.findall(r'register\("(.+?)"', (STATIC / name).read_text("utf-8"))
        )
        for name in procedure_scripts()
    }
    assert found == {kind: {kind} for kind in STEPS.keys() - CORE} | {"core": CORE}


def test_no_script_outside_the_procedures_names_a_kind_that_is_not_the_cores():
    named = re.compile('"({})"'.format("|".join(STEPS.keys() - CORE)))
    lines = [
        f"{path.name}: {line}"
        for path in STATIC.glob("**/*.js")
        if "procedures" not in path.relative_to(STATIC).parts
        for line in path.read_text("utf-8").splitlines()
        # A key of the wording, or a field's name, may be spelt like a kind.
        if named.search(re.sub(r'(say\(|\[)"[^"]+"', "", line))
    ]
    assert lines == []


def test_the_style_sheet_is_checked_on_each_load_and_sent_only_once(client):
    zipped = {"Accept-Encoding": "gzip"}
    first = client.get(reverse("runner-styles"), headers=zipped)
    assert first["Cache-Control"] == "no-cache"
    again = client.get(reverse("runner-styles"), headers=zipped | {"If-None-Match": first["ETag"]})
    assert again.status_code == 304
