import io

import pytest

from tests.deployment.bad_network import BadNetwork
from tracker_site.footage import uploads
from tracker_site.footage.models import Video
from tracker_site.settings import backends
from tracker_site.storage import read_bytes
from tracker_site.teams.accounts import add_user

pytestmark = pytest.mark.slow


@pytest.fixture
def network(s3, settings, monkeypatch, tmp_path):
    with BadNetwork(s3.port) as network:
        for name, value in (s3.new_bucket() | {"UNBRAID_S3_ENDPOINT": network.url}).items():
            monkeypatch.setenv(name, value)
        bucket = backends.storage(tmp_path)
        bucket["OPTIONS"]["timeout_s"] = 1
        settings.STORAGES = settings.STORAGES | {"default": bucket}
        yield network


def test_an_upload_outlasts_a_bucket_that_stalls(network, db, client, long_video):
    user, data = add_user("ada")[0], long_video.read_bytes()
    client.force_login(user)
    upload = uploads.begin(user.memberships.get().team, "long.mp4", len(data))
    uploads.append(upload, 0, io.BytesIO(data).read)

    network.stalls = 99
    refused = client.post(f"/uploads/{upload.id}/finish")
    assert (refused.status_code, uploads.offset(upload)) == (503, len(data))

    network.stalls = 1
    assert client.post(f"/uploads/{upload.id}/finish").status_code == 201
    assert (network.stalls, read_bytes(Video.objects.get().parts.get().file.name)) == (0, data)
    assert "range" in network.header_names
    assert not [name for name in network.header_names if "checksum" in name or "trailer" in name]
