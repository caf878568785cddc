"""Form fields derived from the protocol's own schema, so that a new field needs no new form."""

import math
from collections.abc import Container, Mapping
from typing import Any

from django import forms
from pydantic import BaseModel

from designer.drafting.documents import Document, schema_of
from designer.drafting.labels import label_for
from designer.forms import fields
from elicitation.tables.numbers import Number


def described(model: type[BaseModel], name: str) -> dict[str, Any]:
    label = label_for(model, name)
    return {"label": label.text, "help_text": label.help, "required": False}


def choice(choices: Mapping[str, str], *, empty: str | None = None, **options: Any) -> forms.Field:
    return forms.TypedChoiceField(choices=list(choices.items()), empty_value=empty, **options)


def fields_for(
    model: type[BaseModel], values: Document, *, skip: Container[str] = ()
) -> dict[str, forms.Field]:
    """One for each plain field of the model, filled in from `values` or with its default."""
    made = {}
    for name, schema in schema_of(model).items():
        # Nobody types a lasting key: the forms keep it.
        if (
            name not in ("key", "format")
            and name not in skip
            and (field := _field(model, name, schema))
        ):
            field.initial = values.get(name, schema.get("default"))
            made[name] = field
    return made


def _field(model: type[BaseModel], name: str, schema: Document) -> forms.Field | None:
    label, options = label_for(model, name), described(model, name)
    branches = schema.get("anyOf", [schema])
    optional, shape = {"type": "null"} in branches, branches[0]
    match shape:
        case {"const": _}:
            return None
        case {"enum": list(values)}:
            known = [*filter(None, label.choices), *values]
            names = {v: label.choices.get(v, v.capitalize()) for v in known if v in values}
            none = {"": label.choices.get("", "None")} if optional else {}
            options["required"] = not optional
            return choice(none | names, **options)
        case {"type": "boolean"}:
            return forms.BooleanField(**options)
        case {"type": "number" | "integer"}:
            low = shape.get("minimum", shape.get("exclusiveMinimum", -math.inf))
            parser = Number(low, shape.get("maximum", math.inf), shape["type"] == "integer")
            return fields.number(parser, empty=schema.get("default"), **options)
        case {"type": "string"}:
            empty = None if optional else ""
            widget = fields.box(label.rows, "medium" if "pattern" in shape else "wide")
            limit = shape.get("maxLength")
            return fields.Typed(lambda t: t or empty, widget=widget, max_length=limit, **options)
        case {"type": "array", "items": {"type": "string"}}:
            return fields.lines(label.rows, **options)
        case {"type": "array", "items": {"type": "number"}}:
            return fields.numbers(**options)
    return None
