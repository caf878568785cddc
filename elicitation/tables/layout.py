"""Finding the table in a file: which sheet or separator, and which row holds the headings."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from elicitation.errors import InputError
from elicitation.tables import limits
from elicitation.tables.cells import fold, quote, tidy
from elicitation.tables.fields import Field, spellings
from elicitation.tables.findings import Findings
from elicitation.tables.grid import Grid, Row

CODEBOOK_SHEET = "Codebook"
_TITLE_ROWS = 50
_NUMERIC = re.compile(r"\s*[-−]?[\d.,]*\d\s*")


class Layout(NamedTuple):
    grid: Grid
    header: Row
    body: list[Row]
    """The first rows below the headings."""
    recognised: int
    """How many fields the headings name."""
    more_headings: tuple[int, ...] = ()
    """The rows below the headings that only say more about them."""

    @property
    def regularity(self) -> float:
        """The share of rows with one cell to a heading, allowing for row names."""
        width = len(self.header[1])
        widths = (width, width + 1) if width > 1 else (width,)
        return sum(len(cells) in widths for _, cells in self.body) / max(1, len(self.body))


def find_layout(
    grids: Sequence[Grid], fields: Sequence[Field], named: Iterable[str], findings: Findings
) -> Layout:
    """`named` are headings that the file is said to have."""
    known = {name: field.name for field in fields for tier in field.tiers for name in tier}
    known |= {fold(heading): heading for heading in named if fold(heading)}
    layouts = [_lay_out(grid, known) for grid in grids if grid.head]
    if not layouts:
        raise InputError("The file is empty.")
    if layouts[0].grid.sheet:
        layout = _choose_sheet(layouts, findings)
    else:
        layout = max(layouts, key=_merit_of_separator)
    limits.check_shape(columns=len(layout.header[1]))
    return layout if layout.grid.named else _without_more_headings(layout, findings)


def _without_more_headings(layout: Layout, findings: Findings) -> Layout:
    """Survey programs put each question's wording under its name, and Qualtrics then its id."""

    def says_more(cells: list[str]) -> bool:
        pairs = zip(layout.header[1], cells, strict=False)
        echoes = sum(fold(above) == fold(cell) and fold(cell).isalpha() for above, cell in pairs)
        return echoes > 1 and not any(map(_NUMERIC.fullmatch, cells))

    first = [cells for _, cells in layout.body[:2]]
    ids = [n for n, cells in enumerate(first, 1) if any('{"ImportId":' in c for c in cells)]
    count = ids[0] if ids else int(bool(first) and says_more(first[0]))
    numbers = tuple(number for number, _ in layout.body[:count])
    for number in numbers:
        findings.note(f"Row {number} holds more headings, and was passed over.")
    return layout._replace(body=layout.body[count:], more_headings=numbers)


def _lay_out(grid: Grid, known: dict[str, str]) -> Layout:
    """The headings are the row that names most fields, or failing that the first full row."""
    rows = [
        cells[: limits.MAX_COLUMNS] for _, cells in grid.head[: 1 if grid.named else _TITLE_ROWS]
    ]
    filled = [sum(bool(cell.strip()) for cell in cells) for cells in rows]
    first_full = next(i for i, count in enumerate(filled) if count >= max(filled) * 0.51)

    def merit(i: int) -> tuple[int, int]:
        names = {known[name] for cell in rows[i] for name in spellings(cell[:200]) if name in known}
        # One familiar word among numbers is data, as in `7, tto, 11211, 0.5`.
        if len(names) == 1 and i != first_full and any(map(_NUMERIC.fullmatch, rows[i])):
            return 0, 0
        return (len(names), filled[i]) if names else (0, i == first_full)

    best = max(range(len(rows)), key=merit)
    return Layout(grid, grid.head[best], grid.head[best + 1 :], merit(best)[0])


def _merit_of_separator(layout: Layout) -> tuple[bool, int, bool, int, int]:
    width = len(layout.header[1])
    regular = layout.regularity
    # Spaces split any title into words, some of them familiar, so they must fit every row.
    believable = layout.grid.separator != " " or (regular == 1 and layout.recognised > 1)
    fitting = round(regular * len(layout.body))
    return believable, layout.recognised, width > 1 and regular > 0.5, fitting, width


def _choose_sheet(layouts: list[Layout], findings: Findings) -> Layout:
    layouts = [each for each in layouts if each.grid.sheet != CODEBOOK_SHEET] or layouts
    best = max(layouts, key=lambda each: (bool(each.body), each.recognised))
    others = [each for each in layouts if each is not best]
    rivals = [each for each in others if each.body and each.recognised == best.recognised > 0]
    if rivals:
        names = " and ".join(quote(each.grid.sheet) for each in (best, *rivals))
        raise InputError(
            f"Sheets {names} could each be the table. "
            "Put all its rows on one sheet, and hide or delete the others."
        )
    if others:
        names = ", ".join(quote(each.grid.sheet) for each in others)
        findings.note(f"Sheet {quote(best.grid.sheet)} was read, and not {names}.")
    return best


def headings_of(layout: Layout) -> list[str]:
    """The headings, with an empty one above the row names that R writes without any."""
    headings = [tidy(cell) for cell in layout.header[1]]
    body = [cells for _, cells in layout.body]
    wider = body and all(len(cells) == len(headings) + 1 and cells[-1] for cells in body)
    return ["", *headings] if wider and is_running_count([row[0] for row in body]) else headings


def is_running_count(cells: list[str]) -> bool:
    return any(cells == [str(i + start) for i in range(len(cells))] for start in (0, 1))
