"""A run as a notebook shows it."""

from html import escape
from typing import TYPE_CHECKING

import numpy as np

from tracking.core.boxes import centres
from tracking.formats import tidy
from tracking.formats.track_file import TrackFile

if TYPE_CHECKING:
    import pandas as pd
    from plotly.graph_objects import Figure

_MOST_POINTS = 100_000
"""A figure with more makes a notebook slow, so paths are thinned to about so many."""


def dataframe_of(file: TrackFile) -> "pd.DataFrame":
    """The columns of tracks.csv, then the confidence, and the class and attributes that are known."""
    import pandas as pd

    assert file.timeline is not None
    tracks = file.tracks
    table = pd.DataFrame(dict(zip(tidy.HEADER, tidy.columns(tracks, file.timeline), strict=True)))
    table = table.assign(
        **{
            name: pd.Series(getattr(tracks, name), dtype="Int64").replace(0, pd.NA)
            for name in ("group", "arena")
        },
        confidence=tracks.confidence,
    )
    classes = {"class": table["id"].map(dict(file.classes))} if file.classes else {}
    return table.assign(**classes, **tracks.attributes)


def figure_of(file: TrackFile, picture: np.ndarray | None) -> "Figure":
    """Each track's path, over the empty scene if there is one."""
    import plotly.graph_objects as go

    tracks, figure = file.tracks, go.Figure()
    if picture is not None and file.size:
        dx, dy = np.divide(file.size, picture.shape[1::-1])
        figure.add_image(source=_as_address(picture), x0=dx / 2, y0=dy / 2, dx=dx, dy=dy, hoverinfo="skip")
    for id, rows in tracks.rows_by_id().items():
        shown = rows[:: len(tracks) // _MOST_POINTS + 1]
        x, y = centres(tracks.box[shown]).T
        hover = "frame %{customdata}"
        figure.add_scatter(
            x=x, y=y, mode="lines", name=str(id), customdata=tracks.frame[shown], hovertemplate=hover
        )
    figure.update_layout(template="simple_white", legend_title_text="id", xaxis_title="x (px)")
    return figure.update_yaxes(title="y (px)", autorange="reversed", scaleanchor="x")


def as_html(facts: dict[str, str]) -> str:
    """A table with a row for each fact."""
    cells = ((escape(title), escape(text)) for title, text in facts.items())
    return f"<table>{''.join(f'<tr><th>{title}</th><td>{text}</td></tr>' for title, text in cells)}</table>"


def _as_address(picture: np.ndarray) -> str:
    import base64

    import cv2

    jpeg = cv2.imencode(".jpg", picture[..., ::-1])[1].tobytes()
    return f"data:image/jpeg;base64,{base64.b64encode(jpeg).decode()}"
