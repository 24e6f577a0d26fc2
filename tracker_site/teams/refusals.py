"""How the site says no: with a page to a person, and with the cause in `detail` to a script."""

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, JsonResponse

from tracker_site.teams.access import SignInNeeded
from tracking.core.errors import InputError
from tracking.corrections.log import Conflict


class Question(InputError):
    """Something would be lost, and the user has not yet agreed to that. Nothing was changed."""


class Choice(InputError):
    """The request needs one more field: one of `answers`, or else any text like the only one."""

    def __init__(self, cause: str, field: str, label: str, answers: tuple[str, ...]) -> None:
        self.asked = {"cause": cause, "field": field, "label": label, "answers": answers}
        wanted = f"one of {', '.join(answers)}" if len(answers) > 1 else f"such as {answers[0]}"
        super().__init__(f"{cause} Send it again with the field {field}, {wanted}.")


STATUSES: dict[type[Exception], int] = {
    SignInNeeded: 401,
    PermissionDenied: 403,
    Http404: 404,
    Conflict: 409,
    Question: 409,
    InputError: 400,
}
"""Of each kind of refusal, the more special first."""


def status_of(error: Exception) -> int | None:
    """The HTTP status of a refusal; None for any other exception."""
    return next((status for kind, status in STATUSES.items() if isinstance(error, kind)), None)


def is_script(request: HttpRequest) -> bool:
    """Whether one of a page's scripts is asking, and not the browser for a new page."""
    return request.headers.get("X-Requested-With") == "fetch" or "HX-Request" in request.headers


def json_refusal(error: Exception) -> JsonResponse:
    """A refusal as site/requests.js reads it."""
    question: dict[str, object] = {"isQuestion": True} if isinstance(error, Question) else {}
    question |= {"detail": error.asked["cause"], "choice": error.asked} if isinstance(error, Choice) else {}
    return JsonResponse({"detail": str(error) or "Not found."} | question, status=status_of(error))
