"""Typing paper sheets into a room, as its facilitator does."""

SCREENING = {"ticket": "one form", "consent": "on", "question-1": "1"}


def seat_on_paper(room, count):
    for number in range(count):
        room.staff.post(f"{room.address}seats/new/", SCREENING | {"ticket": f"form {number}"})


def enter(room, seat, sitting=None, **said):
    """What the browser posts once options are chosen by their words. "–" empties a box."""
    address = f"{room.address}seats/{seat}/{f'?sitting={sitting}' if sitting else ''}"
    form = room.staff.get(address).context["form"]
    data = {name: field.initial or "" for name, field in form.fields.items()}
    data |= {f"initial-{name}": value for name, value in data.items()}
    for name, words in said.items():
        name = name if name in form.fields else name.replace("_", "-")
        options = getattr(form.fields.get(name), "choices", [(words, words)])
        data[name] = "" if words == "–" else next(x for x, label in options if label == words)
    return address, data


def stored(room, seat):
    rows = room.panel.seats.get(number=seat).interview.valuations.order_by("step", "pk")
    return list(rows.values_list("step", "occasion", "value", "flags"))
