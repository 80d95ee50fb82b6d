"""The product's settings, on a data folder that lasts for one run of the tests."""

import atexit
import os
import shutil
import tempfile

_folder = tempfile.mkdtemp(prefix="unioncat-tests-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
os.environ["UNIONCAT_DATA"] = _folder
os.environ.pop("UNIONCAT_BASE_URL", None)
os.environ.pop("UNIONCAT_SOLR_URL", None)

from unioncat.settings import *  # noqa: E402, F403
from unioncat.settings import DATABASES  # noqa: E402

if "sqlite" in DATABASES["default"]["ENGINE"]:
    # A file, so that threads and locks behave as they do in use.
    DATABASES["default"]["TEST"] = {"NAME": f"{_folder}/test.sqlite3"}
    # A throw-away database need not wait for the disk.
    DATABASES["default"]["OPTIONS"]["init_command"] += ";PRAGMA synchronous=OFF"

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Or WhiteNoise would list every static file again for each test's client.
WHITENOISE_AUTOREFRESH = True
