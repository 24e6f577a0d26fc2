"""Turns the refusals of `access` into the page that helps."""

from urllib.parse import urlsplit

from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.deprecation import MiddlewareMixin
from django_htmx.http import HttpResponseClientRedirect

from tracker_site.teams.access import SignInNeeded, TeamNeeded


class Refusals(MiddlewareMixin):
    """Sends the anonymous to sign in, and users without a team to make one."""

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if isinstance(exception, TeamNeeded):
            return redirect("teams:list")
        if not isinstance(exception, SignInNeeded):
            return None
        if "HX-Request" in request.headers:
            page = urlsplit(request.headers.get("HX-Current-URL", "")).path
            return HttpResponseClientRedirect(redirect_to_login(page).url)
        return redirect_to_login(request.get_full_path() if request.method == "GET" else "/")
