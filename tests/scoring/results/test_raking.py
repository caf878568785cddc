import pytest

from elicitation.fieldwork.queries.exports import VALUATION_COLUMNS, exported_valuations
from elicitation.studies.actions import create_study
from elicitation.systems.system import System
from elicitation.tables.writer import write_table
from scoring.results.actions.refitting import refit_due_studies
from scoring.tables.valuations import read_valuations
from tests.scoring.results.samples import analyse, new_study, result
from tests.support.fieldwork import FEMALE, MALE, SCREENING, Entrant, quota_on
from tests.support.sittings import CONSENT, in_order, protocol

pytestmark = pytest.mark.django_db


def loss(analysis, live):
    (parameter,) = result(analysis, live=live).summary["parameters"].values()
    return parameter["estimate"]


def test_raking_weights_reach_the_fits_that_ask_for_them_and_survive_an_export(tmp_path):
    system = System.from_counts([2])
    gamble = {"kind": "gamble", "states": in_order("2")}
    design = protocol(CONSENT, SCREENING, gamble, system=system.model_dump(mode="json"))
    study = create_study(slug="s", protocol=design, by=None)
    quota_on(study, "sex", amounts=(50, 50, None))
    for sex in (FEMALE, FEMALE, FEMALE, MALE):
        person = Entrant(study, sex=sex)
        choices = ("accept", "same") if sex == MALE else ("accept", "refuse", "same")
        person.sitting.do("confirm").choose(*choices).do("confirm")
        person.sync()
    plain, raked = analyse(study), analyse(study, name="Raked", raking="yes")
    refit_due_studies()
    # Three women said 0.9, and one man said 0.1.
    assert loss(plain, live=False) == pytest.approx(1 - (3 * 0.9 + 0.1) / 4)
    assert loss(raked, live=False) == pytest.approx(1 - (0.9 + 0.1) / 2)

    file = tmp_path / "valuations.csv"
    write_table(file, VALUATION_COLUMNS, exported_valuations(study, live=False))
    imported = analyse(new_study("copy", read_valuations(file, system).rows, system), raking="yes")
    refit_due_studies()
    assert loss(imported, live=True) == loss(raked, live=False)
