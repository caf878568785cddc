"""What someone asks to have exported."""

from dataclasses import dataclass

TABLES = {
    "valuations": "Valuations",
    "respondents": "Respondents",
    "choices": "Trail of choices",
}
BUNDLE = "replication"
FORMATS = {".csv": "CSV", ".xlsx": "Excel", ".dta": "Stata", ".sav": "SPSS"}


@dataclass(frozen=True)
class Wanted:
    table: str
    """One of TABLES, or BUNDLE."""
    suffix: str
    live: bool
    free_text: bool = False
    contact_details: bool = False
    analysis_id: int | None = None
    """Whose bundle it is."""

    def file_name(self, slug: str) -> str:
        return f"{slug}{'' if self.live else '-test'}-{self.table}{self.suffix}"
