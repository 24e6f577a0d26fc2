"""What all tests share: the rule for slow tests, and no installed model."""

import os
from pathlib import Path

import pytest

from tests.needs import IN_CI

os.environ["UNBRAID_MODELS"] = str(Path(__file__).with_name("no-models"))


def pytest_collection_modifyitems(config, items):
    if IN_CI or config.option.markexpr:
        return
    for item in items:
        if item.get_closest_marker("slow"):
            item.add_marker(pytest.mark.skip(reason="slow: run it with -m slow"))
