"""The API as a whole: who is calling, and how refusals are worded."""

import json
from functools import partial
from importlib.metadata import version
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied, SuspiciousOperation
from django.http import Http404, HttpRequest, HttpResponse
from django.http.multipartparser import MultiPartParserError
from ninja import NinjaAPI, Swagger
from ninja.errors import AuthenticationError, HttpError, ValidationError
from ninja.operation import Operation
from ninja.parser import Parser
from ninja.security import HttpBearer

from tracker_site.footage.uploads import WrongOffset
from tracker_site.jobs.budget import StillWorking
from tracker_site.library.services import HasRuns
from tracker_site.storage.space import NoRoom
from tracker_site.teams.accounts import user_of_token
from tracking.core.errors import InputError
from tracking.corrections.log import Conflict

_DESCRIPTION = """
Make a token on your account's page, and send it as `Authorization: Bearer TOKEN`.

A refusal has its cause in `detail`: 400 or 422 for bad input, 401 without a valid token, 403 if your role
does not allow it, 404 for what does not exist or belongs to another team, 409 for a conflict, 413 for an
upload without room, 429 for too many requests.

Lists take `limit` and `offset`, and give `items` and `count`. Frames count from 1.
"""


class ApiToken(HttpBearer):
    """Makes the token's user the request's, so that `teams.access` serves pages and API alike."""

    def authenticate(self, request: HttpRequest, token: str) -> User | None:
        if user := user_of_token(token.strip()):
            request.user = user
        return user


class _WholeCharacters(Parser):
    """JSON can spell half of a surrogate pair, which is no character: no file or database can hold it."""

    def parse_body(self, request: HttpRequest) -> dict[str, Any]:
        body = super().parse_body(request)
        try:
            json.dumps(body, ensure_ascii=False).encode()
        except UnicodeEncodeError:
            raise HttpError(
                422, "A text holds half of a surrogate pair, as when an emoji is cut in two."
            ) from None
        return body


class _Api(NinjaAPI):
    def get_openapi_operation_id(self, operation: Operation) -> str:
        """Generated clients name their methods by these, so they leave out where the code lives."""
        return operation.view_func.__name__


api = _Api(
    title="Unbraid",
    version=version("unbraid"),
    description=_DESCRIPTION,
    urls_namespace="api",
    auth=ApiToken(),
    parser=_WholeCharacters(),
    docs=Swagger({"validatorUrl": None, "defaultModelsExpandDepth": 0}),
)


def _refuse(request: HttpRequest, error: Any, status: int) -> HttpResponse:
    return api.create_response(request, {"detail": str(error) or "Not found."}, status=status)


for _error, _status in (
    (StillWorking, 202),
    (InputError, 400),
    (MultiPartParserError, 400),
    (SuspiciousOperation, 400),
    (PermissionDenied, 403),
    (Http404, 404),
    (Conflict, 409),
    (HasRuns, 409),
    (WrongOffset, 409),
    (NoRoom, 413),
):
    api.add_exception_handler(_error, partial(_refuse, status=_status))


@api.exception_handler(HttpError)
def _unreadable(request: HttpRequest, error: HttpError) -> HttpResponse:
    """Ninja wraps what a parser raises in an error that names no cause."""
    cause = error.__cause__ if isinstance(error.__cause__, HttpError) else error
    return _refuse(request, cause, cause.status_code)


@api.exception_handler(AuthenticationError)
def _unknown_caller(request: HttpRequest, error: AuthenticationError) -> HttpResponse:
    response = _refuse(request, "Send a valid token as `Authorization: Bearer TOKEN`.", 401)
    response["WWW-Authenticate"] = "Bearer"
    return response


@api.exception_handler(ValidationError)
def _invalid(request: HttpRequest, error: ValidationError) -> HttpResponse:
    return _refuse(request, " ".join(map(_complaint, error.errors[:10])), 422)


def _complaint(fault: dict[str, Any]) -> str:
    # A body's faults lie at ("body", the argument's name, field, ...), all others at (source, field, ...).
    source, *path = fault["loc"]
    name = ".".join(map(str, path[1:] if source == "body" else path)) or source
    return f"{name}: {fault['msg'].removeprefix('Value error, ').rstrip('.')}."
