import re

from tracker_site.sharing.services import add_comment


def test_the_panel_lists_comments_by_frame_with_a_way_to_each(run, viewer, client_of):
    browser = client_of(viewer)
    browser.post(f"/runs/{run.pk}/comments", {"text": "They part", "frame": 23})
    panel = browser.post(f"/runs/{run.pk}/comments", {"text": "They meet", "frame": 19}).text
    places = [panel.index(part) for part in ('data-frame="19"', "They meet", 'data-frame="23"', "They part")]
    assert places == sorted(places)


def test_an_open_page_gets_the_list_again_only_when_it_has_changed(run, owner, viewer, client_of):
    browser = client_of(viewer)
    [address] = re.findall(r'hx-get="(.*?)"', browser.get(f"/runs/{run.pk}/comments").text)
    assert browser.get(address).status_code == 204
    add_comment(run, owner, "Look here", 3)
    assert "Look here" in browser.get(address).text


def test_only_its_author_or_an_owner_deletes_a_comment(run, owner, editor, viewer, api_of):
    def delete_as(user):
        comment = add_comment(run, viewer, "Look")
        return api_of(user).delete(f"/api/v1/runs/{run.pk}/comments/{comment.pk}").status_code

    assert [delete_as(user) for user in (editor, viewer, owner)] == [403, 204, 204]


def test_a_comment_outlives_its_author(run, owner, viewer, api_of):
    add_comment(run, viewer, "Look", 3)
    viewer.delete()
    (comment,) = api_of(owner).get(f"/api/v1/runs/{run.pk}/comments").json()["items"]
    assert (comment["author"], comment["text"], comment["frame"]) == (None, "Look", 3)
