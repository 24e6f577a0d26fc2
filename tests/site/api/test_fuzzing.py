"""Schemathesis makes up calls from our OpenAPI document. None may end in a server error."""

import pytest
import schemathesis
from django.core.signals import request_finished, request_started
from django.core.wsgi import get_wsgi_application
from django.db import close_old_connections, transaction
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error

from tests.site.routes.world import World, expectations
from tracker_site.teams.accounts import add_token

EXAMPLES = 25


@pytest.fixture
def schema(db):
    """The API, called in this process and inside the test's transaction."""
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    yield schemathesis.openapi.from_wsgi("/api/v1/openapi.json", get_wsgi_application())
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


@pytest.mark.slow
def test_no_call_ends_in_a_server_error(schema, team, owner, video, run):
    video.is_sample = True
    video.save()
    world = World(team, owner, video, run, owner)
    headers = {"Authorization": f"Bearer {add_token(owner, 'fuzz')[1]}"}
    routes = {route.name: route for routes in expectations().values() for route in routes}
    faults, statuses = [], {}
    for operation in (found.ok() for found in schema.get_all_operations()):
        route = routes[f"api:{operation.definition.raw['operationId']}"]
        try:
            statuses[operation.label] = fuzz(operation, route, world, headers)
        except BaseExceptionGroup as group:
            faults.append(f"{operation.label}: {group}")
    assert not faults, "\n".join(faults)
    never_reached = [label for label, seen in statuses.items() if set(seen) <= {401, 403, 404, 422}]
    assert len(never_reached) < len(statuses) / 10, never_reached


def fuzz(operation, route, world, headers):
    """Made-up ids would all be 404, so each id is replaced by that of something real."""
    statuses = []

    @settings(
        max_examples=EXAMPLES,
        derandomize=True,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(st.one_of(*(operation.as_strategy(generation_mode=mode) for mode in GenerationMode)))
    def attempt(case):
        with transaction.atomic():
            real = {"team_id": world.team.pk, "video_id": world.video.pk, "run_id": world.run.pk}
            real |= (route.args(world) if callable(route.args) else route.args) or {}
            for name in [name for name in case.path_parameters if name.endswith("_id")]:
                case.path_parameters[name] = str(real[name])
            if isinstance(case.body, dict) and case.body.get("video"):
                case.body["video"] = str(world.video.pk)
            statuses.append(case.call_and_validate(headers=headers, checks=[not_a_server_error]).status_code)
            transaction.set_rollback(True)

    attempt()
    return statuses
