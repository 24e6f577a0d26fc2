"""Beginning a spot check, answering it, and reading how it stands."""

import hashlib
import secrets
from dataclasses import dataclass
from functools import cached_property

from django.db import transaction
from pydantic import TypeAdapter

from tracker_site.edits.reading import current_tracks, log_of
from tracker_site.measures.layouts import layout_of
from tracker_site.measures.models import SpotCheck
from tracker_site.measures.studies import Inquiry
from tracker_site.runs.models import Run
from tracker_site.runs.results import stored_scene
from tracker_site.runs.services import IMPORTED
from tracking.audit.intervals import Interval
from tracking.audit.methods import Provenance, finding, methods_paragraph
from tracking.audit.spot_check import HIGHEST_ANSWER, Crossing, Kind, Question, Sample, draw_sample, estimates
from tracking.core.errors import InputError
from tracking.corrections.log import Conflict
from tracking.settings import read_settings

WORDS: dict[Kind, tuple[str, str]] = {
    "box": (
        "Is the yellow box on an object?",
        "No, if it is on nothing, on a mere part, or a second box on one.",
    ),
    "missed": ("How many objects have no box?", "Count those whose centre is inside the yellow frame."),
    "same": (
        "Is it the same one all the way?",
        "Watch the highlighted box from the loop's start to its end.",
    ),
    "crossing": ("Did this one cross the line?", "No, too, if another box counts the same crossing."),
    "uncounted": ("How many cross uncounted?", "Watch the yellow line for the whole loop."),
}
"""Each kind's question, and its rule."""
_SAMPLE = TypeAdapter(Sample)


@dataclass(frozen=True)
class Standing:
    """A run's latest spot check, if it has one, and what follows from it."""

    run: Run
    check: SpotCheck | None

    @classmethod
    def of(cls, run: Run) -> "Standing":
        """Read it."""
        return cls(run, run.spot_checks.first())

    @cached_property
    def sample(self) -> Sample:
        """Without a check, it is empty."""
        if self.check is None:
            return Sample((), dict.fromkeys(HIGHEST_ANSWER, 0))
        return _SAMPLE.validate_python(self.check.sample)

    @property
    def answers(self) -> list[int | None]:
        """To the first questions."""
        return self.check.answers if self.check else []

    @cached_property
    def is_outdated(self) -> bool:
        """Whether the tracks or the lines have changed since the sample was drawn."""
        return self.check is not None and self.check.basis != _basis(self.run)

    def question(self, number: int) -> Question | None:
        """The one with this number, from 0, if it is next or was answered."""
        is_open = 0 <= number <= len(self.answers) and number < len(self.sample.questions)
        return self.sample.questions[number] if is_open and not self.is_outdated else None

    @cached_property
    def estimates(self) -> dict[str, Interval]:
        """Of the tracks and lines as they now are, so none if the check is outdated."""
        return {} if self.is_outdated else estimates(self.sample, self.answers)

    @property
    def finding(self) -> str:
        """The estimates in a sentence."""
        return finding(self.estimates, self.sample.units["crossing"])

    @property
    def methods(self) -> str:
        """The paragraph for a paper or a report."""
        run = self.run
        tracker, view = None if run.tracker == IMPORTED else run.tracker, read_settings(run.settings)
        made = Provenance(run.version, tracker, view, run.detections_id is not None, len(_repairs(run)))
        return methods_paragraph(made, layout_of(run.video), self.estimates, self.sample.units["crossing"])


def begin(run: Run) -> None:
    """Draw a new sample from the tracks and the lines as they now are."""
    basis, inquiry = _basis(run), Inquiry(run, parts=("crossings",))
    names = [line.name for line in inquiry.layout.lines]
    lines = [(*line.points[0], *line.points[1]) for line in inquiry.layout.lines]
    rows = inquiry.answer().tables["crossings"].to_dict("records") if lines else []
    counted = [Crossing(names.index(row["line"]), int(row["id"]), int(row["frame"])) for row in rows]
    sample = draw_sample(current_tracks(run), stored_scene(run), secrets.randbits(63), lines, counted)
    run.spot_checks.create(basis=basis, sample=_SAMPLE.dump_python(sample, mode="json"))


@transaction.atomic
def answer(run: Run, check_id: int, number: int, value: int | None) -> None:
    """Answer the next question, or an earlier one anew. None is "cannot tell"."""
    standing = Standing(run, check := run.spot_checks.select_for_update().first())
    if check is None or check.pk != check_id or standing.is_outdated:
        raise Conflict("This spot check no longer fits the run: its tracks, lines or sample have changed.")
    if (question := standing.question(number)) is None:
        raise InputError(f"Question {number} is not open: {len(check.answers)} have been answered.")
    if value is not None and not 0 <= value <= HIGHEST_ANSWER[question.kind]:
        raise InputError(f"The answer is a number from 0 to {HIGHEST_ANSWER[question.kind]}.")
    check.answers[number : number + 1] = [value]
    check.save(update_fields=["answers"])


def _repairs(run: Run) -> list[int]:
    """The standing edits that change a box or an id."""
    return sorted(origin for origin, entry in log_of(run).standing.items() if entry.change.tracks)


def _basis(run: Run) -> str:
    inquiry = Inquiry(run)
    lines = (
        inquiry.layout.model_dump_json(include={"lines", "anchor", "trial"}) if inquiry.layout.lines else ""
    )
    amended = inquiry.amendments.model_dump_json(include={"removed", "added"})
    return hashlib.sha256(f"{_repairs(run)}{lines}{amended}".encode()).hexdigest()
