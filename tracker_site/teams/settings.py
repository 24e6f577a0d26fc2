"""Django's settings for accounts, and the limits that guard them."""

import os
from urllib.parse import unquote, urlsplit

LOGIN_URL = "teams:sign_in"
LOGIN_REDIRECT_URL = "library:home"
LOGOUT_REDIRECT_URL = "teams:sign_in"
CSRF_FAILURE_VIEW = "tracker_site.teams.notices.stale_form"
SESSION_COOKIE_AGE = 30 * 24 * 3600
PASSWORD_RESET_TIMEOUT = 24 * 3600
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]

OPEN_SIGN_UP = os.environ.get("UNBRAID_OPEN_SIGN_UP", "").lower() in ("1", "true", "yes")
MAX_FAILED_SIGN_INS = int(os.environ.get("UNBRAID_MAX_FAILED_SIGN_INS") or 10)
MAX_REQUESTS_PER_MINUTE = int(os.environ.get("UNBRAID_MAX_REQUESTS_PER_MINUTE") or 20_000)
TRUSTED_PROXIES = int(os.environ.get("UNBRAID_TRUSTED_PROXIES") or 0)

_mail = urlsplit(os.environ.get("EMAIL_URL", ""))
EMAIL_HOST = _mail.hostname or ""
EMAIL_USE_TLS = _mail.scheme == "smtp+tls"
EMAIL_USE_SSL = _mail.scheme == "smtps"
EMAIL_PORT = _mail.port or {"smtp+tls": 587, "smtps": 465}.get(_mail.scheme, 25)
EMAIL_HOST_USER = unquote(_mail.username or "")
EMAIL_HOST_PASSWORD = unquote(_mail.password or "")
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = os.environ.get("UNBRAID_EMAIL_FROM") or "unbraid@localhost"

NINJA_PAGINATION_CLASS = "tracker_site.api.paging.Paging"
ACCESS_MIDDLEWARE = [
    "tracker_site.teams.policy.content_security_policy",
    "tracker_site.teams.throttling.request_rate_limit",
    "tracker_site.teams.middleware.Refusals",
]
