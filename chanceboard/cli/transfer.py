"""`chanceboard import` and `chanceboard export`: valuations into and out of a study."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from chanceboard.cli import report
from chanceboard.cli.options import Data
from elicitation.errors import InputError


def register(app: typer.Typer) -> None:
    app.command("import")(import_)
    app.command()(export)


def import_(
    slug: Annotated[str, typer.Argument(help="A study. A new name makes one, for analysis only.")],
    file: Annotated[str, typer.Argument(help="Valuations: CSV, TSV, xlsx, Stata or SPSS.")],
    system: Annotated[
        str | None, typer.Option("--system", metavar="SYSTEM", help="Needed for a new study.")
    ] = None,
    model: Annotated[
        str | None, typer.Option("--model", metavar="MODEL", help="Add an analysis with it.")
    ] = None,
    option: report.ModelOptions = None,
    data: Data = None,
) -> None:
    """Add a file's valuations to a study: all of them, or none."""
    from chanceboard.local.attach import attach
    from elicitation.tables.systems import load_system
    from elicitation.valuation import METHODS
    from scoring.methods.fitting import check_options
    from scoring.tables.valuations import read_valuations

    options = report.parse_options(option)
    if options and not model:
        raise InputError("--option needs --model.")
    method = check_options(model, options).get("method") if model else None
    notes: list[str] = []
    described = load_system(system, notes) if system else None
    with attach(data):
        from django.db import transaction
        from scoring.results.actions import add_analysis

        from elicitation.interviews.actions.importing import import_valuations
        from elicitation.studies.actions import create_analysis_study
        from elicitation.studies.models import Study

        study = Study.objects.filter(slug=slug).first()
        if study and described and described.counts != study.system.counts:
            raise InputError(f"'{slug}' has levels {list(study.system.counts)}, unlike --system.")
        described = study.system if study else described
        if described is None:
            raise InputError(f"No study is called '{slug}'. To create it, give --system.")
        table = read_valuations(file, described, method=method if method in METHODS else None)
        for note in (*notes, *table.notes):
            report.print_note(note)
        with transaction.atomic():
            study = study or create_analysis_study(slug=slug, system=described, by=None)
            added = import_valuations(study=study, rows=table.rows, name=Path(file).name, by=None)
            if model:
                add_analysis(study=study, name=model, model=model, options=options, by=None)
    people = len({row.respondent for row in table.rows})
    print(
        f"Imported {len(table.rows):,} valuations by {people:,} respondents into '{slug}'."
        if added
        else f"'{slug}' already holds these valuations, so none were added."
    )


def export(
    slug: Annotated[str, typer.Argument(help="The study.")],
    out: Annotated[Path, typer.Option(metavar="FILE", help="Its extension picks the format.")],
    mode: Annotated[
        Literal["test", "live"] | None, typer.Option(show_default="the study's present mode")
    ] = None,
    data: Data = None,
) -> None:
    """Write a study's valuations to a file. No server need be running."""
    from chanceboard.local.attach import attach
    from elicitation.tables.writer import table_format, write_table

    table_format(out)
    with attach(data, needs_server=False):
        from elicitation.interviews.queries.exports import VALUATION_COLUMNS, exported_valuations
        from elicitation.studies.actions import audit
        from elicitation.studies.queries import study_named

        study = study_named(slug)
        rows = exported_valuations(study, live=study.live if mode is None else mode == "live")
        count = write_table(out, VALUATION_COLUMNS, rows, title=study.title)
        audit(study=study, by=None, action="Exported valuations", detail=f"{count:,} rows")
    print(f"Wrote {count:,} valuations to {out}.")
