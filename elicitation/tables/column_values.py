"""From a column's cells to its values, by way of codes for no answer and value labels."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

from elicitation.errors import InputError
from elicitation.tables.cells import MISSING, Rounded, fold, parse_id, quote, tidy, unguard
from elicitation.tables.findings import Findings
from elicitation.tables.levels import Level
from elicitation.tables.numbers import Number, parse_decimal

Parser = Callable[[str], Any]

_REMEMBERED = 100_000
_UNREADABLE = object()
_NO_ANSWER = re.compile(
    r"\d*(refus(ed|al)?(toanswer)?|declined(toanswer)?|(system|user)?missing(value|data)?|unknown"
    r"|do(nt|not)know|dk|no(answer|response)|not(answered|applicable|asked|stated|known)|skipped"
    r"|prefernotto(say|answer))"
)
_BEST = re.compile(r"(?i)\bno (problem|pain|difficult|trouble)|\bnot (anxious|worried)|^none$")
_WORST = re.compile(r"(?i)\b(unable to|extreme(ly)? (problem|pain|anxious)|confined to bed)")
_NUMBERED = re.compile(r"\s*[(\[]?(\d\d?)\s*[-–.:=)\]]\s*([^\W\d].*)")
_ENDS_OF_SCALES = (
    ((1, 100), re.compile(r"(?i)\b(full|perfect|best)\b|^all$")),
    ((0,), re.compile(r"(?i)\b(dead|death|worst)\b")),
    ((-1,), re.compile(r"(?i)\b(worst|lowest|minimum|censored|worse than)\b")),
)


class MissingCodes:
    """The codes that were declared to mean no answer. `-9` stands for `-9.0` and `−9,00` too."""

    def __init__(self, codes: Iterable[str]) -> None:
        self._codes = {self._key(code) for code in codes}

    def __contains__(self, text: str) -> bool:
        return bool(self._codes) and self._key(text) in self._codes

    @staticmethod
    def _key(text: str) -> float | str:
        try:
            return parse_decimal(tidy(text))
        except InputError:
            return tidy(text).casefold()


class ColumnValues(dict[str, Any]):
    """Parses each distinct text of a column once, which also lets equal cells share memory."""

    def __init__(
        self,
        parser: Parser,
        *,
        place: str,
        findings: Findings,
        missing: MissingCodes,
        labels: Mapping[str, str],
        sample: Sequence[str],
        decimal: str,
        delimited: bool,
    ) -> None:
        self._parser, self._place, self._findings = parser, place, findings
        self._missing, self._labels = missing, labels
        self._decimal, self._delimited = decimal, delimited
        self._causes: dict[str, str] = {}
        self._by_label: dict[str, Any] = {}
        self._doubted: Mapping[str, str] = {}
        """Labels that were not understood, on codes that may be no numbers at all."""
        self._against_codes = ""
        """Why a cell cannot be read by its code, if the labels show that."""
        self._read_labels(sample)

    def column(self, index: int, numbers: Sequence[int], rows: Sequence[list[str]]) -> list[Any]:
        if len(self) > _REMEMBERED:
            self.clear()
        values = [self[cells[index]] for cells in rows]
        if self._causes:
            for number, cells in zip(numbers, rows, strict=True):
                if cause := self._causes.get(cells[index]):
                    self._findings.fault(cause, number, self._place)
        return values

    def __missing__(self, cell: str) -> Any:
        try:
            self[cell] = self._value(cell)
        except InputError as error:
            self[cell], self._causes[cell] = None, str(error)
        return self[cell]

    def _value(self, cell: str) -> Any:
        if cell in self._by_label:
            return self._by_label[cell]
        if self._is_declared(cell):
            return None
        if self._against_codes and tidy(cell) not in MISSING:
            label = f", labelled {quote(self._labels[cell])}," if cell in self._labels else ""
            raise InputError(
                f"{quote(cell)}{label} cannot be read by its code, as {self._against_codes}. "
                "Correct the labels, or remove them."
            )
        if cell in self._doubted:
            self._findings.guess_of_cells(
                f"In column {self._place}, {cell} is labelled {quote(self._doubted[cell])}, "
                "and was read as a number, though it could be a code for no answer."
            )
        if not isinstance(cell, Rounded):
            return self._parse(cell)
        value = self._parser(cell)
        if isinstance(value, str):
            self._findings.note(
                f"Column {self._place} is stored in single precision, which rounds numbers above "
                "16,777,216. Two ids may have become one: check them against your records."
            )
        return value

    def _is_declared(self, text: str) -> bool:
        if text not in self._missing:
            return False
        # Where 9 means no answer, there is still a ninth respondent.
        if self._parser is parse_id and tidy(text).isdecimal():
            self._findings.note(f"{quote(text)} in column {self._place} was kept, as an id.")
            return False
        return True

    def _parse(self, cell: str) -> Any:
        text = tidy(cell)
        if text in MISSING or not (text := unguard(text, formulas=self._delimited).strip()):
            return None
        if isinstance(self._parser, Number):
            # A stored number is spelt with a point, so a comma there was typed by someone.
            typed_in = "," in text and not self._delimited
            return self._parser(text, "" if typed_in else self._decimal)
        return self._parser(text)

    def _attempt(self, text: str) -> Any:
        with suppress(InputError):
            return self._parse(text)
        return _UNREADABLE

    def _read_labels(self, sample: Sequence[str]) -> None:
        """A label that makes sense wins, since Stata's `encode` numbers texts alphabetically."""
        unread: dict[str, str] = {}
        codes_of: dict[str, list[str]] = {}
        for code, label in self._labels.items():
            codes_of.setdefault(label, []).append(code)
        for code, label in self._labels.items():
            value, coded = self._attempt(label), self._attempt(code)
            if not label.strip():
                continue
            if self._is_declared(label) or (
                value in (_UNREADABLE, coded) and self._is_declared(code)
            ):
                self._by_label[code] = None
            elif value is _UNREADABLE and _NO_ANSWER.fullmatch(fold(label)):
                self._by_label[code] = None
                self._findings.note(
                    f"In column {self._place}, {code} is labelled {quote(label)}, "
                    "and so counts as no answer."
                )
            elif value is _UNREADABLE:
                unread[code] = label
            elif isinstance(value, str) and len(codes_of[label]) > 1 and coded is not _UNREADABLE:
                # Two people with one name are told apart only by their codes.
                self._by_label[code] = coded
            else:
                self._by_label[code] = value
                if isinstance(value, int | float) and value != coded:
                    self._against_codes = f"{code} is labelled {quote(label)}"
        if self._against_codes:
            self._refuse_shifted_numbers(unread)
        elif unread and isinstance(self._parser, Level):
            if not self._read_numbered_labels(unread):
                self._review_own_words(unread, self._parser)
        elif unread:
            self._review_categories(unread, sample)

    def _review_categories(self, unread: Mapping[str, str], sample: Sequence[str]) -> None:
        """Where every number has a label, as in 1 `Young` and 2 `Old`, they may be mere codes."""
        codes = [cell for cell in sample if cell and cell not in self._by_label]
        if codes and set(codes) <= set(unread) and isinstance(self._attempt(codes[0]), int | float):
            self._findings.guess(
                f"The labels of column {self._place}, such as {quote(unread[codes[0]])} for "
                f"{codes[0]}, were not understood, so its codes were read as numbers.",
                of_columns=False,
            )
        elif isinstance(self._parser, Number) or self._parser is parse_decimal:
            self._doubted = {
                code: label
                for code, label in unread.items()
                if not _is_end_of_scale(self._attempt(code), label)
            }

    def _read_numbered_labels(self, unread: Mapping[str, str]) -> bool:
        """Code 1 labelled `3. severe` is level 3. Gives whether the labels were taken so."""
        levels: dict[str, int] = {}
        for code, label in unread.items():
            if found := _NUMBERED.match(label):
                level = self._attempt(found[1])
                if level is _UNREADABLE or _belies(found[2], str(level)):
                    return False
                levels[code] = level
            elif self._attempt(code) is not _UNREADABLE:
                return False
        moved = [code for code, level in levels.items() if level != self._attempt(code)]
        if not moved or len(set(levels.values())) < len(levels):
            return False
        self._by_label |= levels
        self._against_codes = f"{moved[0]} is labelled {quote(unread[moved[0]])}"
        told = ", ".join(f"{quote(unread[code])} as {level}" for code, level in levels.items())
        self._findings.guess(
            f"The labels of column {self._place} have other numbers than its codes, and those "
            f"were read as the levels, with 1 the best: {told}.",
            of_columns=False,
        )
        return True

    def _refuse_shifted_numbers(self, unread: Mapping[str, str]) -> None:
        """Where the labels count from 0, the label `1` is not level 1 either."""
        for code, label in unread.items():
            if re.fullmatch(r"(?i)(level\s*)?0", label.strip()):
                self._against_codes = f"{code} is labelled {quote(label)}, and levels count from 1"
                self._by_label = {key: None for key, v in self._by_label.items() if v is None}

    def _review_own_words(self, unread: Mapping[str, str], level: Level) -> None:
        """Labels in other words than the system's leave only the codes, unless they belie them."""
        for code, label in unread.items():
            off_the_scale = code in ("0", f"{level.high + 1:g}") and level.low == 1
            if off_the_scale or _belies(label, code):
                self._against_codes = (
                    f"{code} is labelled {quote(label)}, and levels run from 1, the best, "
                    f"to {level.high:g}"
                )
                return
        levels = {
            code: label for code, label in unread.items() if self._attempt(code) is not _UNREADABLE
        }
        if told := ", ".join(f"{code} {quote(label)}" for code, label in levels.items()):
            self._findings.guess(
                f"The labels of column {self._place} are not the system's descriptions, so its "
                f"codes were read as the levels, with 1 the best: {told}.",
                of_columns=False,
            )


def _belies(words: str, level: str) -> bool:
    if _BEST.search(words):
        return level != "1"
    return level == "1" and bool(_WORST.search(words))


def _is_end_of_scale(value: object, label: str) -> bool:
    """As 1 labelled `Full health` is, which leaves no doubt that it is a number."""
    return any(value in values and words.search(label) for values, words in _ENDS_OF_SCALES)
