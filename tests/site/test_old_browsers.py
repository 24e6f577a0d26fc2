"""No test drives Safari, so this looks for what the oldest supported browsers are known to lack."""

import re
from pathlib import Path

SITE = Path(__file__).parents[2] / "tracker_site"
TOO_NEW = {
    ".js": r"(Map|Object)\.groupBy|AbortSignal\.any|withResolvers|Promise\.try|Array\.fromAsync"
    r"|checkVisibility|URL\.(parse|canParse)|Popover|requestIdleCallback"
    r"|\.(union|intersection|difference|isSubsetOf)\("
    r"|\.(keys|values|entries)\(\)\.(map|filter|find|some|every|reduce|forEach|toArray)\b",
    ".css": r"light-dark\(|@scope|@starting-style|subgrid|position-anchor|field-sizing|[{;]\s*&",
}


def test_scripts_and_styles_use_nothing_that_chrome_112_firefox_132_or_safari_16_4_lack():
    paths = [path for suffix in TOO_NEW for path in SITE.rglob(f"*{suffix}") if ".min." not in path.name]
    assert len(paths) > 40
    found = []
    for path in paths:
        code = re.sub(r"/\*.*?\*/|(?<!:)//[^\n]*", "", path.read_text("utf-8"), flags=re.DOTALL)
        found += [f"{path.name}: {use[0]}" for use in re.finditer(TOO_NEW[path.suffix], code)]
    assert found == []
