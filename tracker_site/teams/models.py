"""Teams, and everything that lets someone in: memberships, invitations, tokens, shares and links."""

import uuid
from typing import Self

from django.contrib.auth.models import User
from django.db import models
from django.db.models import Exists, OuterRef, Q
from django.urls import reverse
from django.utils import timezone

from tracker_site.teams.secrets import new_secret


class Role(models.TextChoices):
    """What a member is to a team."""

    VIEWER = "viewer"
    EDITOR = "editor"
    OWNER = "owner"


class Record(models.Model):
    """A row whose id may stand in an address."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    created = models.DateTimeField(default=timezone.now, editable=False)

    class Meta:
        abstract = True
        ordering = ("created",)


def _unexpired() -> Q:
    return Q(expires=None) | Q(expires__gt=timezone.now())


class Expiring(models.QuerySet):
    """Rows with an `expires` column."""

    def alive(self) -> Self:
        """Those that have not expired."""
        return self.filter(_unexpired())


class Team(Record):
    """The owner of videos, and so of their runs."""

    name = models.CharField(max_length=200)
    quota_bytes = models.BigIntegerField(null=True, blank=True, help_text="Replaces the site's quota.")
    keep_pictures_days = models.PositiveIntegerField(
        null=True, blank=True, help_text="So long after its upload, a video's pictures are deleted."
    )

    def __str__(self) -> str:
        return self.name

    @property
    def team_id(self) -> uuid.UUID:
        """A team is guarded like the things that it owns."""
        return self.id


class Membership(Record):
    """One user's role in one team."""

    team = models.ForeignKey(Team, models.CASCADE, related_name="memberships")
    user = models.ForeignKey(User, models.CASCADE, related_name="memberships")
    role = models.CharField(max_length=10, choices=Role)

    class Meta(Record.Meta):
        constraints = (models.UniqueConstraint(fields=("team", "user"), name="one_role_in_a_team"),)

    def __str__(self) -> str:
        return f"{self.user}, {self.role} of {self.team}"


class Invitation(Record):
    """Lets whoever has its secret join a team, once."""

    team = models.ForeignKey(Team, models.CASCADE, related_name="invitations")
    role = models.CharField(max_length=10, choices=Role)
    email = models.EmailField(blank=True)
    sender = models.ForeignKey(User, models.CASCADE, related_name="+")
    digest = models.CharField(max_length=64, unique=True)
    expires = models.DateTimeField()

    objects = Expiring.as_manager()

    def __str__(self) -> str:
        return f"Invitation to {self.team}"


class Token(Record):
    """Lets a script act as a user."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=100)
    digest = models.CharField(max_length=64, unique=True)
    last_used = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return self.name


class SignInLink(Record):
    """Signs a user in without a password, once."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    digest = models.CharField(max_length=64, unique=True)
    expires = models.DateTimeField()

    objects = Expiring.as_manager()

    def __str__(self) -> str:
        return f"Sign-in link for {self.user}"


class Attempt(Record):
    """One try at something that must not be tried too often, such as a password."""

    digest = models.CharField(max_length=64, db_index=True)

    def __str__(self) -> str:
        return f"Attempt at {self.created}"


class Grants(models.QuerySet):
    """Shares or links."""

    def backed(self) -> Self:
        """Those whose maker could still make them."""
        makers = Membership.objects.filter(team=OuterRef("team"), user=OuterRef("author"))
        return self.filter(Exists(makers.filter(user__is_active=True).exclude(role=Role.VIEWER)))


class Links(Grants):
    """Links."""

    def alive(self) -> Self:
        """Those that work."""
        return self.backed().filter(_unexpired())


class Grant(Record):
    """Opens one run to people outside its team. Runs lie above this app, so it knows them by id alone."""

    team = models.ForeignKey(Team, models.CASCADE, related_name="+")
    run_id = models.UUIDField(db_index=True)
    pictures = models.BooleanField(default=True)
    blurred = models.BooleanField(default=False, help_text="Of the pictures, only a blurred video is shown.")
    author = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")

    class Meta(Record.Meta):
        abstract = True

    @property
    def shows(self) -> str:
        """What it shows, in a few words."""
        if not self.pictures:
            return "tracks only"
        return "with blurred pictures" if self.blurred else "with pictures"


class Share(Grant):
    """Lets one person, or the members of one team, watch a run and comment on it."""

    to_user = models.ForeignKey(User, models.CASCADE, null=True, related_name="+")
    to_team = models.ForeignKey(Team, models.CASCADE, null=True, related_name="+")

    objects = Grants.as_manager()

    class Meta(Grant.Meta):
        constraints = (
            models.CheckConstraint(
                condition=Q(to_user=None) ^ Q(to_team=None), name="share_has_one_receiver"
            ),
            models.UniqueConstraint(fields=("run_id", "to_user"), name="one_share_a_user"),
            models.UniqueConstraint(fields=("run_id", "to_team"), name="one_share_a_team"),
        )

    def __str__(self) -> str:
        return str(self.to_user or self.to_team)


class Link(Grant):
    """Lets whoever has its address watch a run. The key is kept, so that it can be copied again."""

    key = models.CharField(max_length=64, unique=True, default=new_secret)
    frame = models.PositiveIntegerField(null=True, blank=True)
    expires = models.DateTimeField(null=True, blank=True)

    objects = Links.as_manager()

    def __str__(self) -> str:
        return f"Link to run {self.run_id}"

    def get_absolute_url(self) -> str:
        return reverse("sharing:follow", args=[self.key])
