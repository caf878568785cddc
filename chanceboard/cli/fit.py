"""`chanceboard fit`: a value set from a file of valuations, with no database."""

from contextlib import suppress
from typing import Annotated

import typer

from chanceboard.cli import report
from chanceboard.cli.options import ColumnRoles, MissingCodes, table_source
from elicitation.errors import InputError


def register(app: typer.Typer) -> None:
    app.command()(fit)


def fit(
    file: Annotated[
        str, typer.Argument(metavar="FILE", help="Valuations: CSV, TSV, xlsx, ods, Stata or SPSS.")
    ],
    system: Annotated[
        str,
        typer.Option(
            "--system",
            metavar="SYSTEM",
            help="hui1, hui2, clames, level counts such as 3,3,3,3,3, "
            "or a table of attribute, level and description.",
        ),
    ],
    model: Annotated[
        str, typer.Option("--model", metavar="MODEL", help="Such as maut-mean or random-effects.")
    ],
    option: report.ModelOptions = None,
    column: ColumnRoles = None,
    missing: MissingCodes = None,
    as_json: report.AsJson = False,
    out: report.ValueSetOut = None,
) -> None:
    """Fit a model to a file of valuations."""
    from elicitation.tables.systems import load_system
    from scoring.methods.recording import record_of
    from scoring.tables.fits import fit_table
    from scoring.tables.value_set_files import check_value_set_path, write_value_set

    options = report.parse_options(option)
    if out:
        check_value_set_path(out)
        for source in (file, system):
            with suppress(OSError):
                if out.samefile(source):
                    raise InputError(f"--out would overwrite {source}. Choose another name.")
    notes: list[str] = []
    described = load_system(system, notes)
    for note in notes:
        report.print_note(note)
    result = fit_table(
        table_source(file, column, missing), described, model, options, report.print_note
    )
    if out:
        write_value_set(out, result.require_value_set())
    labels = None if as_json else result.labels
    report.print_summary(result.summary(), as_json=as_json, labels=labels, record=record_of(result))
