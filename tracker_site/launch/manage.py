"""`unbraid manage`: Django's commands, on a database that is ready for them."""

import django
from django.core.management import execute_from_command_line, get_commands


def manage(arguments: list[str]) -> None:
    """Run a command. Unbraid's own migrate first, so they work before the site was ever started."""
    django.setup()
    from tracker_site.operations.schema import bring_up_to_date

    name = arguments[0] if arguments else ""
    is_ours = get_commands().get(name, "").startswith("tracker_site.")
    # A backup must show the data as it was before an upgrade, and a restore brings its own tables.
    if is_ours and name not in ("backup", "restore") and not {"-h", "--help"} & set(arguments):
        bring_up_to_date()
    execute_from_command_line(["unbraid manage", *arguments])
