"""Compiling the tables that a protocol's searches need."""

from elicitation.procedures.composite import composite_table
from elicitation.procedures.gamble import GRIDS, gamble_table
from elicitation.procedures.hye import hye_table
from elicitation.procedures.search import inward
from elicitation.procedures.table import Table
from elicitation.procedures.trade_off import default_grid, trade_off_table
from elicitation.protocols import sections as kinds
from elicitation.protocols.protocol import Protocol
from elicitation.systems.profiles import is_profile, parse_profile


def search_name(section: kinds.TradeOff) -> str:
    if section.search or section.grid or section.form == "torrance":
        return section.search or "ping-pong"
    return section.form


def years_in(state: str, section: kinds.Task, protocol: Protocol) -> float:
    """A profile lasts as long as its spells together; a state, as long as its section says."""
    if is_profile(state):
        return sum(spell.years for spell in parse_profile(state, protocol.system))
    return protocol.years_of(section)


def second_stage_name(years: float) -> str:
    return f"hye:{years:g}"


def compile_tables(protocol: Protocol) -> dict[str, Table]:
    """Each searching section's table under its id, and second stages under their duration."""
    tables = {}
    for section in protocol.sections:
        if isinstance(section, kinds.TradeOff):
            tables[section.id] = _trade_off(section, protocol.years_of(section))
        elif isinstance(section, kinds.Horizon):
            tables[section.id] = gamble_table(GRIDS["chance-board"], worse_than_dead=False)
        elif isinstance(section, kinds.GambleTask):
            crosses = isinstance(section, kinds.HealthyYears) or (
                isinstance(section, kinds.Gamble) and section.worse_than_dead
            )
            tables[section.id] = gamble_table(
                section.chances, section.search, worse_than_dead=crosses
            )
        if isinstance(section, kinds.HealthyYears):
            spans = {years_in(state, section, protocol) for state in section.states.listed}
            if section.states.same_as:
                spans.add(protocol.years_of(section))
            tables |= {second_stage_name(years): hye_table(years) for years in sorted(spans)}
    return tables


def _trade_off(section: kinds.TradeOff, years: float) -> Table:
    if search_name(section) == "composite":
        return composite_table(years)
    if search_name(section) == "mvh":
        return trade_off_table("mvh", years)
    grid = section.grid or inward(default_grid(section.form, years))
    return trade_off_table(section.form, years, section.search or "ping-pong", grid)
