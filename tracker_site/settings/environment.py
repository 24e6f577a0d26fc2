"""What the operator chose in environment variables. docs/deploy.md lists them all."""

import os
import secrets
import tempfile
from contextlib import suppress
from pathlib import Path

from tracking.core.errors import InputError

ANY_IPV4_ADDRESS = [f".{number}" for number in range(256)]
"""As patterns of ALLOWED_HOSTS. No host's name ends in a number."""


def text(name: str, default: str = "") -> str:
    """A variable's value. An empty one counts as unset, which is how Compose passes those on."""
    return os.environ.get(name, "").strip() or default


def whole_number(name: str, default: int) -> int:
    """A variable that holds a count."""
    value = text(name, str(default))
    if not value.isdecimal():
        raise InputError(f"{name} must be a whole number, not {value!r}.")
    return int(value)


def flag(name: str) -> bool:
    """A variable that switches something on."""
    value = text(name, "0").lower()
    if value not in ("0", "1", "false", "true", "no", "yes"):
        raise InputError(f"{name} must be 0 or 1, not {value!r}.")
    return value in ("1", "true", "yes")


def data_folder() -> Path:
    """The folder for everything that this machine stores, made if it is missing."""
    folder = Path(text("UNBRAID_DATA", "~/.unbraid")).expanduser().resolve()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"The data folder {folder} cannot be used: {error.strerror}.") from None
    return folder


def secret_key(folder: Path) -> str:
    """The operator's key, or else one that is made once and kept in the data folder."""
    if chosen := text("UNBRAID_SECRET_KEY"):
        return chosen
    path = folder / "secret-key"
    if not path.exists():
        with tempfile.NamedTemporaryFile("w", dir=folder, delete=False) as draft:
            draft.write(secrets.token_urlsafe(50))
        _publish(Path(draft.name), path)
    return path.read_text().strip()


def _publish(draft: Path, path: Path) -> None:
    # A link fails where a rename would overwrite, so processes that start together agree on one key.
    try:
        with suppress(FileExistsError):
            os.link(draft, path)
    except OSError:  # exFAT and some network drives have no links
        draft.replace(path)
    draft.unlink(missing_ok=True)
