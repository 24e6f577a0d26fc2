"""`unbraid manage`: Django's commands, on a database that is ready for them."""

import os
from tempfile import TemporaryDirectory

import django
from django.core.management import execute_from_command_line, get_commands


def manage(arguments: list[str]) -> None:
    """Run a command. Unbraid's own migrate first, so they work before the site was ever started."""
    name = arguments[0] if arguments else "help"
    if name in ("help", "version") or {"-h", "--help", "--version"} & set(arguments):
        with TemporaryDirectory() as folder:  # Django's settings make their data folder as they load
            os.environ["UNBRAID_DATA"] = folder
            return execute_from_command_line(["unbraid manage", *arguments])
    django.setup()
    from tracker_site.operations.schema import bring_up_to_date

    # A backup must show the data as it was before an upgrade, and a restore brings its own tables.
    if get_commands().get(name, "").startswith("tracker_site.") and name not in ("backup", "restore"):
        bring_up_to_date()
    return execute_from_command_line(["unbraid manage", *arguments])
