"""A user's own page: name, address and API tokens."""

from copy import copy

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST

from tracker_site.teams import access, accounts
from tracker_site.teams.actions import cleaned
from tracker_site.teams.forms import ProfileForm, TokenForm
from tracker_site.teams.models import Token


@require_http_methods(["GET", "POST"])
def account(request: HttpRequest) -> HttpResponse:
    """Show the account, and save its name and address."""
    form = ProfileForm(request.POST or None, instance=copy(access.signed_in(request)))
    if form.is_valid():
        form.save()
        messages.success(request, "Saved.")
        return redirect("teams:account")
    return render(request, "teams/account.html", {"form": form})


@never_cache
@require_POST
def add_token(request: HttpRequest) -> HttpResponse:
    """Make a token, and show it this once."""
    user = access.signed_in(request)
    token, secret = accounts.add_token(user, **cleaned(TokenForm(request.POST)))
    return render(request, "teams/new_token.html", {"token": token, "secret": secret})


@require_POST
def revoke_token(request: HttpRequest, token_id: str) -> HttpResponse:
    """Revoke one of the user's tokens."""
    token = get_object_or_404(Token, pk=token_id, user=access.signed_in(request))
    token.delete()
    messages.success(request, f"The token “{token}” no longer works.")
    return redirect("teams:account")
