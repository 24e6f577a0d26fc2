"""Measuring a run's error on a random sample of its moments."""

from uuid import UUID

from django.http import HttpRequest
from ninja import Field, Router, Schema, Status

from tracker_site.api.fields import Request
from tracker_site.edits.answers import finished_run
from tracker_site.measures import spot_checks
from tracker_site.measures.spot_checks import WORDS, Standing
from tracker_site.runs.models import Run
from tracker_site.teams.access import Ability
from tracking.audit.intervals import Interval
from tracking.audit.spot_check import Question

router = Router(tags=["Spot check"])


class SpotCheckOut(Schema):
    """How a run's latest spot check stands."""

    check: int | None = Field(description="Its id; null if none was begun.")
    is_outdated: bool = Field(description="The tracks or lines have changed since, so it has no estimates.")
    answered: int = Field(description="Also the number of the next question.")
    question: Question | None
    wording: str
    estimates: dict[str, Interval] = Field(description="precision, recall, identity and count_error.")
    methods: str


class AnswerIn(Request):
    check: int
    number: int = Field(ge=0)
    answer: int | None = Field(description="1 for yes, 0 for no, or how many. Null if you cannot tell.")


@router.get("/runs/{uuid:run_id}/spot-check", response=SpotCheckOut)
def get_spot_check(request: HttpRequest, run_id: UUID) -> SpotCheckOut:
    """The estimates with their 95% intervals, the methods paragraph, and the next question."""
    return _standing(finished_run(request, run_id, Ability.VIEW))


@router.post("/runs/{uuid:run_id}/spot-check", response={201: SpotCheckOut})
def begin_spot_check(request: HttpRequest, run_id: UUID) -> Status:
    """Draw a new sample."""
    spot_checks.begin(run := finished_run(request, run_id, Ability.EDIT))
    return Status(201, _standing(run))


@router.post("/runs/{uuid:run_id}/spot-check/answers", response=SpotCheckOut)
def answer_spot_check(request: HttpRequest, run_id: UUID, body: AnswerIn) -> SpotCheckOut:
    """Answer the next question, or an earlier one anew."""
    spot_checks.answer(
        run := finished_run(request, run_id, Ability.EDIT), body.check, body.number, body.answer
    )
    return _standing(run)


def _standing(run: Run) -> SpotCheckOut:
    standing = Standing.of(run)
    question = standing.question(len(standing.answers))
    return SpotCheckOut(
        check=standing.check.pk if standing.check else None,
        is_outdated=standing.is_outdated,
        answered=len(standing.answers),
        question=question,
        wording=" ".join(WORDS[question.kind]) if question else "",
        estimates=standing.estimates,
        methods=standing.methods,
    )
