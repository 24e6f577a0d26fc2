"""Files that arrive in pieces, by tus or the API. What is on disk is the only record of how much came."""

import os
import shutil
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from datetime import timedelta
from pathlib import Path
from typing import BinaryIO

from django.conf import settings
from django.contrib.auth.models import User
from django.core.files import File, locks
from django.db import transaction
from django.http import HttpRequest, UnreadablePostError
from django.utils import timezone

from tracker_site.footage import allowance
from tracker_site.footage.models import Upload, Video
from tracker_site.footage.sequences import add_footage
from tracker_site.footage.services import plain_name
from tracker_site.storage.space import NoRoom, require_room
from tracker_site.teams.models import Team
from tracking.core.errors import InputError

KEPT_FOR = timedelta(days=2)
_BLOCK_BYTES = 2**20


class WrongOffset(Exception):
    """A piece does not begin where the file ends."""

    def __init__(self, upload: Upload) -> None:
        super().__init__(f"{offset(upload)} bytes of {upload.name} have arrived. Go on from that offset.")


def begin(team: Team, name: str, size_bytes: int) -> Upload:
    """Make room for a file: from now on it counts against the team's quota."""
    _drop_abandoned()
    upload = Upload(team=team, name=plain_name(name), size_bytes=size_bytes)
    with transaction.atomic():
        allowance.require_allowance(allowance.lock(team), upload.name, size_bytes)
        require_room(size_bytes)
        upload.save()
    _path(upload).touch()
    return upload


def offset(upload: Upload) -> int:
    """How many bytes have arrived."""
    if upload.video_id:
        return upload.size_bytes
    return _path(upload).stat().st_size if _path(upload).exists() else 0


def receive(upload: Upload, start: int, request: HttpRequest) -> None:
    """Add a request's body as the piece that begins at `start`."""
    if start + int(request.headers.get("Content-Length") or 0) > upload.size_bytes:
        raise InputError(f"The piece goes past the {upload.size_bytes:,} bytes that were announced.")
    try:
        append(upload, start, request.read)
    except UnreadablePostError:
        raise WrongOffset(upload) from None


def append(upload: Upload, start: int, read: Callable[[int], bytes]) -> None:
    """Add a piece that begins at `start`. If it breaks off, all that came of it is kept."""
    if upload.video_id or start != offset(upload):
        raise WrongOffset(upload)
    upload.save(update_fields=["touched"])
    with _path(upload).open("ab") as file:
        # No lock is held while reading: a dead connection may linger long after its client has resumed.
        while block := read(min(_BLOCK_BYTES, upload.size_bytes - start)):
            require_room(len(block))
            with _locked(upload):
                if os.fstat(file.fileno()).st_size != start:
                    raise WrongOffset(upload)
                start += file.write(block)
                file.flush()
        os.fsync(file.fileno())


def finish(uploads: Sequence[Upload], user: User) -> Video:
    """Make one video of whole uploads, in this order. Asking again gives the same video."""
    if len({upload.team_id for upload in uploads}) > 1:
        raise InputError("The parts of one video must be uploaded to one team.")
    if len(set(uploads)) < len(uploads):
        raise InputError("A part of the video is named twice.")
    with _locked(uploads[0]):
        video = Video.objects.filter(id=uploads[0].id).first() or _assemble(uploads, user)
    for upload in Upload.objects.filter(video=video):
        _remove_files(upload)
    return video


def discard(upload: Upload) -> None:
    """Give up an upload."""
    _remove_files(upload)
    upload.delete()


def _assemble(uploads: Sequence[Upload], user: User) -> Video:
    for upload in uploads:
        if upload.video_id or offset(upload) != upload.size_bytes:
            raise InputError(f"{upload.name} has not arrived whole, or is part of another video.")
    try:
        with ExitStack() as opened:
            arrived = [_Arrived(opened.enter_context(_path(each).open("rb")), each.name) for each in uploads]
            return add_footage(uploads[0].team, arrived, user, arrived_as=[each.id for each in uploads])
    except NoRoom:
        raise
    except InputError:
        for upload in uploads:
            discard(upload)
        raise


class _Arrived(File):
    """Lets a local storage take the file without copying it, while the upload keeps it until all is safe."""

    def __init__(self, file: BinaryIO, name: str) -> None:
        super().__init__(file, name)
        self._path = file.name

    def temporary_file_path(self) -> str:
        twin = f"{self._path}.{uuid.uuid4().hex}"
        try:
            os.link(self._path, twin)
        except OSError:
            shutil.copyfile(self._path, twin)
        return twin


def _drop_abandoned() -> None:
    long_ago = timezone.now() - KEPT_FOR
    for upload in Upload.objects.filter(touched__lt=long_ago):
        discard(upload)
    for path in settings.UPLOAD_DIR.iterdir():  # also those of deleted teams, and of killed requests
        with suppress(FileNotFoundError):
            if path.stat().st_mtime < (long_ago - KEPT_FOR).timestamp():
                _remove(path)


def _remove_files(upload: Upload) -> None:
    for path in settings.UPLOAD_DIR.glob(f"{upload.id}*"):
        _remove(path)


def _remove(path: Path) -> None:
    """Windows keeps a file that a request still has open. That one goes with the abandoned ones."""
    with suppress(FileNotFoundError, PermissionError):
        path.unlink()


def _path(upload: Upload) -> Path:
    return settings.UPLOAD_DIR / str(upload.id)


@contextmanager
def _locked(upload: Upload) -> Iterator[None]:
    """The lock is a file of its own, since Windows lets nobody else read a file that is locked."""
    with _path(upload).with_suffix(".lock").open("w") as file:
        locks.lock(file, locks.LOCK_EX)
        try:
            yield
        finally:
            locks.unlock(file)
