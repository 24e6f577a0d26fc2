"""Print the page docs/settings.md from the settings model and the limits."""

import json
from collections.abc import Iterator
from dataclasses import fields

from tracking.core.limits import Limits
from tracking.core.options import Options
from tracking.settings import Settings

_INTRODUCTION = """\
# Settings and limits

The defaults need no tuning. Give a setting as `--set NAME=VALUE`, as a keyword of `tracking.track`, in the
`settings` of an API call, or on the set-up page. A name in a section is written `section.name`; those of the
detector and of the chosen tracker also work without the section. A polygon is `[[x, y], ...]`, and an arena
`{"outline": POLYGON, "objects": N}`. `scripts/settings_page.py` writes this page.
"""
_LIMITS = """\
## Limits

Input beyond a limit is refused with a message that names its environment variable, by which it can be raised.
The site's own limits, on uploads and on requests, are in [deployment](deploy.md#settings) and
[teams](teams.md#settings).

| Variable | Default | Bounds |
|---|---|---|"""


def lines() -> Iterator[str]:
    """The page."""
    yield _INTRODUCTION
    sections = {name: value for name, value in Settings() if isinstance(value, Options)}
    for title, options in {"General": Settings(), **sections}.items():
        yield f"## {title}\n\n| Name | Default | Unit | Meaning |\n|---|---|---|---|"
        for name, default in options.model_dump(mode="json", exclude=set(sections)).items():
            field = type(options).model_fields[name]
            unit = field.json_schema_extra.get("unit") if isinstance(field.json_schema_extra, dict) else ""
            shown = "" if default in (None, []) else f"`{json.dumps(default)}`"
            yield f"| `{name}` | {shown} | {unit} | {field.description} |"
        yield ""
    yield _LIMITS
    for limit in fields(Limits):
        yield f"| `UNBRAID_MAX_{limit.name.upper()}` | {limit.default:,} | {limit.metadata['bounds']} |"


if __name__ == "__main__":
    print(*lines(), sep="\n")
