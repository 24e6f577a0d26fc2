"""The caller's account and tokens."""

from datetime import datetime
from typing import Annotated, Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from ninja import Router, Schema, Status
from ninja.pagination import paginate

from tracker_site.api.fields import Request, text
from tracker_site.teams import access, accounts
from tracker_site.teams.models import Token

router = Router(tags=["Account"])


class AccountOut(Schema):
    username: str
    email: str


class TokenIn(Request):
    name: Annotated[str, text(100)]


class TokenOut(Schema):
    id: UUID
    name: str
    created: datetime
    last_used: datetime | None


class NewTokenOut(TokenOut):
    secret: str


@router.get("/me", response=AccountOut)
def get_account(request: HttpRequest) -> Any:
    """Whose token this is."""
    return access.signed_in(request)


@router.get("/tokens", response=list[TokenOut])
@paginate
def list_tokens(request: HttpRequest) -> QuerySet[Token]:
    """Your tokens, without their secrets."""
    return Token.objects.filter(user=access.signed_in(request))


@router.post("/tokens", response={201: NewTokenOut})
def add_token(request: HttpRequest, body: TokenIn) -> Status:
    """Make a token. Its `secret` is given this once."""
    token, secret = accounts.add_token(access.signed_in(request), body.name)
    return Status(201, vars(token) | {"secret": secret})


@router.delete("/tokens/{uuid:token_id}", response={204: None})
def revoke_token(request: HttpRequest, token_id: UUID) -> Status:
    """Revoke one of your tokens."""
    get_object_or_404(Token, pk=token_id, user=access.signed_in(request)).delete()
    return Status(204, None)
