"""What the API's bodies are made of."""

from datetime import UTC, datetime
from typing import Annotated, Any
from uuid import UUID

from pydantic import AfterValidator, AwareDatetime, BaseModel, ConfigDict, Field, StringConstraints


class Request(BaseModel):
    """A JSON body. A misspelt field is refused, never ignored."""

    model_config = ConfigDict(extra="forbid")


class Pending(BaseModel):
    """The answer with status 202."""

    detail: str = "A worker is on it. Ask again in a moment."


def text(longest: int, shortest: int = 1) -> StringConstraints:
    """Bounds on a text. PostgreSQL cannot store a NUL."""
    return StringConstraints(
        strip_whitespace=True, min_length=shortest, max_length=longest, pattern=r"^[^\x00]*$"
    )


Name = Annotated[str, text(200)]
Moment = Annotated[
    AwareDatetime,
    Field(gt=datetime(1000, 1, 1, tzinfo=UTC), lt=datetime(9000, 1, 1, tzinfo=UTC)),
    AfterValidator(lambda moment: moment.astimezone(UTC)),  # PostgreSQL takes no offset of 16 hours or more
]
TeamChoice = Annotated[UUID | None, Field(description="Without it, the first of your teams.")]


def download(media_type: str) -> dict[str, Any]:
    """Tells OpenAPI that a call answers with a file."""
    content = {media_type: {"schema": {"type": "string", "format": "binary"}}}
    return {"responses": {200: {"description": "The file", "content": content}}}
