"""The marks that providers put in an address, for a value to be filled in later."""

import re
from urllib.parse import unquote

ID_PLACEHOLDER = "{id}"

_PLACEHOLDER = re.compile(
    r"""
    \$?\{+[^{}]*\}+                         # {pid}, {{%PROLIFIC_PID%}}, ${e://Field/rid}
    | \{\w* | \w*\}                         # {id, with its other half lost
    | (?<![\w\]/])\[[^\[\]]+\]              # [%RID%] and [ID], but neither a[0]=1 nor //[::1]
    | (?<=[^/]/)\[[^\[\]]+\]                # /done/[ID]
    | <[^<>]+>                              # <id>
    | %(?![0-9A-Fa-f]{2})[A-Za-z_]\w*%      # %ID%, but not the encoded bytes of %C3%A9
    | (?<==)(\#\#?|\$|@@?)[A-Za-z_]\w*\#*   # =##ID##, =$id, =@id
    | (?<==)__[A-Za-z]\w*__                 # =__ID__
    | (?<==)[Xx]{3,}(?=$|[&\#])             # =XXXX
    """,
    re.VERBOSE,
)


def placeholder_in(address: str) -> str | None:
    """The first one, however it is written. Pasting an address often percent-encodes it."""
    found = _PLACEHOLDER.search(address) or _PLACEHOLDER.search(unquote(address))
    return found[0] if found else None


def is_unfilled(provider_id: str) -> bool:
    """A provider that fails to fill in its own mark would make every member the same person."""
    return placeholder_in(f"={provider_id}") == provider_id
