"""Limits on how often anyone can try a password or ask for anything at all."""

import math
import threading
from collections import Counter
from datetime import timedelta
from time import monotonic

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils import timezone

from tracker_site.teams.models import Attempt
from tracker_site.teams.policy import Handler
from tracker_site.teams.secrets import digest_of

ATTEMPT_MEMORY = timedelta(minutes=15)
_NAMES_OR_ADDRESSES = 10


def client_address(request: HttpRequest) -> str:
    """Where a request came from. Only what the operator's own proxies say of that is believed."""
    hops = [*request.headers.get("X-Forwarded-For", "").split(","), request.META.get("REMOTE_ADDR", "")]
    return hops[max(0, len(hops) - 1 - settings.TRUSTED_PROXIES)].strip()


def may_attempt(request: HttpRequest, subject: str) -> bool:
    """Count a try at the subject, unless there were too many. The count is shared by all processes.

    The tight bound is on one subject from one address, so that a stranger cannot easily lock a user out.
    Looser ones stop an address that tries many names, and many addresses that try one.
    """
    Attempt.objects.filter(created__lt=timezone.now() - ATTEMPT_MEMORY).delete()
    bounds = _bounds(request, subject)
    # Written before counting, so that tries made at the same moment see each other.
    tries = Attempt.objects.bulk_create(Attempt(digest=digest) for digest in bounds)
    if all(Attempt.objects.filter(digest=digest).count() <= most for digest, most in bounds.items()):
        return True
    Attempt.objects.filter(pk__in=[attempt.pk for attempt in tries]).delete()
    return False


def forgive(request: HttpRequest, subject: str) -> None:
    """Take back the try that succeeded, and the same visitor's slips before it."""
    tight, *loose = _bounds(request, subject)
    slips = Attempt.objects.filter(digest=tight).delete()[0]
    for digest in loose:
        latest = Attempt.objects.filter(digest=digest).order_by("-created")[:slips]
        Attempt.objects.filter(pk__in=list(latest.values_list("pk", flat=True))).delete()


def _bounds(request: HttpRequest, subject: str) -> dict[str, int]:
    address, subject, most = client_address(request), subject.casefold(), settings.MAX_FAILED_SIGN_INS
    return {
        digest_of(f"both {address} {subject}"): most,
        digest_of(f"address {address}"): most * _NAMES_OR_ADDRESSES,
        digest_of(f"subject {subject}"): most * _NAMES_OR_ADDRESSES,
    }


def request_rate_limit(get_response: Handler) -> Handler:
    """Middleware that bounds each address's requests a minute, in this process, without a query."""
    counts: Counter[str] = Counter()
    lock = threading.Lock()
    minute_ends = 0.0

    def handle(request: HttpRequest) -> HttpResponse:
        nonlocal minute_ends
        address, now = client_address(request), monotonic()
        with lock:
            if now >= minute_ends:
                counts.clear()
                minute_ends = now + 60
            counts[address] += 1
            allowed = counts[address] <= settings.MAX_REQUESTS_PER_MINUTE
        return get_response(request) if allowed else _too_many(math.ceil(minute_ends - now))

    return handle


def _too_many(wait_s: int) -> HttpResponse:
    cause = (
        f"More than {settings.MAX_REQUESTS_PER_MINUTE:,} requests came from your address in a minute "
        f"(UNBRAID_MAX_REQUESTS_PER_MINUTE). Try again in {wait_s} s."
    )
    return JsonResponse({"detail": cause}, status=429, headers={"Retry-After": str(wait_s)})
