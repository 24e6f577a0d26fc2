"""Cameras' addresses. Makers put the password anywhere in them, so messages name the host alone."""

import re

_PLAIN = re.compile(r"(\w+://)(?:[^/?#]*@)?((?:[\w.-]+|\[[\da-f:.]+\])(?::\d{1,5})?)(?:[/?#][^@]*)?", re.I)


def is_live(source: str) -> bool:
    """Whether this names a camera or an address rather than a file."""
    return source.isdecimal() or "://" in source


def public_name(source: str) -> str:
    """The scheme, host and port. Where a stray @ leaves it open which part is the host, not even those."""
    if source.isdecimal():
        return f"Camera {source}"
    return "".join(found.groups()) if (found := _PLAIN.fullmatch(source)) else "The camera's address"


def may_hold_a_password(path: str) -> bool:
    """Whether a path that does not exist is rather an address, perhaps with its scheme left out."""
    return bool(re.search(r"^\w{2,}:[/\\]|^[^/\\]*:.*@|[/\\?&_;]\w*(pass|pwd|token|auth)\w*=", path, re.I))
