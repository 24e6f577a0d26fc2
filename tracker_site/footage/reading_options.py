"""What an uploaded file leaves open is asked in its form, which is then sent again with the answer."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.http import HttpRequest

from tracker_site.teams.refusals import Choice
from tracking.formats.hints import Ambiguous, Hints, read_hints


@contextmanager
def reading_options(request: HttpRequest, field: str) -> Iterator[Hints]:
    """The answers about the file in a field, which are the fields FIELD.KEY. An open question is a Choice."""
    given = ((*name.partition("."), value) for name, value in request.POST.items())
    try:
        yield read_hints([f"{key}={value}" for own, _, key, value in given if own == field and key and value])
    except Ambiguous as question:
        label = Hints.model_fields[question.key].description or question.key
        raise Choice(question.cause, f"{field}.{question.key}", label, question.answers) from None
