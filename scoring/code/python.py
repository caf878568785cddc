"""A Python module that needs only the standard library."""

from scoring.code.text import heading, numbers
from scoring.methods.functions import Additive, Function, LogLinear, Multiplicative, Table
from scoring.methods.value_sets import ValueSet

_USAGE = "Use: score(state), or data['state'].map(score) in pandas."

_SCORE = r'''
def score(state):
    """The utility of a state given as text, as a number or as a list of levels."""
    text = ",".join(map(str, state)) if isinstance(state, (list, tuple)) else str(state)
    text = re.sub(r"^([0-9]+)\.0+$", r"\1", text.strip().lower())
    if text in ("", "none", "nan", "na", "<na>"):
        return None
    if text == "dead":
        return 0.0
    parts = re.split(r"\s*[,;-]\s*|\s+", text)
    if len(parts) == 1 and len(LEVELS) > 1:
        parts = list(text)
    levels = [int(part) if re.fullmatch("[0-9]{1,3}", part) else 0 for part in parts]
    if len(levels) != len(LEVELS) or not all(1 <= x <= n for x, n in zip(levels, LEVELS)):
        raise ValueError(f"{state!r} is not a state. The attributes have {LEVELS} levels.")
    return FULL_HEALTH * _utility(levels)
'''

_ADDITIVE = """

def _utility(levels):
    loss = sum(row[x - 1] for row, x in zip(DECREMENTS, levels))
    loss += CONSTANT * any(x > 1 for x in levels)
    loss += ANY_WORST * any(x == n for x, n in zip(levels, LEVELS))
    return 1 - loss
"""

_LOG_LINEAR = """

def _utility(levels):
    product = 1.0
    for row, x in zip(WEIGHTS, levels):
        product *= row[x - 1]
    return (product - ANCHOR) / (1 - ANCHOR)
"""

_MULTIPLICATIVE = """

def _utility(levels):
    loss = 0.0
    for weight, scale, c, corners, disutilities in MEMBERS:
        total = 0.0
        for corner, row, x in zip(corners, disutilities, levels):
            term = corner * row[x - 1]
            total += (min(term, -1 / c) if c < 0 else term) * (1 + c * total)
        loss += weight * scale * total
    return 1 - loss / sum(member[0] for member in MEMBERS)
"""


def python_code(value_set: ValueSet) -> str:
    function = value_set.function
    return "\n".join(
        [
            heading(value_set, "#", _USAGE),
            "\nimport re\n",
            f"LEVELS = [{numbers(function.counts)}]",
            f"FULL_HEALTH = {function.full_health!r}",
            *_function(function),
            _SCORE,
        ]
    )


def _function(function: Function) -> list[str]:
    if isinstance(function, Additive):
        return [
            f"CONSTANT = {function.constant!r}",
            f"ANY_WORST = {function.any_worst!r}",
            f"DECREMENTS = {_table(function.decrements)}",
            _ADDITIVE,
        ]
    if isinstance(function, LogLinear):
        return [
            f"ANCHOR = {function.anchor!r}",
            f"WEIGHTS = {_table(function.weights)}",
            _LOG_LINEAR,
        ]
    if not isinstance(function, Multiplicative):
        raise ValueError(f"No formula is called '{function.kind}'.")
    members = (
        f"    ({numbers((m.weight, m.scale, m.c))}, [{numbers(m.corners)}], "
        f"{_table(m.disutilities, '    ')}),"
        for m in function.members
    )
    about = "# Each member: weight, scale, c, corners, disutilities."
    return [about, "MEMBERS = [", *members, "]", _MULTIPLICATIVE]


def _table(table: Table, indent: str = "") -> str:
    return "[\n" + "".join(f"{indent}    [{numbers(row)}],\n" for row in table) + f"{indent}]"
