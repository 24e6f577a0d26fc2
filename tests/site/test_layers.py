"""Templates and scripts keep to the layers that `lint-imports` holds the Python code to."""

import re
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[2]
SITE = ROOT / "tracker_site"
USES = r"""\{% (?:include|extends|static) ["'](\w+)/|(?:from|import) "\.\./(\w+)/"""


def test_a_template_or_script_is_built_only_from_its_own_app_and_those_below():
    contracts = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["importlinter"][
        "contracts"
    ]
    [layers] = [each["layers"] for each in contracts if each.get("containers") == ["tracker_site"]]
    depth = {app: place for place, layer in enumerate(layers) for app in re.findall(r"\w+", layer)}
    tag_owner = {path.stem: path.parts[-3] for path in SITE.glob("*/templatetags/*.py")}
    uses = set()
    for app in depth:
        for path in [*(SITE / app).rglob("*.html"), *(SITE / app).rglob("*.js")]:
            text = path.read_text("utf-8")
            named = ["".join(groups) for groups in re.findall(USES, text)]
            named += [
                tag_owner.get(tags)
                for line in re.findall(r"\{% load (.*?) %}", text)
                for tags in line.split()
            ]
            uses |= {(app, other, path.name) for other in named if other in depth and other != app}
    assert ("sharing", "dashboards", "run.html") in uses
    assert [use for use in uses if depth[use[1]] <= depth[use[0]]] == []
