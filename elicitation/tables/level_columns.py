"""Finding each attribute's column of levels, where no heading is simply its name."""

import re
import unicodedata
from contextlib import suppress

from elicitation.errors import InputError
from elicitation.systems.system import System
from elicitation.tables.cells import MISSING, fold, quote
from elicitation.tables.levels import Level
from elicitation.tables.table import Table

EQ_5D = (
    ("mo", "mobility"),
    ("sc", "self-care"),
    ("ua", "usual activities", "activities", "activity"),
    ("pd", "pain/discomfort", "pain"),
    ("ad", "anxiety/depression", "anxiety"),
)
"""A five-attribute system given only by its counts is usually this one, in this order."""
_EQ_5D_WORDS = (
    ("mb", "mob", "mobil", "walking"),
    ("self", "care", "selfc"),
    ("usual", "act", "activ", "usualact"),
    ("discomfort",),
    ("anx", "depression", "anxdep"),
)
_INSTRUMENT = re.compile(r"(?i)eq[\W_]?5[\W_]?d([\W_]?[35]l)?")
_VERSION = re.compile(r"(?i)(?<!\d)([35])l(?![a-z])")
_SMALL_WORDS = frozenset({"about", "from", "other", "with", "your", "attribute", "problems"})
_NEVER_LEVELS = ("id", "patient", "unnamed0", "sex", "gender")


def is_unnamed_five(system: System) -> bool:
    return len(system.counts) == 5 and system.attributes[0].name == "Attribute 1"


