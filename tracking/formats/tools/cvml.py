"""CVML, the XML of PETS and CAVIAR: frames from 0, each with its objects' centres and sizes."""

from array import array

from tracking.formats.hints import Hints
from tracking.formats.labels import Labels
from tracking.formats.xml_elements import Xml


def read(xml: Xml, hints: Hints) -> Labels | None:
    """The objects' boxes. CAVIAR's boxes around groups are no objects, and are passed over."""
    if xml.root.tag != "dataset":
        return None
    rows, has_frames = array("d"), False
    for element in xml:
        has_frames |= element.tag == "frame"
        if element.tag == "box" and (above := element.ancestors("object", "objectlist", "frame")):
            thing, _, frame = above
            x, y, width, height = map(element.number, ("xc", "yc", "w", "h"))
            id = thing.number("id") if "id" in thing.attributes else -1
            box = x - width / 2, y - height / 2, width, height
            rows.extend((element.line, frame.number("number") + 1, id, *box))
    if not has_frames:
        xml.root.refuse("this <dataset> is not CVML: it has no <frame>")
    return Labels.from_rows(xml.name, "cvml", rows)
