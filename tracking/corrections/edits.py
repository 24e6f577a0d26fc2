"""What a person can ask for. Each edit prints as the line that the history shows for it."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, StringConstraints

LAST_FRAME = 2**31 - 2

TrackId = Annotated[int, Field(ge=-(2**53), le=2**53)]
FrameNumber = Annotated[int, Field(ge=1, le=LAST_FRAME)]
Position = Annotated[float, Field(ge=-1e6, le=1e6)]
Extent = Annotated[float, Field(gt=0, le=1e6)]


class _Edit(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Swap(_Edit):
    """Two tracks exchange everything from a frame on."""

    kind: Literal["swap"] = "swap"
    track: TrackId
    other: TrackId
    frame: FrameNumber

    def __str__(self) -> str:
        return f"Swapped {self.track} and {self.other} from frame {self.frame}"


class Split(_Edit):
    """From a frame on, a track becomes a new one."""

    kind: Literal["split"] = "split"
    track: TrackId
    frame: FrameNumber

    def __str__(self) -> str:
        return f"Split {self.track} at frame {self.frame}"


class Join(_Edit):
    """`other` becomes part of `track`, name and all. Of two boxes in a frame, `track`'s stays if seen."""

    kind: Literal["join"] = "join"
    track: TrackId
    other: TrackId
    fill: bool = Field(True, description="Interpolate the frames between the two.")

    def __str__(self) -> str:
        return f"Joined {self.other} to {self.track}"


class Delete(_Edit):
    """Remove a track, or its boxes in some frames, both included."""

    kind: Literal["delete"] = "delete"
    track: TrackId
    first: FrameNumber = 1
    last: FrameNumber = LAST_FRAME

    def __str__(self) -> str:
        since = f" from frame {self.first}" if self.first > 1 else ""
        until = f" up to frame {self.last}" if self.last < LAST_FRAME else ""
        return f"Deleted {self.track}{since}{until}"


class Place(_Edit):
    """Move or draw a box. The frames between it and the track's nearest known boxes are interpolated."""

    kind: Literal["place"] = "place"
    track: TrackId | None = Field(None, description="Leave it out to start a new track.")
    frame: FrameNumber
    box: tuple[Position, Position, Extent, Extent] = Field(description="Left, top, width, height in pixels.")

    def __str__(self) -> str:
        what = "Drew a new track" if self.track is None else f"Placed the box of {self.track}"
        return f"{what} in frame {self.frame}"


class Flip(_Edit):
    """Exchange a track's head and tail in some frames, both included."""

    kind: Literal["flip"] = "flip"
    track: TrackId
    first: FrameNumber = 1
    last: FrameNumber = LAST_FRAME

    def __str__(self) -> str:
        until = f" up to frame {self.last}" if self.last < LAST_FRAME else ""
        return f"Flipped the heading of {self.track} from frame {self.first}{until}"


class Name(_Edit):
    """Give a track a name. An empty one takes the name away."""

    kind: Literal["name"] = "name"
    track: TrackId
    name: str = Field(max_length=60, pattern=r"^[^\x00-\x1f\x7f]*$")

    def __str__(self) -> str:
        return f"Named {self.track} “{self.name}”" if self.name else f"Removed the name of {self.track}"


class Classify(_Edit):
    """Put a track into a class, which stays with its boxes. An empty name takes the choice back."""

    kind: Literal["classify"] = "classify"
    track: TrackId
    name: Annotated[str, StringConstraints(strip_whitespace=True, max_length=80, pattern=r"^[^\x00-\x1f]*$")]

    def __str__(self) -> str:
        return (
            f"Classed {self.track} as “{self.name}”" if self.name else f"Took back the class of {self.track}"
        )


class Accept(_Edit):
    """Leave a doubtful moment as the tracker decided it."""

    kind: Literal["accept"] = "accept"

    def __str__(self) -> str:
        return "Accepted a doubtful moment"


Edit = Annotated[
    Swap | Split | Join | Delete | Place | Flip | Name | Classify | Accept, Field(discriminator="kind")
]


def tracks_named(edit: Edit) -> list[int]:
    """The existing tracks that an edit speaks of."""
    return [track for field in ("track", "other") if (track := getattr(edit, field, None)) is not None]
