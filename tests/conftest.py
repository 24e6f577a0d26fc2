"""What all tests share: the rule for slow tests."""

import pytest

from tests.needs import IN_CI


def pytest_collection_modifyitems(config, items):
    if IN_CI or config.option.markexpr:
        return
    for item in items:
        if item.get_closest_marker("slow"):
            item.add_marker(pytest.mark.skip(reason="slow: run it with -m slow"))
