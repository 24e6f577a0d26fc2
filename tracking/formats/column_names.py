"""What the columns of a plain table hold, by their titles."""

import re
from collections.abc import Sequence

from tracking.core.attributes import ATTRIBUTES
from tracking.core.errors import InputError
from tracking.formats.poses import AXES, part_columns, plain_word
from tracking.formats.times import seconds_in
from tracking.formats.units import unit_named

_ALONG_X = {
    "left": "left bbleft bboxleft boxleft xmin minx xtl xleft topleftx x1 bboxx1 boxx1",
    "right": "right bbright bboxright xmax maxx xbr xright bottomrightx x2 bboxx2 boxx2",
    "width": "width w bbwidth bboxwidth boxwidth bboxw boxw",
    "centre_x": "xc cx centrex centerx xcentre xcenter centroidx xcentroid bboxcx midx",
    "x": "x posx xpos positionx xposition xcoord xcoordinate coordx bboxx boxx",
}
_ALONG_Y = {
    "top": "top bbtop bboxtop boxtop ymin miny ytl ytop toplefty y1 bboxy1 boxy1",
    "bottom": "bottom bbbottom bboxbottom ymax maxy ybr ybottom bottomrighty y2 bboxy2 boxy2",
    "height": "height h bbheight bboxheight boxheight bboxh boxh",
    "centre_y": "yc cy centrey centery ycentre ycenter centroidy ycentroid bboxcy midy",
    "y": "y posy ypos positiony yposition ycoord ycoordinate coordy bboxy boxy",
}
SPELLINGS = {
    "frame": "frame frames frameid frameno framenr framenumber framenum frameidx frameindex fr "
    "imagenumber imageid image slice",
    "id": "trackid trackerid track trackno tracknumber objectid objid targetid identity individual "
    "particle trajectory animal subject id",
    **_ALONG_X,
    **_ALONG_Y,
    "time": "time seconds timestamp t",
    "confidence": "confidence conf score instancescore probability flag consider active notignored",
    "class": "classname label category class type objecttype vehicletype classid cls categoryid",
    "visibility": "visibility vis",
    **{name: name for name in ("name", "state", "group", "arena")},
}
"""Of two columns with one meaning, that whose spelling stands first is read."""
_RANKS = {
    word: (meaning, rank) for meaning, words in SPELLINGS.items() for rank, word in enumerate(words.split())
}
_SOME_ID = re.compile(r"([\W_](id|Id|ID)|[a-z]I[Dd]|^[pt]id)$")
_NO_TRACK = re.compile(r"(frame|class|category|image|video|camera|cam|lane|row|det|detection|zone)id")
_WITH_UNIT = re.compile(r"(.+?)[\s_/(\[]+([^\W\d_]+)[)\]]?")
_PART = re.compile(
    r"(?P<part>.+)[_. ](?P<axis>x|y|likelihood|score|conf)|(?P<first>x|y)[_. ](?P<then>.+)", re.IGNORECASE
)
_NO_PART = re.compile(r"v|a|d|vel|velocity|acc|acceleration|speed|delta|instance|tracking")
_EMBEDDING = re.compile(r"(e|f|emb|embedding|feat|feature|reid|appearance|vec|vector)\d+")


def without_unit(title: str) -> tuple[str, str]:
    """A title such as "x (cm)" or "time_ms" as its name and its unit, which may be empty."""
    match = _WITH_UNIT.fullmatch(title)
    return (match[1], match[2]) if match and (unit_named(match[2]) or seconds_in(match[2])) else (title, "")


def by_title(titles: Sequence[str]) -> dict[str, int]:
    """The place of each meaning that the titles spell."""
    found = []
    for place, title in enumerate(titles):
        name, unit = without_unit(title)
        word = plain_word(name)
        word = word if word in _RANKS else word.removesuffix("px")
        is_length = unit_named(unit) not in ("px", None)
        if word in _RANKS:
            found.append((is_length, _RANKS[word][1], place, _RANKS[word][0]))
        elif _SOME_ID.search(name) and not _NO_TRACK.fullmatch(word):
            found.append((False, _RANKS["id"][1] - 1, place, "id"))  # Beside it, a bare id numbers the rows.
    return {meaning: place for *_, place, meaning in sorted(found, reverse=True)}


def as_told(columns: str, titles: Sequence[str], name: str) -> dict[str, int]:
    """The places that the `columns` hint gives: meanings in order (- skips one), or as MEANING:TITLE."""
    places = by_title(titles) if ":" in columns else {}
    known = [title.lower() for title in titles]
    for place, entry in enumerate(re.split(r"\s*,\s*", columns.strip())):
        word, is_titled, title = entry.partition(":")
        if is_titled and title.strip().lower() not in known:
            raise InputError(f"{name} has no column {title.strip()!r}.")
        if word not in ("", "-") and not (meaning := by_title([word])):
            raise InputError(
                f"{word!r} is nothing that a column can hold. Choose from {', '.join(SPELLINGS)}."
            )
        if word not in ("", "-"):
            place = known.index(title.strip().lower()) if is_titled else place
            places = {old: at for old, at in places.items() if at != place} | dict.fromkeys(meaning, place)
    return places


def attribute_places(titles: Sequence[str]) -> dict[str, int]:
    """The columns of our own detailed table that hold attributes of Tracks, body parts among them."""
    parts = {column for title in titles for column in part_columns(title.removeprefix("part_")[:-2])}
    return {title: place for place, title in enumerate(titles) if title in ATTRIBUTES or title in parts}


def part_places(titles: Sequence[str]) -> dict[str, dict[str, int]]:
    """For each body part with titles such as nose_x and nose_y, the places of its AXES."""
    parts: dict[str, dict[str, int]] = {}
    for place, title in enumerate(titles):
        if match := _PART.fullmatch(without_unit(title)[0]):
            axis = (match["axis"] or match["first"]).lower()
            parts.setdefault(match["part"] or match["then"], {})[axis if axis in AXES else AXES[2]] = place
    return {
        part: places
        for part, places in parts.items()
        if {"x", "y"} <= places.keys() and not _NO_PART.fullmatch(part.lower())
    }


def embedding_places(titles: Sequence[str]) -> list[int]:
    """The columns of an appearance vector, such as emb_0, emb_1 and so on."""
    places = [place for place, title in enumerate(titles) if _EMBEDDING.fullmatch(plain_word(title))]
    return places if len(places) >= 4 else []
