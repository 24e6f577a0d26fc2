"""A client's vehicle classes, as a mapping from the detector's classes and from the length in metres."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from tracking.core.options import Options, option
from tracking.core.shapes import Name


class VehicleClass(Options):
    """One class of a count."""

    name: Name
    of: tuple[Name, ...] = option((), "The detector's classes that it is taken from.", max_length=20)
    from_m: float | None = option(
        None, "The least length. With it, the class also takes what has no class.", "m", ge=0, le=1000
    )
    pcu: float = option(1.0, "Passenger car units for one vehicle.", ge=0, le=1000)


class Scheme(Options):
    """The classes in which a count is delivered."""

    classes: tuple[VehicleClass, ...] = Field(min_length=1, max_length=20)
    note: str = option("", "What a picture cannot tell apart. It is printed with the count.", max_length=1000)


def _scheme(note: str, *classes: tuple[str, str, float | None, float]) -> Scheme:
    rows = (VehicleClass(name=name, of=tuple(of.split()), from_m=m, pcu=pcu) for name, of, m, pcu in classes)
    return Scheme(classes=tuple(rows), note=note)


SCHEMES = {
    "uk": _scheme(
        "A picture shows no weight and seldom the axles. So car and LGV, LGV and OGV1, and OGV1 and OGV2 are "
        "parted by length alone: a small van counts as a car, and a short four-axle tipper as OGV1.",
        ("car", "car", 2.8, 1.0),
        ("LGV", "car truck", 5.2, 1.0),
        ("OGV1", "truck", 7.0, 1.5),
        ("OGV2", "truck", 11.0, 2.3),
        ("PSV", "bus", None, 2.0),
        ("motorcycle", "motorcycle", None, 0.4),
        ("cycle", "bicycle", None, 0.2),
        ("pedestrian", "person", None, 0.0),
    ),
    "fhwa": _scheme(
        "FHWA's classes 5 to 13 differ by axles and trailers, which a picture seldom shows, so they are "
        "grouped. Classes 2 and 3, 3 and 5, and single units and combinations are parted by length alone.",
        ("1 motorcycles", "motorcycle", None, 0.5),
        ("2 cars", "car", 2.8, 1.0),
        ("3 pickups and vans", "car truck", 5.2, 1.0),
        ("4 buses", "bus", None, 2.0),
        ("5-7 single units", "truck", 7.0, 2.0),
        ("8-13 combinations", "truck", 13.0, 2.0),
        ("bicycles", "bicycle", None, 0.5),
        ("pedestrians", "person", None, 0.0),
    ),
}


def _by_name(given: Any) -> Any:
    if isinstance(given, str) and given.lower() not in SCHEMES:
        raise ValueError(f"there is no scheme {given!r}; take {' or '.join(SCHEMES)}, or list the classes")
    return SCHEMES[given.lower()] if isinstance(given, str) else given


SchemeOrName = Annotated[Scheme, BeforeValidator(_by_name)]
