"""Django's settings for accounts, and the limits that guard them."""

from urllib.parse import unquote, urlsplit

from tracker_site.settings import environment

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

OPEN_SIGN_UP = environment.flag("UNBRAID_OPEN_SIGN_UP")
MAX_FAILED_SIGN_INS = environment.whole_number("UNBRAID_MAX_FAILED_SIGN_INS", 10)
MAX_REQUESTS_PER_MINUTE = environment.whole_number("UNBRAID_MAX_REQUESTS_PER_MINUTE", 20_000)
TRUSTED_PROXIES = environment.whole_number("UNBRAID_TRUSTED_PROXIES", 0)

_mail = urlsplit(environment.text("EMAIL_URL"))
EMAIL_HOST = _mail.hostname or ""
EMAIL_USE_TLS = _mail.scheme == "smtp+tls"
EMAIL_USE_SSL = _mail.scheme == "smtps"
EMAIL_PORT = _mail.port or {"smtp+tls": 587, "smtps": 465}.get(_mail.scheme, 25)
EMAIL_HOST_USER = unquote(_mail.username or "")
EMAIL_HOST_PASSWORD = unquote(_mail.password or "")
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = environment.text("UNBRAID_EMAIL_FROM", "unbraid@localhost")

NINJA_PAGINATION_CLASS = "tracker_site.api.paging.Paging"
ACCESS_MIDDLEWARE = [
    "tracker_site.teams.policy.content_security_policy",
    "tracker_site.teams.throttling.request_rate_limit",
    "tracker_site.teams.middleware.Refusals",
]
