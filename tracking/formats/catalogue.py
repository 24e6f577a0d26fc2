"""Every reader. Each is offered one kind of document, and gives None for one that is not in its format."""

import io
from collections.abc import Callable
from typing import Any

from tracking.core.errors import InputError
from tracking.formats import plain, xlsx
from tracking.formats.bundles import Bundle
from tracking.formats.delimited import Table
from tracking.formats.documents import Arrays, Document, Json, Workbook, opened
from tracking.formats.hints import Hints
from tracking.formats.labels import Labels
from tracking.formats.tools import (
    animalta,
    coco,
    cvat,
    cvml,
    deeplabcut,
    ethovision,
    fasttrack,
    idtrackerai,
    kitti,
    otvision,
    petrack,
    sleap,
    trackmate,
    trex,
    yolo,
)
from tracking.formats.xml_elements import Xml

TOOLS = (
    "MOTChallenge, CVAT, CVML, KITTI, COCO, YOLO, OTVision, PeTrack, EthoVision, idtracker.ai, DeepLabCut, "
    "SLEAP, TRex, AnimalTA, FastTrack and TrackMate"
)


def _first_sheet(book: Workbook, hints: Hints) -> Labels:
    labels = labels_in(next(iter(book.sheets.values())), hints)
    return xlsx.with_names(labels, book.sheets["Names"]) if "Names" in book.sheets else labels


def _individuals(bundle: Bundle, hints: Hints) -> Labels | None:
    return trex.read_all(bundle, lambda member: member_labels(bundle, member, hints))


READERS: tuple[tuple[type, Callable[[Any, Hints], Labels | None]], ...] = (
    (Table, ethovision.read_table),
    (Table, deeplabcut.read_table),
    (Table, idtrackerai.read_table),
    (Table, animalta.read),
    (Table, fasttrack.read),
    (Table, trex.read_table),
    (Table, trackmate.read_table),
    (Table, petrack.read_table),
    (Table, kitti.read),
    (Table, plain.read),
    (Workbook, ethovision.read_workbook),
    (Workbook, _first_sheet),
    (Xml, cvat.read),
    (Xml, cvml.read),
    (Xml, trackmate.read_model),
    (Xml, trackmate.read_tracks),
    (Json, otvision.read),
    (Json, coco.read),
    (Arrays, idtrackerai.read_arrays),
    (Arrays, sleap.read),
    (Arrays, deeplabcut.read_arrays),
    (Arrays, petrack.read_arrays),
    (Arrays, trex.read_arrays),
    (Bundle, _individuals),
    (Bundle, ethovision.read_all),
    (Bundle, yolo.read),
)


def recognised(document: Document, hints: Hints) -> Labels | None:
    """What the first reader that knows the document finds in it."""
    readers = [read for kind, read in READERS if isinstance(document, kind)]
    if hints.columns and isinstance(document, Table):
        readers = [plain.read]
    try:
        return next((labels for read in readers if (labels := read(document, hints)) is not None), None)
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError, OSError) as error:
        # JSON and arrays may hold anything anywhere. Their readers state the format, and it is checked here.
        if not isinstance(document, Json | Arrays):
            raise
        fault = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise InputError(f"{document.name} is damaged, or not as its tool writes it: {fault}.") from None


def labels_in(document: Document, hints: Hints) -> Labels:
    """The rows of a document, which must be in a known format."""
    if (labels := recognised(document, hints)) is None:
        raise InputError(
            f"{document.name} is in no format that Unbraid reads. It reads tables of boxes or points, "
            f"and the files of {TOOLS}."
        )
    return labels


def member_labels(bundle: Bundle, member: str, hints: Hints, name: str | None = None) -> Labels:
    """The rows of one file of a folder or zip."""
    return labels_in(
        opened(io.BytesIO(bundle.files[member]()), name or f"{bundle.name}/{member}", hints), hints
    )
