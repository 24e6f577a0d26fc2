import pytest
from django.test import Client

from tracker_site.sharing.services import add_link
from tracker_site.teams import members

JSON = "application/json"


@pytest.mark.parametrize("fate", ["demoted and promoted again", "deactivated", "deleted"])
def test_links_and_shares_end_with_their_makers_right_to_make_them(fate, run, editor, outsider, api_of):
    link, script, membership = add_link(run, editor), api_of(outsider), editor.memberships.get()
    api_of(editor).post(f"/api/v1/runs/{run.pk}/shares", {"to": "outsider"}, JSON)
    holder = Client()

    def statuses():
        return [
            holder.get(f"/runs/{run.pk}/pulse/").status_code,
            script.get(f"/api/v1/runs/{run.pk}").status_code,
        ]

    holder.get(link.get_absolute_url())
    assert statuses() == [200, 200]
    if fate == "deleted":
        editor.delete()
    elif fate == "deactivated":
        editor.is_active = False
        editor.save()
    else:
        members.change_role(membership, "viewer")
        members.change_role(membership, "editor")
    assert statuses() == [302, 404]
