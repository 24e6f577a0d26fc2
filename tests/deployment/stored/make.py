"""Keep a small data folder of this release: `python -m tests.deployment.stored.make`.

Run it once for each release, as that is made. The archives of earlier releases stay as they are for ever.
"""

import shutil
import tempfile
from importlib.metadata import version
from pathlib import Path

from benchmarks.installation import Installation

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        site, kept = Installation(Path(folder)), Path(folder) / "kept"
        token = site.add_user("owner").token
        site.add_user("guest")
        record = site.python(f"from tests.deployment.stored.contents import fill; fill({token!r})")
        site.manage("backup", str(kept))
        (kept / "record.json").write_text(record)
        print(shutil.make_archive(str(Path(__file__).with_name(version("unbraid"))), "xztar", kept))
