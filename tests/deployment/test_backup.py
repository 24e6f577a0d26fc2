import json

import pytest

from benchmarks.installation import Account, Installation

pytestmark = pytest.mark.slow
ONE = {"UNBRAID_WEB_PROCESSES": "1"}


def test_a_live_site_moves_to_servers_and_back_through_backups(tmp_path, postgres, s3, long_video, true_rows):
    with Installation(tmp_path / "laptop", ONE) as laptop:
        laptop.serve("--jobs", "1")
        account = laptop.add_user()
        video_id = account.upload(long_video)
        run = account.ended(run_id := account.start_run(video_id))
        laptop.manage("backup", str(tmp_path / "first"))
        assert "and 0 new files" in laptop.manage("backup", str(tmp_path / "first"))
        with pytest.raises(RuntimeError, match="has users already"):
            laptop.manage("restore", str(tmp_path / "first"))
        with pytest.raises(RuntimeError, match="is not a backup"):
            laptop.manage("backup", str(tmp_path))

    servers = Installation(tmp_path / "servers", postgres.new_database() | s3.new_bucket())
    servers.manage("restore", str(tmp_path / "first"))
    newcomer = servers.add_user()  # needs the id sequences to have moved past the restored rows
    servers.manage("backup", str(tmp_path / "second"))

    with Installation(tmp_path / "restored", ONE) as restored:
        restored.manage("restore", str(tmp_path / "second"))
        restored.serve("--jobs", "1")
        again = Account(restored.url, account.name, account.password, account.token).sign_in()
        run["url"] = run["url"].replace(laptop.url, restored.url)
        assert (again.run(run_id), again.rows(run_id)) == (run, true_rows)
        assert Account(restored.url, "", "", newcomer.token).get("/api/v1/videos").ok
        # Another frame rate reads the restored video itself, and the same one its restored detections.
        assert again.ended(again.start_run(video_id, settings={"end_s": 3, "fps": 9}))["status"] == "done"
        assert again.rows(again.ended(again.start_run(video_id))["id"]) == true_rows


@pytest.mark.parametrize("kind", ["embedded", "servers"])
def test_a_backup_is_whole_and_holds_what_the_site_holds(request, tmp_path, long_video, kind):
    servers = {}
    if kind == "servers":
        postgres, s3 = map(request.getfixturevalue, ("postgres", "s3"))
        servers = postgres.new_database() | s3.new_bucket()
        s3.client().put_object(Bucket=servers["UNBRAID_S3_BUCKET"], Key="videos/")  # as a console makes one
    printed = Installation(tmp_path, servers).python(
        "from tracker_site.operations.schema import bring_up_to_date; bring_up_to_date()\n"
        "from tests.deployment.busy_site import back_up_meanwhile\n"
        f"back_up_meanwhile({str(long_video)!r}, {str(tmp_path / 'backup')!r})"
    )
    assert json.loads(printed) == [
        [["first", "kept"], {"first": 2, "kept": 2}, 0],
        [["kept"], {"kept": 2}, 0],
        [["damaged", "kept"], {"damaged": 1, "kept": 2}, 1],
    ]