class LevelColumns:
    def __init__(self, table: Table, system: System) -> None:
        self._table, self._system = table, system
        self.names = [f"attribute {j}" for j in range(1, len(system.counts) + 1)]
        self._levels = [Level(1, len(a.levels), True, attributes=(a,)) for a in system.attributes]
        self._words = _words_of_attributes(system)
        self._drop_numbers_that_labels_belie()
        self._free = [i for i in range(len(table.headings)) if i not in table.matched.values()]
        self._by_label: set[int] = set()
        self._recognised = self._recognise()

    @property
    def all_recognised(self) -> bool:
        matched = self._table.matched
        return all(name in matched or self._recognised[j] for j, name in enumerate(self.names))

    def match(self, *, expected: bool) -> None:
        """Add what can be found to the table's matches, and say how it was found.

        Where levels are not `expected`, only a column that is named outright starts a search.
        """
        table = self._table
        named = any(name in table.matched or name in table.by_hand for name in self.names)
        if not named and not expected:
            return
        self._prefer_whole_set()
        if named or self.all_recognised or not self._match_by_position():
            self._match_recognised()
        self._check_version()

    def _fit(self, text: str) -> list[int]:
        """For each attribute, the length of the longest of its names that the text has."""
        words = _heading_words(text)
        runs = {"".join(words[run]) for run in _runs(words)}
        return [max(map(len, runs & each), default=0) for each in self._words]

    def _variable_label(self, column: int) -> str:
        return self._table.layout.grid.variable_labels.get(column, "")

    def _drop_numbers_that_labels_belie(self) -> None:
        """`d1` is the first attribute, unless its variable label names another."""
        table = self._table
        for j, name in enumerate(self.names):
            if table.guessed(name) and not any(self._fit(table.headings[table.matched[name]])):
                labelled = _clear_best(self._fit(self._variable_label(table.matched[name])))
                if labelled not in (None, j):
                    del table.matched[name]

    def _recognise(self) -> list[list[int]]:
        """For each attribute, the free columns that its name or its descriptions point to."""
        table = self._table
        found: list[list[int]] = [[] for _ in self.names]
        labelled: list[list[int]] = [[] for _ in self.names]
        for i in self._free:
            fit, into = self._fit(table.headings[i]), found
            if not any(fit):
                fit = self._descriptions_in(i)
            if not any(fit):
                fit, into = self._fit(self._variable_label(i)), labelled
            if (best := _clear_best(fit)) is not None and self._share_of_levels(i, best) > 0:
                into[best].append(i)
        for j, name in enumerate(self.names):
            # A variable label is often a whole question, so it is no rival to a heading.
            if not found[j] and name not in table.matched:
                found[j] = labelled[j]
                self._by_label.update(labelled[j])
            # `pain_score`, out of 100, is no rival to a column of levels.
            found[j] = [i for i in found[j] if self._share_of_levels(i, j) >= 0.5] or found[j]
            if name in table.by_hand:
                found[j] = []
        return found

    def _prefer_whole_set(self) -> None:
        """`pain` gives way to `eq_pd`, where every other attribute has an `eq_` column too."""
        table = self._table
        unsettled = [j for j, name in enumerate(self.names) if name not in table.by_hand]
        outright = [j for j in unsettled if self.names[j] in table.matched]
        if outright == unsettled or any(len(self._recognised[j]) != 1 for j in unsettled):
            return
        patterns = {self._pattern(self._recognised[j][0], j) for j in unsettled}
        if len(patterns) == 1 and None not in patterns:
            for j in outright:
                passed = table.place(table.matched.pop(self.names[j]))
                table.findings.guess(
                    f"Column {table.place(self._recognised[j][0])} was read, and not {passed}, "
                    "because its heading is like those of the other attributes."
                )

    def _descriptions_in(self, column: int) -> list[int]:
        labels = self._table.labels(column)
        texts = {*labels.values()} or {cell.strip() for cell in self._table.sample(column)[:20]}
        worded = [text for text in texts if any(map(str.isalpha, text))]
        counts = [sum(bool(level.described(text)) for text in worded) for level in self._levels]
        return [count if count * 2 > len(worded) else 0 for count in counts]

    def _share_of_levels(self, column: int, attribute: int | None = None) -> float:
        table = self._table
        widest = Level(1, max(self._system.counts), True)
        level = widest if attribute is None else self._levels[attribute]
        labels = table.labels(column)
        cells = [cell.strip() for cell in table.sample(column)]
        cells = [cell for cell in cells if cell not in MISSING and cell not in table.missing]
        levels = set()
        for cell in set(cells):
            with suppress(InputError):
                if level.described(labels.get(cell, "")) or level(cell):
                    levels.add(cell)
        return sum(cell in levels for cell in cells) / max(1, len(cells))

    def _match_recognised(self) -> None:
        table, taken = self._table, {}
        for j, (name, columns) in enumerate(zip(self.names, self._recognised, strict=True)):
            label, places = table.fields[name].label, list(map(table.place, columns))
            if columns and name in table.matched:
                table.findings.note(
                    f"The {label} was read from column {table.place(table.matched[name])}, "
                    f"not from {' or '.join(places)}."
                )
            elif len(columns) > 1:
                table.findings.fault(f"Columns {' and '.join(places)} could each be the {label}.")
                table.undecided.append(name)
            elif columns:
                table.matched[name] = taken[j] = columns[0]
        if taken and len(self._patterns()) > 1:
            table.findings.guess(
                f"The headings follow no one pattern, and were recognised as: {self._told(taken)}."
            )
        elif taken:
            table.findings.note(f"Columns were recognised: {self._told(taken)}.")

    def _patterns(self) -> set[tuple[str, ...]]:
        table = self._table
        guessed = ((j, name) for j, name in enumerate(self.names) if table.guessed(name))
        patterns = (self._pattern(table.matched[name], j) for j, name in guessed)
        return {pattern for pattern in patterns if pattern is not None}

    def _pattern(self, column: int, attribute: int) -> tuple[str, ...] | None:
        """What a heading says besides its attribute: `pre_mo` and `post_sc` are two visits."""
        by_label = column in self._by_label
        words = _heading_words(
            self._variable_label(column) if by_label else self._table.headings[column]
        )
        runs = [run for run in _runs(words) if "".join(words[run]) in self._words[attribute]]
        naming = {i for run in runs for i in range(len(words))[run]}
        rest = (word for i, word in enumerate(words) if i not in naming)
        return tuple(word for word in rest if word not in ("and", "or")) if naming else None

    def _match_by_position(self) -> bool:
        """Take unfamiliar columns in order, if exactly one for each attribute holds levels."""
        table = self._table
        spare = [
            i
            for i in self._free
            if any(map(str.isalpha, table.headings[i]))
            and fold(table.headings[i]) not in _NEVER_LEVELS
            and self._share_of_levels(i) > 0.8
        ]
        if len(spare) != len(self.names):
            return False
        numbered = [re.fullmatch(r"(.*?)(\d{1,9})", table.headings[i][:200]) for i in spare]
        numbers = {i: int(found[2]) for i, found in zip(spare, numbered, strict=True) if found}
        if all(numbered) and len({found[1] for found in numbered if found}) == 1:
            # Sorted as text, `q10` comes before `q2`.
            spare.sort(key=numbers.__getitem__)
        for column, found in zip(spare, self._recognised, strict=True):
            if column not in found and set(found) & set(spare):
                return False
        table.matched.update(zip(self.names, spare, strict=True))
        table.findings.guess(
            "The headings do not name the attributes, so columns were taken in their order: "
            f"{self._told(dict(enumerate(spare)))}."
        )
        return True

    def _check_version(self) -> None:
        """Mild answers on five levels would all pass for answers on three."""
        table = self._table
        for name, count in zip(self.names, self._system.counts, strict=True):
            heading = table.headings[table.matched[name]] if name in table.matched else ""
            if (version := _VERSION.search(heading)) and int(version[1]) != count:
                table.findings.guess(
                    f"The heading {quote(heading)} suggests {version[1]} levels, "
                    f"and it was read as one of {count}.",
                    of_columns=False,
                )
                return

    def _told(self, columns: dict[int, int]) -> str:
        attributes = self._system.attributes
        return ", ".join(
            f"{self._table.place(i)} as {attributes[j].name}" for j, i in columns.items()
        )


def _clear_best(fit: list[int]) -> int | None:
    best = max(fit)
    return fit.index(best) if best and fit.count(best) == 1 else None


def _words_of_attributes(system: System) -> list[set[str]]:
    """What may stand for each attribute within a longer heading, folded."""
    eq_5d = [set(map(fold, (*a, *b))) for a, b in zip(EQ_5D, _EQ_5D_WORDS, strict=True)]
    found = []
    for j, attribute in enumerate(system.attributes):
        name = fold(attribute.name)
        words = {name} | {w for w in _words(attribute.name) if len(w) > 3} - _SMALL_WORDS
        if is_unnamed_five(system):
            words |= eq_5d[j]
        elif len(system.counts) == 5:
            words = words.union(*(each for each in eq_5d if name in each))
        found.append(words)
    return found


def _words(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", text))
    return [fold(word) for word in re.findall(r"[^\W\d_]+|\d+", spaced)]


def _heading_words(heading: str) -> list[str]:
    return _words(_INSTRUMENT.sub(" ", heading[:200]))


def _runs(words: list[str]) -> list[slice]:
    """Whole words in a row, so that `Pre-Op Self-Care` has `selfcare`, and `mood` has no `mo`."""
    return [slice(i, i + length) for i in range(len(words)) for length in range(1, 7)]
