"""A do-file of plain commands. It holds no program or matrix, whose sizes Stata limits."""

from collections.abc import Iterator, Sequence

from scoring.code.text import heading, numbers
from scoring.methods.functions import Additive, Function, LogLinear, Multiplicative
from scoring.methods.value_sets import ValueSet

_USAGE = (
    "Use: do this file, with the names of the state variable and of a new variable for the "
    "utility (state and utility if none are given). Chanceboard's tests do not run Stata, so check "
    "a few states against the value set's page."
)

_READ = r"""
version 14
args state utility
if "`state'" == "" local state state
if "`utility'" == "" local utility utility
confirm variable `state'
confirm new variable `utility'
tempvar text packed sound total u

local type : type `state'
if substr("`type'", 1, 3) == "str" {
    quietly generate `text' = strlower(strtrim(`state'))
}
else {
    if `width' > cond("`type'" == "float", 7, 15) {
        display as error "A `type' cannot hold every level of a state. Store the states as text."
        exit 109
    }
    quietly generate `text' = strtrim(strofreal(`state', "%20.0f")) if !missing(`state')
    quietly replace `text' = "?" if `state' != floor(`state') & !missing(`state')
}
quietly generate byte `packed' = `width' > 1 & ustrregexm(`text', "^[0-9]+$")
quietly generate byte `sound' = ustrregexm(`text', "^[0-9]+((\s*[,;-]\s*|\s+)[0-9]+)*$")
quietly replace `text' = ustrregexra(`text', "[\s,;-]+", " ") if `sound'
quietly replace `sound' = 0 if cond(`packed', strlen(`text'), wordcount(`text')) != `width'
forvalues j = 1/`width' {
    tempvar x`j'
    local count : word `j' of `counts'
    quietly generate double `x`j'' = real(cond(`packed', substr(`text', `j', 1), word(`text', `j')))
    quietly replace `sound' = 0 if missing(`x`j'') | !inrange(`x`j'', 1, `count')
}
quietly count if !`sound' & !inlist(`text', "", "na", "dead")
if r(N) > 0 {
    list `state' if !`sound' & !inlist(`text', "", "na", "dead")
    display as error "These are not states. The attributes have `counts' levels."
    exit 459
}
quietly generate double `u' = 1
quietly generate double `total' = 0
"""

_WRITE = """
quietly generate double `utility' = `u' if `sound'
quietly replace `utility' = 0 if `text' == "dead"
"""


def stata_code(value_set: ValueSet) -> str:
    function = value_set.function
    steps = [*_steps(function), ("u", f"`u' * {function.full_health!r}")]
    return "\n".join(
        [
            heading(value_set, "//", _USAGE),
            f"\nlocal width {len(function.counts)}",
            f"local counts {numbers(function.counts, ' ')}",
            _READ,
            *(f"quietly replace `{name}' = {value} if `sound'" for name, value in steps),
            _WRITE,
        ]
    )


def _steps(function: Function) -> Iterator[tuple[str, str]]:
    """Each variable with its next value. `u` starts at 1."""
    if isinstance(function, Additive):
        for j, row in enumerate(function.decrements, 1):
            yield "u", f"`u' - {_at_level(row, j)}"
        levels = list(enumerate(function.counts, 1))
        impaired = " | ".join(f"(`x{j}' > 1)" for j, _ in levels)
        at_worst = " | ".join(f"(`x{j}' == {count})" for j, count in levels)
        yield "u", f"`u' - ({function.constant!r}) * ({impaired})"
        yield "u", f"`u' - ({function.any_worst!r}) * ({at_worst})"
    elif isinstance(function, LogLinear):
        for j, row in enumerate(function.weights, 1):
            yield "u", f"`u' * {_at_level(row, j)}"
        yield "u", f"(`u' - ({function.anchor!r})) / (1 - ({function.anchor!r}))"
    elif isinstance(function, Multiplicative):
        whole = sum(member.weight for member in function.members)
        for m in function.members:
            yield "total", "0"
            for j, (corner, row) in enumerate(zip(m.corners, m.disutilities, strict=True), 1):
                term = f"({corner!r}) * {_at_level(row, j)}"
                capped = f"min({term}, -1 / ({m.c!r}))" if m.c < 0 else term
                yield "total", f"`total' + {capped} * (1 + ({m.c!r}) * `total')"
            yield "u", f"`u' - {m.weight / whole!r} * ({m.scale!r}) * `total'"
    else:
        raise ValueError(f"No formula is called '{function.kind}'.")


def _at_level(row: Sequence[float], attribute: int) -> str:
    return f"""real(word("{numbers(row, " ")}", `x{attribute}'))"""
