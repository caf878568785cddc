"""Reading a section or a step as the class that is registered for its kind."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import BaseModel, GetCoreSchemaHandler
from pydantic_core import CoreSchema, core_schema

from elicitation.procedures.contract import Section, Step
from elicitation.procedures.registry import SECTIONS, STEPS


@dataclass(frozen=True, eq=False)
class _ByKind:
    models: Mapping[str, type[BaseModel]]

    def __get_pydantic_core_schema__(self, _: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        # A union gives the API its schema, and an unknown kind its error.
        built = dict(self.models)
        choices: dict[Any, CoreSchema] = {k: handler.generate_schema(x) for k, x in built.items()}

        def read(given: object, read_built: Callable[[object], object]) -> object:
            """Pydantic builds a schema once, so a kind that is registered later is not in it."""
            kind = given.get("kind") if isinstance(given, dict) else getattr(given, "kind", None)
            if isinstance(kind, str) and kind in self.models and kind not in built:
                return self.models[kind].model_validate(given)
            return read_built(given)

        return core_schema.no_info_wrap_validator_function(
            read,
            core_schema.tagged_union_schema(choices, "kind"),
            serialization=core_schema.simple_ser_schema("any"),
        )


AnySection = Annotated[Section, _ByKind(SECTIONS)]
AnyStep = Annotated[Step, _ByKind(STEPS)]
