"""Sending stored files to a browser, in ranges, through the site."""

from collections.abc import Iterator

from django.db.models.fields.files import FieldFile
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.utils.cache import get_conditional_response
from django.utils.http import content_disposition_header
from werkzeug.http import generate_etag, parse_range_header, quote_etag

from tracker_site.storage import files

_PIECE_BYTES = 256 * 2**10
_LONGEST_OPEN_RANGE_BYTES = 4 * 2**20


def send_stored(
    request: HttpRequest, file: FieldFile | str, content_type: str, *, download_as: str = ""
) -> HttpResponseBase:
    """Answer with a stored file, or with the range of it that was asked for. Check permission first.

    S3 objects pass through here too: a signed address would outlive a member's removal.
    """
    name = file if isinstance(file, str) else file.name
    if not name or not files().exists(name):
        raise Http404("The file is not in the storage.")
    size = files().size(name)
    etag = quote_etag(generate_etag(f"{name} {size}".encode()))
    response = get_conditional_response(request, etag) or _content(request, name, size, etag, content_type)
    response["ETag"] = etag
    response["Accept-Ranges"] = "bytes"
    response["Cache-Control"] = "private, no-cache"
    if download_as:
        response["Content-Disposition"] = str(content_disposition_header(True, download_as))
    return response


def _content(request: HttpRequest, name: str, size: int, etag: str, content_type: str) -> HttpResponseBase:
    asked = parse_range_header(request.headers.get("Range"))
    if asked is None or len(asked.ranges) > 1 or request.headers.get("If-Range", etag) != etag:
        return _stream(name, 0, size, content_type)
    start, end = asked.ranges[0]
    if start < 0:
        start, end = max(0, size + start), size
    elif end is None and request.headers.get("Sec-Fetch-Dest") == "video":
        # A player asks for all the rest and then reads slowly. Given a piece, it comes back for more.
        end = start + _LONGEST_OPEN_RANGE_BYTES
    if start >= size:
        return HttpResponse(status=416, headers={"Content-Range": f"bytes */{size}"})
    end = min(end or size, size)
    response = _stream(name, start, end, content_type)
    response.status_code = 206
    response["Content-Range"] = f"bytes {start}-{end - 1}/{size}"
    return response


def _stream(name: str, start: int, end: int, content_type: str) -> StreamingHttpResponse:
    pieces = _pieces(name, start, end)
    return StreamingHttpResponse(pieces, content_type, headers={"Content-Length": str(end - start)})


def _pieces(name: str, start: int, end: int) -> Iterator[bytes]:
    with files().reader(name) as file:
        file.seek(start)
        while piece := file.read(min(_PIECE_BYTES, end - file.tell())):
            yield piece
