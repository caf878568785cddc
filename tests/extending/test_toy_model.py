"""A model that is only registered works from the designer to the report."""

import json
from datetime import timedelta
from types import SimpleNamespace
from zipfile import ZipFile

import pytest
from django.contrib.auth.models import User
from django.test import Client
from typer import Typer
from typer.testing import CliRunner

import chanceboard
from chanceboard.cli import fit as fit_command
from designer.actions.rehearsals import run_rehearsal
from designer.models import Rehearsal
from elicitation.errors import InputError
from elicitation.studies.actions import issue_token
from elicitation.studies.models import Token
from scoring.exchange.bundle import write_bundle
from scoring.methods.formulas import registry as formulas
from scoring.methods.registry import registered
from scoring.methods.result import NO_VALUE_SET
from scoring.results.actions.analyses import set_target_width
from scoring.results.actions.refitting import refit_due_studies
from tests.extending.toy_formula import Hyperbolic
from tests.extending.toy_model import EQUAL_STEPS, GLOOM
from tests.scoring.publishing.samples import (
    AT_10,
    AT_90,
    asking_study,
    at,
    interview,
    publish,
    words,
)
from tests.scoring.results.samples import analyse, result, work
from tests.support.drafts import Designer
from tests.support.staff import client_of

pytestmark = pytest.mark.sweep

PAGES = (
    "",
    "-respondents",
    "-validation",
    "-uncertainty",
    "-subgroups",
    "-attributes",
    "-settings",
)


@pytest.fixture
def designer(db):
    """Its study values the states 2 and 3 of one attribute."""
    study = asking_study()
    return Designer(client_of(User.objects.create_superuser("owner")), study.slug)


def plan(designer, model, **options):
    """Through the designer's pages, to a rehearsal and a new version. Gives the rehearsal."""
    assert model.description in words(designer.get("design-add-analysis"))
    designer.open("design-add-analysis", query=f"?model={model.name}")(bootstrap="10", **options)
    assert designer.faults == []
    designer.open("design-rehearsal", form="respondents")(respondents="10")
    run_rehearsal(rehearsal_id=Rehearsal.objects.get().pk)
    rehearsal = words(designer.get("design-rehearsal"))
    designer.open("design-publish")()
    return rehearsal


def answer(study):
    """Three people value the states at 0.9 and 0.1, so the mean loss is 0.5 over 1.5 steps."""
    for pet in (1, 1, 2):
        interview(study, (*AT_90, *AT_10), pet=pet)


def pages_of(designer, analysis):
    own = {part: words(designer.get(f"analysis{part}", analysis.pk)) for part in PAGES}
    return own | {x: words(designer.get(x)) for x in ("study", "analyses", "value-sets", "report")}


def api(study, path):
    day = timedelta(days=1)
    secret = issue_token(purpose=Token.Purpose.API, lifetime=day, study=study, role="analyst")
    headers = {"Authorization": f"Bearer {secret}"}
    return Client(headers=headers).get(f"/api/v1/studies/{study.slug}/{path}")


def test_a_model_with_a_value_set_goes_from_the_designer_to_the_report(designer):
    with formulas.registered(Hyperbolic), registered(EQUAL_STEPS):
        assert "Rate for each step" in plan(designer, EQUAL_STEPS)
        answer(study := designer.study)
        refit_due_studies()
        analysis = study.analyses.get()
        assert result(analysis, live=False).fit["pits"] == pytest.approx(1 / (1 + 2 * 2 / 3))
        work()
        pages = pages_of(designer, analysis)
        assert "Rate for each step 0.6667" in pages[""]
        assert "Values read 6" in pages[""]
        assert "95% intervals for each level" in pages["-uncertainty"]
        assert "One rate was fitted to 6 values. It rests on the standard" in pages["report"]
        assert "Equal steps" in words(designer.client.get(at(publish(analysis))))


def test_a_model_with_no_value_set_says_so_wherever_one_is_wanted(designer, tmp_path):
    with registered(GLOOM):
        rehearsal = plan(designer, GLOOM, unit="hundreds")
        assert "Gloom has no value set" in rehearsal
        assert "Mean gloom" in rehearsal
        answer(study := designer.study)
        refit_due_studies()
        analysis = study.analyses.get()
        assert result(analysis, live=False) is None, "It is not quick, so the slow queue fits it."
        set_target_width(analysis=analysis, width=0.05, by=None)
        analyse(study, "ols")
        work()

        pages = pages_of(designer, analysis)
        for page in ("", "-validation", "study", "value-sets", "report"):
            assert NO_VALUE_SET in pages[page], page
        assert "Mean gloom 50.0000" in pages[""]
        assert "Download the value set" not in pages[""]
        assert "95% intervals for the parameters" in pages["-uncertainty"]
        assert "no value set" in pages["-uncertainty"]
        assert "Mean gloom 50.0000" in pages["-subgroups"]
        assert "Extremes Subgroups" in pages["-settings"]
        assert "Lowest value 0.100" in pages["-attributes"]
        assert "no value set, and are not compared: Gloom." in pages["analyses"]
        assert "Gloom was counted in hundreds." in pages["report"]
        assert not any("fault of its own" in page for page in pages.values())
        assert words(designer.get("analysis-uncertainty", analysis.pk, states="2"))
        assert designer.get("analysis-value-set", analysis.pk).status_code == 404
        with pytest.raises(InputError, match=NO_VALUE_SET):
            publish(analysis)

        summary = api(study, f"analyses/{analysis.pk}/result").json()["summary"]
        assert summary["warnings"] == [NO_VALUE_SET]
        refused = api(study, f"analyses/{analysis.pk}/value-set")
        assert (refused.status_code, NO_VALUE_SET in refused.text) == (409, True)

        wanted = SimpleNamespace(analysis_id=analysis.pk, live=False)
        write_bundle(tmp_path / "bundle.zip", study, wanted, None)
        with ZipFile(tmp_path / "bundle.zip") as bundle:
            readme = " ".join(bundle.read("README.txt").decode().split())
            assert NO_VALUE_SET in readme
            assert "value-set.json" not in readme + str(bundle.namelist())
            assert json.loads(bundle.read("results.json")) == summary

    for page, text in pages_of(designer, analysis).items():
        if page in ("", "study", "report"):
            assert "The model gloom is no longer installed." in text, page


def test_the_command_and_python_fit_a_model_with_no_value_set_and_refuse_to_save_it(tmp_path):
    (file := tmp_path / "v.csv").write_text("respondent,state,tto\na,2,0.9\nb,2,0.7\n")
    fit_command.register(app := Typer())
    command = [str(file), "--system=2", "--model=gloom"]
    with registered(GLOOM):
        printed = " ".join(CliRunner().invoke(app, command).stdout.split())
        refused = CliRunner().invoke(app, [*command, f"--out={tmp_path / 'out.json'}"])
        fitted = chanceboard.fit(file, system=[2], model="gloom")
    assert "Mean gloom 2.0000" in printed
    assert printed.endswith(NO_VALUE_SET)
    assert (type(refused.exception), str(refused.exception)) == (InputError, NO_VALUE_SET)
    assert fitted.summary()["parameters"]["gloom"]["estimate"] == pytest.approx(2)
    with pytest.raises(InputError, match=NO_VALUE_SET):
        fitted.save(tmp_path / "out.json")
    assert not (tmp_path / "out.json").exists()
