from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand

from tracker_site.operations.backups import restore
from tracker_site.operations.schema import bring_up_to_date


class Command(BaseCommand):
    help = "Fill a new installation from a backup, or from a data folder."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("folder", type=Path)

    def handle(self, *, folder: Path, **options: Any) -> None:
        copied = restore(folder).copied
        bring_up_to_date()
        self.stdout.write(f"Restored the database and {copied} files from {folder}.")
