"""These tests use the site's cast, but once is enough: no database or storage changes a download."""

from tests.site.conftest import client_of, owner, team, video, video_path  # noqa: F401
