"""Excel takes a CSV file for UTF-8 only if it begins with a byte order mark."""

from codecs import BOM_UTF8
from itertools import chain
from typing import Any

from django.http import HttpRequest
from django.utils.deprecation import MiddlewareMixin


class MarkCsvFiles(MiddlewareMixin):
    """Those that people download from a page get the mark. Those that are for programs do not."""

    def process_response(self, request: HttpRequest, response: Any) -> Any:
        is_for_program = request.path.startswith("/api/") or getattr(response, "is_for_program", False)
        if is_for_program or not response.get("Content-Type", "").startswith("text/csv"):
            return response
        if response.streaming:
            response.streaming_content = chain([BOM_UTF8], response.streaming_content)
        else:
            response.content = BOM_UTF8 + response.content
        if "Content-Length" in response:
            response["Content-Length"] = int(response["Content-Length"]) + len(BOM_UTF8)
        return response
