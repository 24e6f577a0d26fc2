from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from tracker_site.operations.backups import back_up


class Command(BaseCommand):
    help = "Copy the database and all files into a folder. The site can stay in use."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "folder", type=Path, help="A new folder, or an earlier backup to bring up to date."
        )

    def handle(self, *, folder: Path, **options: Any) -> None:
        copy = back_up(folder)
        self.stdout.write(f"Backed up the database and {copy.copied} new files to {folder}.")
        if copy.missing:
            raise CommandError(
                f"The site's own storage lacks {len(copy.missing)} of the files that its database names, "
                f"such as {min(copy.missing)}. All else is backed up."
            )
