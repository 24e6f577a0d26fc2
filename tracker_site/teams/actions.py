"""What the views behind forms have in common. They refuse by raising an InputError: see `middleware`."""

from collections.abc import Mapping
from typing import Any, TypeVar

from django import forms
from django.http import HttpRequest

from tracker_site.teams.refusals import Question
from tracking.core.errors import InputError

Value = TypeVar("Value")
_MOST_NAMED = 5


def cleaned(form: forms.BaseForm) -> dict[str, Any]:
    """The form's values, or an InputError that names each field at fault."""
    if not form.is_valid():
        faults = (f"{form[name].label}: {errors[0]}" for name, errors in form.errors.items())
        raise InputError(" ".join(faults))
    return form.cleaned_data


def ask(request: HttpRequest, question: str) -> None:
    """Go on only if the user has said yes to this very question. The page asks, and sends the form again."""
    # Browsers rewrite the line breaks in a form's fields, so a question has none.
    question = " ".join(question.split())
    if question not in request.POST.getlist("agreed"):
        raise Question(question)


def listed(things: list[Any]) -> str:
    """Some things in a sentence: “a”, “b” and 7 more."""
    *names, last = [f"“{thing}”" for thing in things[:_MOST_NAMED]]
    if len(things) > _MOST_NAMED:
        names, last = [*names, last], f"{len(things) - _MOST_NAMED} more"
    return f"{', '.join(names)} and {last}" if names else last


def merged(
    stored: Mapping[str, Value], shown: Mapping[str, Value], entered: Mapping[str, Value]
) -> dict[str, Value]:
    """What is stored now, with just those changes that the user made to what the form showed.

    So a form that has gone stale, in a second tab or after Back, undoes nobody's work.
    """
    kept = {name: value for name, value in stored.items() if name in entered or name not in shown}
    return kept | {
        name: value for name, value in entered.items() if name not in shown or shown[name] != value
    }
