"""Sending stored files to a browser, in ranges, through the site."""

from django.db.models.fields.files import FieldFile
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.utils.http import content_disposition_header
from werkzeug import Response
from werkzeug.exceptions import RequestedRangeNotSatisfiable
from werkzeug.http import generate_etag, parse_range_header
from werkzeug.wsgi import FileWrapper

from tracker_site.storage import files

_PIECE_BYTES = 2 * 2**20


def send_stored(
    request: HttpRequest, file: FieldFile | str, content_type: str, *, download_as: str = ""
) -> HttpResponseBase:
    """Answer with a stored file, or with the range of it that was asked for. Check permission first.

    A player asks for all the rest, and stops reading when it is paused. So a range of anything but a download
    is cut to one piece, which the web server sends without a thread of ours. The player comes back for more.

    S3 objects pass through here too: a signed address would outlive a member's removal.
    """
    name = file if isinstance(file, str) else file.name
    if not name or not files().exists(name):
        raise Http404("The file is not in the storage.")
    size = files().size(name)
    environ = request.META | {"HTTP_RANGE": _range(request, size, size if download_as else _PIECE_BYTES)}
    answer = Response(FileWrapper(files().reader(name), _PIECE_BYTES), direct_passthrough=True)
    answer.content_type, answer.content_length, answer.accept_ranges = content_type, size, "bytes"
    answer.set_etag(generate_etag(f"{name} {size}".encode()))
    answer.headers["Cache-Control"] = "private, no-cache"
    if download_as:
        answer.headers["Content-Disposition"] = str(content_disposition_header(True, download_as))
    try:
        answer.make_conditional(environ, accept_ranges=bool(environ["HTTP_RANGE"]), complete_length=size)
    except RequestedRangeNotSatisfiable:
        answer.close()
        return HttpResponse(status=416, headers={"Content-Range": f"bytes */{size}"})
    body, _, headers = answer.get_wsgi_response(environ)
    kind = HttpResponse if (answer.content_length or 0) <= _PIECE_BYTES else StreamingHttpResponse
    return kind(body, status=answer.status_code, headers=dict(headers))


def _range(request: HttpRequest, size: int, most_bytes: int) -> str:
    """The request's Range, cut to a length. One that is malformed or has several parts is ignored."""
    asked = parse_range_header(request.headers.get("Range"))
    if asked is None or len(asked.ranges) > 1:
        return ""
    start, end = asked.ranges[0]
    start = max(0, size + start) if start < 0 else start
    return f"bytes={start}-{min(end or start + size, start + most_bytes) - 1}"
