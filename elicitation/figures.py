"""How a number is shown to staff."""


def figure(number: float | str | None, places: int = 3) -> str:
    """Round for display, with a real minus sign, and a dash for no value."""
    if number is None or isinstance(number, str):
        return number or "–"
    return f"{round(number, places) + 0.0:,.{places}f}".replace("-", "−")
