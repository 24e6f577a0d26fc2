"""What the views behind small forms have in common."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest

from tracking.core.errors import InputError


def cleaned(form: forms.BaseForm) -> dict[str, Any]:
    """The form's values, or an InputError that names each field at fault."""
    if not form.is_valid():
        faults = (f"{form[name].label}: {errors[0]}" for name, errors in form.errors.items())
        raise InputError(" ".join(faults))
    return form.cleaned_data


@contextmanager
def refusals_shown(request: HttpRequest) -> Iterator[None]:
    """Put an InputError's message on the next page."""
    try:
        yield
    except InputError as error:
        messages.error(request, str(error))
