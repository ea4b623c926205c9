"""Our docstrings describe some names together, as in ``bus, id``, and the reference keeps them together.

Griffe's own parser would repeat the description for each name, with the type of the first.
"""

import re
from typing import Any

import griffe

_SECTION = re.compile(
    r"^(Parameters|Attributes)\n-+\n(.*?)(?=^\w[\w ]*\n-{3,}$|\Z)", re.MULTILINE | re.DOTALL
)
_ENTRY = re.compile(r"^(\S.*)\n {4}", re.MULTILINE)


class GroupedNames(griffe.Extension):
    """Turns the sections on parameters and attributes into Markdown's definition lists."""

    def on_instance(self, *, obj: griffe.Object, **_: Any) -> None:
        if obj.docstring:
            obj.docstring.value = _SECTION.sub(_definition_list, obj.docstring.value)


def _definition_list(section: re.Match[str]) -> str:
    return f"**{section[1]}:**\n" + _ENTRY.sub(r"\n`\1`\n:   ", section[2])
