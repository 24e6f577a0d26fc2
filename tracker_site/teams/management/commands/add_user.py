from argparse import ArgumentParser
from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand, CommandError
from django.db import transaction

from tracker_site.teams.accounts import add_token, add_user, sign_in_path


class Command(BaseCommand):
    help = "Make a user with a team. The last line printed is the user's API token."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name")
        parser.add_argument("--password", help="Without one, a link is printed that signs the user in once.")
        parser.add_argument("--email", default="", help="Where a forgotten password's reset link goes.")

    @transaction.atomic
    def handle(self, *, name: str, password: str | None, email: str, **options: Any) -> None:
        if User.objects.filter(username__iexact=name).exists():
            raise CommandError(f"There is a user {name!r} already.")
        try:
            User(username=name, email=email).clean_fields(exclude=["password"])
        except ValidationError as error:
            raise CommandError(f"Cannot make the user {name!r}: {' '.join(error.messages)}") from None
        user, team = add_user(name, password or None, email)
        self.stdout.write(f"Made {user}, the owner of {team}.")
        if not password:
            self.stdout.write(f"This path on the site signs them in once: {sign_in_path(user)}")
        self.stdout.write("API token:")
        self.stdout.write(add_token(user, "Made with the account")[1])
