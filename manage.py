#!/usr/bin/env python
"""Django's commands: the same as `unbraid manage`."""

import sys

from tracker_site.cli import main

if __name__ == "__main__":
    sys.argv.insert(1, "manage")
    main()
