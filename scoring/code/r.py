"""An R script that needs only base R, and defines nothing but `score`."""

from scoring.code.text import heading, numbers
from scoring.methods.functions import Additive, Function, LogLinear, Multiplicative, Table
from scoring.methods.value_sets import ValueSet

_USAGE = "Use: source() this file, and then score(data$state)."

_SCORE = r"""
  score_one <- function(text) {
    if (is.na(text) || text %in% c("", "na")) return(NA_real_)
    if (text == "dead") return(0)
    between <- "\\s*[,;-]\\s*|\\s+"
    if (grepl("^[0-9]+$", text) && length(counts) > 1) between <- ""
    parts <- strsplit(text, between, perl = TRUE)[[1]]
    sound <- grepl("[0-9]$", text) && all(grepl("^[0-9]{1,3}$", parts))
    x <- if (sound) as.integer(parts)
    if (length(x) != length(counts) || any(x < 1 | x > counts)) {
      stop("'", text, "' is not a state. The attributes have ", toString(counts), " levels.",
           call. = FALSE)
    }
    full_health * utility(x)
  }

  function(states) {
    if (is.matrix(states) || is.data.frame(states)) {
      stop("Give one column of states, as in score(data$state).", call. = FALSE)
    }
    text <- as.character(states)
    if (is.numeric(states)) {
      # Past 15 digits, a number has lost some of its levels.
      whole <- which(states == floor(states) & abs(states) < 1e15)
      text[!is.na(states)] <- sprintf("%.16e", as.double(states[!is.na(states)]))
      text[whole] <- sprintf("%.0f", as.double(states[whole]))
      text[is.na(states)] <- NA
    }
    text <- sub("^([0-9]+)\\.0+$", "\\1", tolower(trimws(text)))
    distinct <- unique(text)
    vapply(distinct, score_one, 0, USE.NAMES = FALSE)[match(text, distinct)]
  }
})
"""

_ADDITIVE = """
  utility <- function(x) {
    1 - sum(mapply(`[`, decrements, x)) - constant * any(x > 1) - any_worst * any(x == counts)
  }"""

_LOG_LINEAR = """
  utility <- function(x) (prod(mapply(`[`, weights, x)) - anchor) / (1 - anchor)"""

_MULTIPLICATIVE = """
  loss <- function(member, x) {
    total <- 0
    for (j in seq_along(x)) {
      term <- member$corners[j] * member$disutilities[[j]][x[j]]
      if (member$c < 0) term <- min(term, -1 / member$c)
      total <- total + term * (1 + member$c * total)
    }
    member$scale * total
  }
  weights <- vapply(members, `[[`, 0, "weight")
  utility <- function(x) 1 - sum(weights * vapply(members, loss, 0, x)) / sum(weights)"""


def r_code(value_set: ValueSet) -> str:
    function = value_set.function
    return "\n".join(
        [
            heading(value_set, "#", _USAGE),
            "\nscore <- local({",
            f"  counts <- c({numbers(function.counts)})",
            f"  full_health <- {function.full_health!r}",
            *_function(function),
            _SCORE,
        ]
    )


def _function(function: Function) -> list[str]:
    if isinstance(function, Additive):
        return [
            f"  constant <- {function.constant!r}",
            f"  any_worst <- {function.any_worst!r}",
            f"  decrements <- {_table(function.decrements)}",
            _ADDITIVE,
        ]
    if isinstance(function, LogLinear):
        anchor = f"  anchor <- {function.anchor!r}"
        return [anchor, f"  weights <- {_table(function.weights)}", _LOG_LINEAR]
    if not isinstance(function, Multiplicative):
        raise ValueError(f"No formula is called '{function.kind}'.")
    members = ",\n".join(
        f"    list(weight = {m.weight!r}, scale = {m.scale!r}, c = {m.c!r},\n"
        f"      corners = c({numbers(m.corners)}),\n"
        f"      disutilities = {_table(m.disutilities, '      ')})"
        for m in function.members
    )
    return ["  members <- list(", members, "  )", _MULTIPLICATIVE]


def _table(table: Table, indent: str = "  ") -> str:
    return "list(\n" + ",\n".join(f"{indent}  c({numbers(row)})" for row in table) + f"\n{indent})"
