"""What a reading finds wrong or worth saying, gathered so that all of it is told at once."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from elicitation.errors import InputError
from elicitation.words import counted

LISTED = 200
LISTED_PER_COLUMN = 50
"""So that one fault repeated down a column does not hide the others."""
ENOUGH = 10_000
"""Reading stops at this many faults."""


class Advice(NamedTuple):
    """How to tell the reader more, in the terms of whoever is using it."""

    columns: str = ""
    missing: str = ""


COMMAND_ADVICE = Advice(
    "To say which column holds what, give --column ROLE=HEADING, or --column ROLE= for none.",
    "If a code means no answer, give --missing CODE.",
)
PYTHON_ADVICE = Advice(
    "To say which column holds what, give columns={ROLE: HEADING}, with '' for none.",
    "If a code means no answer, give missing=[CODE].",
)
WEB_ADVICE = Advice(
    "To say which column holds what, open “Match the columns by hand” in the preview.",
    "If a code means no answer, type it under “Codes for no answer” in the preview.",
)


class Fault(NamedTuple):
    row: int | None
    column: str
    cause: str

    def __str__(self) -> str:
        places = [f"row {self.row}"] if self.row else []
        places += [f"column {self.column}"] if self.column else []
        return f"{', '.join(places)}: {self.cause}" if places else self.cause


class TableError(InputError):
    """A table with faults. `faults` holds those that the message lists."""

    def __init__(self, message: str, faults: tuple[Fault, ...] = ()) -> None:
        super().__init__(message)
        self.faults = faults


class Findings:
    def __init__(self, name: str, advice: Advice) -> None:
        self._name, self._advice = name, advice
        self.guesses: list[str] = []
        self._of_cells: set[str] = set()
        self._faults: list[Fault] = []
        self._columns_at_fault: dict[int | None, set[str]] = {}
        self._notes: list[str] = []
        self._missing: Counter[tuple[str, str]] = Counter()
        self._first_rows: dict[tuple[str, str], list[int]] = {}

    def fault(self, cause: str, row: int | None = None, column: str = "") -> None:
        """Record a fault. A cell's first fault stands for any that follow from it."""
        columns = self._columns_at_fault.setdefault(row, set())
        if row and column and column in columns:
            return
        columns.add(column)
        self._faults.append(Fault(row, column, cause))
        if len(self._faults) >= ENOUGH:
            self.check()

    def at_fault(self, row: int) -> bool:
        return row in self._columns_at_fault

    def note(self, text: str) -> None:
        if text not in self._notes:
            self._notes.append(text)

    def guess(self, text: str, *, of_columns: bool = True) -> None:
        """Note a guess that can change a number. A page asks before it acts on one."""
        text = f"{text} {self._advice.columns}".strip() if of_columns else text
        self.note(text)
        if text not in self.guesses:
            self.guesses.append(text)

    def guess_of_cells(self, text: str, *, of_codes: bool = True) -> None:
        """A guess that any row can prompt, and so one that a preview of the first rows can miss."""
        text = f"{text} {self._advice.missing}".strip() if of_codes else text
        self.guess(text, of_columns=False)
        self._of_cells.add(text)

    def guesses_of_first_rows(self) -> Iterator[list[str]]:
        """Each list of guesses that a reading which stopped early could have made."""
        for count in range(len(self.guesses) + 1):
            if self._of_cells.issuperset(self.guesses[count:]):
                yield self.guesses[:count]

    def missing(self, row: int, column: str, outcome: str = "left out") -> None:
        if self.at_fault(row):
            # A cell at fault has no value either, but it is not empty.
            return
        self._missing[column, outcome] += 1
        rows = self._first_rows.setdefault((column, outcome), [])
        if len(rows) < 5 and row not in rows:
            rows.append(row)

    @property
    def missing_count(self) -> int:
        return self._missing.total()

    @property
    def remarks(self) -> tuple[str, ...]:
        """The notes without the counts of missing values."""
        return tuple(self._notes)

    @property
    def notes(self) -> tuple[str, ...]:
        notes = list(self._notes)
        for (column, outcome), count in self._missing.items():
            rows = self._first_rows[column, outcome]
            where = f"row{'s' if len(rows) > 1 else ''} {', '.join(map(str, rows))}"
            more = ", ..." if len(rows) == 5 and count > 5 else ""
            notes.append(
                f"{counted(count, 'missing value')} in {column}, {outcome} ({where}{more})."
            )
        return tuple(notes)

    def check(self) -> None:
        """Raise every fault so far as one error."""
        if not self._faults:
            return
        seen: Counter[str] = Counter()
        listed: list[Fault] = []
        for fault in sorted(self._faults, key=lambda fault: fault.row or 0):
            seen[fault.column] += 1
            if seen[fault.column] <= LISTED_PER_COLUMN and len(listed) < LISTED:
                listed.append(fault)
        total = len(self._faults)
        amount = f"{'at least ' if total >= ENOUGH else ''}{counted(total, 'fault')}"
        lines = [f"{self._name} has {amount}:", *(f"  {fault}" for fault in listed)]
        if total > len(listed):
            lines.append(f"  ... and {total - len(listed):,} more.")
        in_cells = any(fault.row and fault.column for fault in listed)
        lines += filter(None, (self._advice.missing if in_cells else "", self._advice.columns))
        raise TableError("\n".join(lines), tuple(listed))
