"""Numbers as people write them: with a decimal point or comma, and perhaps with their thousands marked."""

import re
from collections import defaultdict
from collections.abc import Iterable

MARKS = {"point": ".", "comma": ","}
OTHER_MARK = {".": ",", ",": "."}
_SPACERS = " \xa0\u202f'\u2019"
_FORMS = {
    mark: re.compile(
        rf"[-+\u2212]?((\d+|[1-9]\d{{0,2}}([{other}{_SPACERS}]\d{{3}})+)([{mark}]\d*)?|[{mark}]\d+)(e[-+]?\d+)?",
        re.ASCII | re.IGNORECASE,
    )
    for mark, other in OTHER_MARK.items()
}
_PLAIN = {mark: str.maketrans(f"{mark}\u2212", ".-", other + _SPACERS) for mark, other in OTHER_MARK.items()}
_ENOUGH_CELLS = 500


def number(cell: str, mark: str) -> float | None:
    """A cell's value if `mark` is the decimal mark; None if it is then no number."""
    return float(cell.translate(_PLAIN[mark])) if _FORMS[mark].fullmatch(cell) else None


def is_number(cell: str) -> bool:
    """Whether a cell holds a number under either decimal mark."""
    return any(form.fullmatch(cell) for form in _FORMS.values())


def decimal_mark(cells: Iterable[tuple[str, str]]) -> str | None:
    """The decimal mark of a table, from its cells, each after its column's title. None if it could be either.

    One cell such as 0,5 or 1,000,000 proves it. Where all look like 1,005, the cells around them may tell.
    """
    leads: dict[tuple[str, str], list[int]] = defaultdict(list)
    largest_bare: dict[str, float] = {}
    count = 0
    for title, cell in cells:
        values = {mark: value for mark in _FORMS if (value := number(cell, mark)) is not None}
        if len(values) == 1:
            return next(iter(values))
        if len(set(values.values())) == 1:
            largest_bare[title] = max(largest_bare.get(title, 0), abs(values["."]))
        elif values:
            mark = "." if "." in cell else ","
            if title in ("frame", "id") and not values[mark].is_integer():
                return OTHER_MARK[mark]
            leads[title, mark].append(int(abs(values[mark])))
            if (count := count + 1) >= _ENOUGH_CELLS:
                break
    for (title, mark), found in leads.items():
        if max(found) < 10 and 100 <= largest_bare.get(title, 0) < 1000:
            return OTHER_MARK[mark]  # 990, then 1,005.
    for (title, mark), found in leads.items():
        if max(found) >= 10 and title not in largest_bare:
            return mark  # No picture is 10,000 pixels wide.
    return None if leads else "."
