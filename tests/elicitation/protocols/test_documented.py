import re

from designer.rehearsing.support import check_support
from elicitation.protocols.files import bundled_protocols, read_protocol
from elicitation.protocols.protocol import Protocol
from tests.support.tools import ROOT

PAGE = (ROOT / "docs/protocols.md").read_text("utf-8")


def test_the_example_is_a_protocol_that_supports_its_analysis():
    [example] = re.findall(r"```json\n(.*?)```", PAGE, re.DOTALL)
    protocol = read_protocol(example.encode(), "the example")
    assert check_support(protocol) == (("Random effects", ""),)


def test_every_field_and_every_bundled_protocol_is_on_the_page():
    schema = Protocol.model_json_schema()
    fields = {name for part in (schema, *schema["$defs"].values()) for name in part["properties"]}
    named = set(re.findall(r'`"?([\w-]+)[`"]', PAGE))
    assert {*fields, *bundled_protocols()} - named == set()
