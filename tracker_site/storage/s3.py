"""Files in an S3 bucket."""

import errno
import io
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, BinaryIO

from botocore.config import Config
from botocore.exceptions import BotoCoreError, ClientError
from storages.backends.s3 import S3Storage
from urllib3.exceptions import HTTPError

from tracking.core.errors import StorageError

_READ_AHEAD_BYTES = 2**20
_TRIES = 3
_BROKEN_OFF = (BotoCoreError, HTTPError)


@contextmanager
def _faults_named() -> Iterator[None]:
    """Turn boto's errors into those of `Files`."""
    try:
        yield
    except ClientError as error:
        if error.response.get("Error", {}).get("Code") == "NoSuchKey":
            raise FileNotFoundError(errno.ENOENT, "No such file in the bucket") from error
        if error.response["ResponseMetadata"]["HTTPStatusCode"] == 507:
            raise OSError(errno.ENOSPC, "The bucket is full") from error
        raise StorageError(f"The bucket refused a request: {error}") from error
    except _BROKEN_OFF as error:
        raise StorageError(f"The bucket does not answer: {error}") from error


class BucketStorage(S3Storage):
    """django-storages' S3, with the rest of `Files`."""

    def __init__(self, *, timeout_s: float = 20, **options: Any) -> None:
        config = Config(
            connect_timeout=timeout_s,
            read_timeout=timeout_s,
            retries={"mode": "standard", "total_max_attempts": _TRIES},
            # Many stores other than Amazon's refuse the checksums that boto sends unasked.
            request_checksum_calculation="when_required",
            response_checksum_validation="when_required",
        )
        super().__init__(client_config=config, **options)

    exists = _faults_named()(S3Storage.exists)
    size = _faults_named()(S3Storage.size)
    delete = _faults_named()(S3Storage.delete)
    _save = _faults_named()(S3Storage._save)

    def reader(self, name: str) -> BinaryIO:
        # S3Storage.open downloads the whole object, and a worker needs a few seconds of an hour's video.
        ranges = _Ranges(self.connection.meta.client, self.bucket_name, name, self.size(name))
        return io.BufferedReader(ranges, _READ_AHEAD_BYTES)

    def names_under(self, folder: str) -> Iterator[str]:
        # A key that ends in a slash is no file, but what a console or a file manager makes for a folder.
        return (key for key in self._keys_under(folder) if not key.endswith("/"))

    def delete_folder(self, folder: str) -> None:
        for key in self._keys_under(folder):
            self.delete(key)

    def _keys_under(self, folder: str) -> Iterator[str]:
        with _faults_named():
            yield from (stored.key for stored in self.bucket.objects.filter(Prefix=folder and f"{folder}/"))


class _Ranges(io.RawIOBase):
    """An object, read by one Range request per read."""

    def __init__(self, client: Any, bucket: str, key: str, size: int) -> None:
        self._client, self._bucket, self._key, self._size = client, bucket, key, size
        self._position = 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        position = offset + (0, self._position, self._size)[whence]
        if position < 0:
            raise OSError(errno.EINVAL, "Seek before the start of the file")
        self._position = position
        return position

    def readinto(self, buffer: Any) -> int:
        data = self._fetch(len(buffer))
        buffer[: len(data)] = data
        return len(data)

    def readall(self) -> bytes:
        return self._fetch(self._size)

    def _fetch(self, most: int) -> bytes:
        end = min(self._position + most, self._size)
        if end <= self._position:
            return b""
        data = self._get(f"bytes={self._position}-{end - 1}")
        self._position += len(data)
        return data

    @_faults_named()
    def _get(self, span: str) -> bytes:
        """boto repeats a request that gets no answer, but not one whose answer stalls or breaks off."""
        for _ in range(_TRIES - 1):
            body = self._request(span)
            with suppress(*_BROKEN_OFF):
                return body.read()
        return self._request(span).read()

    def _request(self, span: str) -> Any:
        return self._client.get_object(Bucket=self._bucket, Key=self._key, Range=span)["Body"]
