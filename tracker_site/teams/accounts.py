"""Users, their API tokens and their one-time sign-in links."""

from datetime import timedelta

from django.contrib.auth.models import User
from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from tracker_site.teams.models import Membership, Role, SignInLink, Team, Token
from tracker_site.teams.secrets import digest_of, new_secret

SIGN_IN_LINK_LIFE = timedelta(days=1)
_LAST_USED_PRECISION = timedelta(minutes=10)


@transaction.atomic
def add_team(name: str, owner: User) -> Team:
    """A new team with its first owner."""
    team = Team.objects.create(name=name)
    Membership.objects.create(team=team, user=owner, role=Role.OWNER)
    return team


def add_own_team(user: User) -> Team:
    """A new team, named after the user who owns it."""
    return add_team(f"{user.username}'s team", user)


@transaction.atomic
def add_user(name: str, password: str | None = None, email: str = "") -> tuple[User, Team]:
    """A new user, with a team of their own."""
    user = User.objects.create_user(name, email, password)
    return user, add_own_team(user)


def first_user() -> User | None:
    """The installation's first user, who is taken to be its operator."""
    return User.objects.filter(is_active=True).order_by("pk").first()


@transaction.atomic
def owner_sign_in_path() -> str:
    """A one-time link for the installation's first user, who is made if there is none."""
    owner = first_user() or add_user("owner")[0]
    return sign_in_path(owner)


def sign_in_path(user: User) -> str:
    """The path of a link that signs the user in once. It replaces the user's earlier links."""
    secret = new_secret()
    SignInLink.objects.filter(user=user).delete()
    SignInLink.objects.create(user=user, digest=digest_of(secret), expires=timezone.now() + SIGN_IN_LINK_LIFE)
    return reverse("teams:sign_in_once", args=[secret])


def use_sign_in_link(secret: str) -> User | None:
    """The user of a live link, which this uses up."""
    link = SignInLink.objects.alive().filter(digest=digest_of(secret), user__is_active=True).first()
    return link.user if link and link.delete()[0] else None


def add_token(user: User, name: str) -> tuple[Token, str]:
    """A new API token, and its secret, which nobody can see again."""
    secret = f"unbraid_{new_secret()}"
    return Token.objects.create(user=user, name=name, digest=digest_of(secret)), secret


def user_of_token(secret: str) -> User | None:
    """Whose token this is. Its use is noted only now and then, so that polling writes nothing."""
    token = (
        Token.objects.select_related("user").filter(digest=digest_of(secret), user__is_active=True).first()
    )
    if token is None:
        return None
    now = timezone.now()
    if token.last_used is None or now - token.last_used > _LAST_USED_PRECISION:
        Token.objects.filter(pk=token.pk).update(last_used=now)
    return token.user
