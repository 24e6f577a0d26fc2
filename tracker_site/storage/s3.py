"""Files in an S3 bucket."""

import errno
import io
from collections.abc import Iterator
from typing import Any, BinaryIO

from botocore.exceptions import ClientError
from storages.backends.s3 import S3Storage

_READ_AHEAD_BYTES = 2**20


class BucketStorage(S3Storage):
    """django-storages' S3, with the rest of `Files`."""

    def reader(self, name: str) -> BinaryIO:
        # S3Storage.open downloads the whole object, and a worker needs a few seconds of an hour's video.
        ranges = _Ranges(self.connection.meta.client, self.bucket_name, name, self.size(name))
        return io.BufferedReader(ranges, _READ_AHEAD_BYTES)

    def names_under(self, folder: str) -> Iterator[str]:
        return (stored.key for stored in self.bucket.objects.filter(Prefix=folder and f"{folder}/"))

    def delete_folder(self, folder: str) -> None:
        for name in self.names_under(folder):
            self.delete(name)

    def _save(self, name: str, content: Any) -> str:
        try:
            return super()._save(name, content)
        except ClientError as error:
            if error.response["ResponseMetadata"]["HTTPStatusCode"] == 507:
                raise OSError(errno.ENOSPC, "The bucket is full") from error
            raise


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
        span = f"bytes={self._position}-{end - 1}"
        data = self._client.get_object(Bucket=self._bucket, Key=self._key, Range=span)["Body"].read()
        self._position += len(data)
        return data
