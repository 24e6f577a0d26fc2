"""Django's settings. With no environment variable set, everything lives in one data folder."""

from importlib.util import find_spec
from pathlib import Path
from urllib.parse import urlsplit

from tracker_site import logs
from tracker_site.settings import backends, environment
from tracker_site.teams.settings import *  # noqa: F403
from tracker_site.teams.settings import ACCESS_MIDDLEWARE
from tracking.core.errors import InputError

_SITE = Path(__file__).resolve().parent.parent
DATA_DIR = environment.data_folder()
SECRET_KEY = environment.secret_key(DATA_DIR)
DEBUG = environment.flag("UNBRAID_DEBUG")

# Where the site is reached

PUBLIC_URL = environment.text("UNBRAID_URL").rstrip("/")
ALLOWED_HOSTS = [
    "localhost",
    "127.0.0.1",
    "[::1]",
    *environment.text("UNBRAID_HOSTS").replace(",", " ").split(),
]
if PUBLIC_URL:
    _public = urlsplit(PUBLIC_URL)
    if _public.scheme not in ("http", "https") or not _public.hostname or _public.path:
        raise InputError(f"UNBRAID_URL must look like https://unbraid.example.org, not {PUBLIC_URL!r}.")
    ALLOWED_HOSTS.append(_public.hostname)
    CSRF_TRUSTED_ORIGINS = [PUBLIC_URL]
if PUBLIC_URL.startswith("https://"):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

JSON_LOGS = environment.flag("UNBRAID_JSON_LOGS")
LOGGING = logs.configuration(as_json=JSON_LOGS)

# What it is made of

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django_htmx",
    "ninja",
    "tracker_site.teams",
    "tracker_site.jobs",
    "tracker_site.footage",
    "tracker_site.runs",
    "tracker_site.edits",
    "tracker_site.dashboards",
    "tracker_site.measures",
    "tracker_site.reports",
    "tracker_site.studies",
    "tracker_site.sharing",
    "tracker_site.library",
    "tracker_site.preparation",
    "tracker_site.api",
    "tracker_site.operations",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "tracker_site.compression.compress_plotly",
    "tracker_site.spreadsheets.MarkCsvFiles",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "tracker_site.storage.middleware.Room",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    *ACCESS_MIDDLEWARE,
]
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_SITE / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "tracker_site.teams.context.teams",
            ]
        },
    }
]
ROOT_URLCONF = "tracker_site.urls"
WSGI_APPLICATION = "tracker_site.wsgi.application"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
TIME_ZONE = environment.text("UNBRAID_TIME_ZONE", "UTC")
USE_I18N = False

# Static files are served from where they are installed, so there is no collectstatic step.
STATIC_URL = "/static/"
_PLOTLY = Path(find_spec("plotly").origin).parent / "package_data"  # type: ignore[union-attr, arg-type]
STATICFILES_DIRS = [_SITE / "static", ("plotly", _PLOTLY)]
WHITENOISE_USE_FINDERS = True

# Where things are kept

DATABASES = {"default": backends.database(DATA_DIR)}
STORAGES = {
    "default": backends.storage(DATA_DIR),
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}
# Beside the stored files, so that a finished upload is moved and not copied.
UPLOAD_DIR = DATA_DIR / "uploads"
UPLOAD_DIR.mkdir(exist_ok=True)
FILE_UPLOAD_TEMP_DIR = str(UPLOAD_DIR)
DATA_UPLOAD_MAX_NUMBER_FILES = 1000
MAX_UPLOAD_BYTES = environment.whole_number("UNBRAID_MAX_UPLOAD_BYTES", 200 * 2**30)
TEAM_QUOTA_BYTES = environment.whole_number("UNBRAID_TEAM_QUOTA_BYTES", 0)
MIN_FREE_BYTES = environment.whole_number("UNBRAID_MIN_FREE_BYTES", 100 * 2**20)

# Background work

CELERY_BROKER_URL, CELERY_BROKER_TRANSPORT_OPTIONS = backends.broker(DATA_DIR)
JOB_LEASE_S = max(2, environment.whole_number("UNBRAID_LEASE_S", 30))
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_PUBLISH_RETRY = False
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
