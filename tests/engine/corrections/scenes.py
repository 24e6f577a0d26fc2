"""Tiny tracks whose boxes say where they came from: left is the frame, top is 100 times the original id."""

from tracking.core.tracks import Tracks
from tracking.corrections.log import Change, Log
from tracking.corrections.planning import plan


def tracks_of(frames_by_id, **columns):
    rows = [(frame, track) for track, frames in frames_by_id.items() for frame in frames]
    boxes = [(frame, 100 * track, 10, 10) for frame, track in rows]
    return Tracks.of([row[0] for row in rows], [row[1] for row in rows], boxes, **columns)


def rows_of(tracks):
    return list(zip(*(values.tolist() for values in tracks.columns().values()), strict=True))


class Desk:
    """A result and its log, edited as the site does it."""

    def __init__(self, original):
        self.original, self.log = original, Log()

    @property
    def tracks(self):
        return self.log.corrections.apply(self.original)

    def edit(self, edit, author="ann", doubts=()):
        unused = max(self.original.id.max(initial=0), self.log.highest_id) + 1
        self._add(self.log.edit(author, Change(edit, plan(edit, self.tracks, int(unused)), doubts)))

    def undo(self, author="ann", origin=None):
        self._add(self.log.undo(author, origin))

    def redo(self, author="ann"):
        self._add(self.log.redo(author))

    def tops(self, track):
        """The top of the track's box in each frame."""
        own = self.tracks.select(self.tracks.id == track)
        return dict(zip(own.frame.tolist(), own.box[:, 1].tolist(), strict=True))

    def _add(self, entry):
        self.log = self.log.extended([entry])
