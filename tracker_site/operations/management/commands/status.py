import json
from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from tracker_site.jobs.models import Worker
from tracker_site.operations.figures import figures


class Command(BaseCommand):
    help = "Print the state of the queue, the workers and the teams' storage as JSON."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--check", action="store_true", help="Only fail unless a worker runs on this host."
        )

    def handle(self, *, check: bool, **options: Any) -> None:
        if not check:
            self.stdout.write(json.dumps(figures(), indent=2))
        elif not Worker.objects.alive().filter(name__startswith=Worker.prefix_here()).exists():
            raise CommandError("No worker is running on this host.")
