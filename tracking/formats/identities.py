"""Ids for the tracks of a file that has only names for them."""

import re
from collections.abc import Sequence
from itertools import count


def id_in(name: str) -> int | None:
    """The id that a name such as 7 or id_7 spells out."""
    match = re.fullmatch(r"(?:id_)?(0|[1-9][0-9]{0,14})", name, re.IGNORECASE)
    return int(match[1]) if match else None


def numbered(names: Sequence[str]) -> tuple[list[int], dict[int, str]]:
    """An id for each name: the one that it spells out, or the first free one. Then the names by id."""
    spelt = [id_in(name) for name in names]
    firsts = {id: place for place, id in reversed(list(enumerate(spelt)))}
    free = (id for id in count(1) if id not in firsts)
    ids = [id if id is not None and firsts[id] == place else next(free) for place, id in enumerate(spelt)]
    return ids, {id: name for id, name, own in zip(ids, names, spelt, strict=True) if name and id != own}
