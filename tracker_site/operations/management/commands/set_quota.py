import re
from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from tracker_site.teams.models import Team

_UNITS = {"": 1, "M": 2**20, "G": 2**30, "T": 2**40}


class Command(BaseCommand):
    help = "Set how much room a team's videos may take."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("team", help="Its name, or its id as `status` prints it.")
        parser.add_argument("size", help="Such as 500M, 20G or 2T; or `default`.")

    def handle(self, *, team: str, size: str, **options: Any) -> None:
        found = [each.id for each in Team.objects.all() if team in (each.name, str(each.id))]
        if len(found) != 1:
            raise CommandError(f"{len(found)} teams are called {team!r}. `manage status` lists their ids.")
        Team.objects.filter(id=found[0]).update(quota_bytes=None if size == "default" else _bytes(size))


def _bytes(size: str) -> int:
    if match := re.fullmatch(r"(\d{1,6}) ?([MGT])B?|(\d{1,18})", size.upper()):
        return int(match[1] or match[3]) * _UNITS[match[2] or ""]
    raise CommandError(f"A size is written like 500M, 20G or 2T, not {size!r}.")
