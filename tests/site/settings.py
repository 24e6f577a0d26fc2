"""The site's settings, turned away from any real installation.

Tests use the embedded defaults in a throwaway folder. To run them on servers, put `TEST_` before the
usual names: TEST_DATABASE_URL, TEST_REDIS_URL, TEST_UNBRAID_S3_BUCKET and so on.
"""

import atexit
import os
import shutil
import tempfile

_OURS = ("UNBRAID_", "DATABASE_URL", "REDIS_URL")
for _name in [name for name in os.environ if name.startswith(_OURS)]:
    del os.environ[_name]
for _name, _value in list(os.environ.items()):
    if _name.startswith("TEST_") and _name.removeprefix("TEST_").startswith(_OURS):
        os.environ[_name.removeprefix("TEST_")] = _value
os.environ["AWS_EC2_METADATA_DISABLED"] = "true"
os.environ["UNBRAID_DATA"] = tempfile.mkdtemp(prefix="unbraid-tests-")
atexit.register(shutil.rmtree, os.environ["UNBRAID_DATA"], ignore_errors=True)

from tracker_site.settings import *  # noqa: E402, F403

JOB_LEASE_S = 1800  # so that none runs out on a slow machine
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Otherwise every test client begins by indexing all static files.
WHITENOISE_AUTOREFRESH = True
