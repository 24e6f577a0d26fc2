"""How loops are compiled, and how their machine code is kept on disk."""

import hashlib
import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

from numba import njit
from numba.extending import register_jitable

F = TypeVar("F", bound=Callable[..., Any])

_ROOT = Path(__file__).parents[2]


def kernel(*, fastmath: bool = False) -> Callable[[F], F]:
    """For a function that Python calls. It lets other threads run, and is compiled once after installing.

    Numba renews stored code only when the function's own file changes, and would keep an old constant or
    function of another. So the name that it is stored under covers all that the file imports.
    """

    def compiled(function: F) -> F:
        function.__qualname__ += f"_{source_digest(function.__module__)[:8]}"
        return cast(F, njit(cache=True, nogil=True, fastmath=fastmath)(function))

    return compiled


def inner(*, fastmath: bool = False) -> Callable[[F], F]:
    """For a function that only compiled code calls. It is stored as a part of its callers."""
    return cast(Callable[[F], F], register_jitable(fastmath=fastmath))


def is_stored(function: Any) -> bool:
    """Whether a kernel has been compiled since it was installed."""
    return any(Path(function.stats.cache_path).glob(f"*.{function.py_func.__qualname__}-*.nbi"))


@cache
def source_digest(module: str, root: Path = _ROOT) -> str:
    """Of a module's source, and of that of the engine's modules that it imports at its top."""
    path = root.joinpath(*module.split(".")).with_suffix(".py")
    source = path.read_text(encoding="utf-8") if path.exists() else ""
    imports = re.findall(r"^from (tracking\.\S+) import \(?\s*(\w+)", source, re.MULTILINE)
    digests = (source_digest(each, root) for origin, name in imports for each in (origin, f"{origin}.{name}"))
    return hashlib.sha256("".join([source, *digests]).encode()).hexdigest()
