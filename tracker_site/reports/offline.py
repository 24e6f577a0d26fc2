"""A page as one HTML file that needs no server."""

import base64
import mimetypes
import re
from functools import cache
from pathlib import Path
from typing import Any

from django.contrib.staticfiles import finders
from django.http import HttpResponse
from django.template.loader import render_to_string
from django.utils.http import content_disposition_header


def offline_response(template: str, context: dict[str, Any], file_name: str) -> HttpResponse:
    """A download of a partial template, with the site's styles, and Plotly if it has a figure."""
    assets = {"styles": _styles("site/site.css") + _styles("reports/reports.css")}
    if "figure" in context:
        assets["plotly"] = _data_address("plotly/plotly-basic.min.js")
        assets["plots"] = _data_address("site/plots.js")
    page = render_to_string("reports/offline.html", context | assets | {"body": template, "offline": True})
    return HttpResponse(
        page, headers={"Content-Disposition": str(content_disposition_header(True, file_name))}
    )


@cache
def _styles(path: str) -> str:
    """A style sheet with its imports and fonts inside it."""

    def inlined(reference: re.Match[str]) -> str:
        target = f"{path.rpartition('/')[0]}/{reference['name']}"
        return _styles(target) if reference["import"] else f'url("{_data_address(target)}"){reference["end"]}'

    return re.sub(
        r'(?P<import>@import )?url\("(?!data:)(?P<name>[^"]+)"\)(?P<end>;?)', inlined, _static(path).decode()
    )


def _data_address(path: str) -> str:
    kind = "text/javascript" if path.endswith(".js") else mimetypes.guess_type(path)[0] or "font/woff2"
    return f"data:{kind};charset=utf-8;base64,{base64.b64encode(_static(path)).decode()}"


def _static(path: str) -> bytes:
    return Path(str(finders.find(path))).read_bytes()
