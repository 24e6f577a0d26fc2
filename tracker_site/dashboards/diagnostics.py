"""A tracker's own figures, laid out by their shape, so that a new tracker needs no new page."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from django.utils.text import capfirst

_MOST_ROWS = 200


@dataclass(frozen=True)
class Table:
    """The first rows of a longer list."""

    title: str
    headings: list[str]
    rows: list[list[str]]
    total: int


@dataclass
class Section:
    """The figures of a whole run, or of one arena."""

    title: str
    facts: dict[str, str] = field(default_factory=dict)
    figures: list[dict[str, Any]] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)


def sections_of(diagnostics: Mapping[str, Any]) -> list[Section]:
    """One section for the run and one for each arena, without the empty ones."""
    parts = {"": {key: value for key, value in diagnostics.items() if key != "arenas"}}
    parts |= {f"Arena {number}": part for number, part in enumerate(diagnostics.get("arenas", ()), 1)}
    return [_section(title, part) for title, part in parts.items() if part]


def _section(title: str, values: Mapping[str, Any]) -> Section:
    section = Section(title)
    for key, value in values.items():
        label = _label(key)
        match value:
            case [dict(), *_]:
                rows = [[_text(row.get(column)) for column in value[0]] for row in value[:_MOST_ROWS]]
                section.tables.append(Table(label, list(map(_label, value[0])), rows, len(value)))
            case [int() | float(), _, *_]:
                section.figures.append(_figure(label, {label: value}))
            case [[int() | float(), *_], *_]:
                section.figures.append(_figure(label, {f"Part {n}": line for n, line in enumerate(value, 1)}))
            case dict():
                section.facts |= {f"{label}: {name.replace('_', ' ')}": _text(v) for name, v in value.items()}
            case _:
                section.facts[label] = _text(value)
    return section


def _figure(label: str, lines: Mapping[str, list[float]]) -> dict[str, Any]:
    data = [
        {"name": name, "y": line, "mode": "lines+markers", "marker": {"size": 4}}
        for name, line in lines.items()
    ]
    axes = {"xaxis": {"title": {"text": "Iteration"}}, "yaxis": {"title": {"text": label}}}
    return {"data": data, "layout": axes | {"showlegend": False}}


def _label(key: str) -> str:
    return capfirst(re.sub(r"_(s|px)$", r" (\1)", key).replace("_", " "))


def _text(value: Any) -> str:
    match value:
        case None | []:
            return "none"
        case bool():
            return "yes" if value else "no"
        case int():
            return f"{value:,}"
        case float():
            return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
        case list():
            return ", ".join(map(_text, value))
    return str(value)
