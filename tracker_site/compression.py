"""Plotly is 5 MB of script. WhiteNoise sends it from where it is installed, and cannot compress it there.

Django's GZipMiddleware would compress it anew for each visitor, and weakens the ETag, which WhiteNoise then
no longer knows: a browser would fetch the script again where it now hears 304.
"""

import gzip
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path

from django.conf import settings
from django.contrib.staticfiles import finders
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.utils.cache import patch_vary_headers

View = Callable[[HttpRequest], HttpResponseBase]


def compress_plotly(get_response: View) -> View:
    """Middleware that gzips Plotly's scripts, once per process."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        name = request.path.removeprefix(settings.STATIC_URL)
        if not (name.startswith("plotly/") and name.endswith(".js") and request.method == "GET"):
            return response
        patch_vary_headers(response, ["Accept-Encoding"])
        if response.status_code != 200 or "gzip" not in request.headers.get("Accept-Encoding", ""):
            return response
        body = _gzipped(name)
        if unsent := getattr(response, "file_to_stream", None):
            unsent.close()
        headers = dict(response.headers) | {"Content-Encoding": "gzip", "Content-Length": str(len(body))}
        return HttpResponse(body, headers=headers)

    return middleware


@lru_cache(4)
def _gzipped(name: str) -> bytes:
    return gzip.compress(Path(str(finders.find(name))).read_bytes(), 6)
