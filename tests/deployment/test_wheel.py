import re
import subprocess
import sys

import pytest

from benchmarks.installation import Installation
from tests.needs import ROOT


@pytest.mark.slow
def test_an_installed_wheel_serves_its_pages_and_their_files(tmp_path, monkeypatch):
    target = tmp_path / "installed"
    subprocess.run(
        [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", target, ROOT], check=True
    )
    monkeypatch.chdir(tmp_path)
    with Installation(tmp_path, {"PYTHONPATH": str(target), "UNBRAID_WEB_PROCESSES": "1"}) as site:
        assert site.python("import tracker_site; print(tracker_site.__file__)").startswith(str(target))
        site.serve("--no-worker")
        browser = site.add_user().sign_in()
        needed = {
            *re.findall(r'"(/static/[^"]+)"', browser.get("/").text),
            "/static/footage/tus-js-client/LICENSE",
        }
        assert len(needed) > 5
        assert [path for path in needed if not browser.get(path).ok] == []
