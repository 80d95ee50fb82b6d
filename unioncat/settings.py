"""Django's settings, derived from the few environment variables in docs/deployment.md."""

import os
import secrets
from datetime import timedelta
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import dj_database_url
from filelock import FileLock

DATA_DIR = Path(os.environ.get("UNIONCAT_DATA") or "data").resolve()
BASE_URL = os.environ.get("UNIONCAT_BASE_URL", "").rstrip("/")
SOLR_URL = os.environ.get("UNIONCAT_SOLR_URL", "").rstrip("/")
HARVEST_NETWORKS = os.environ.get("UNIONCAT_HARVEST_NETWORKS", "").replace(",", " ").split()
_picture_cache = os.environ.get("UNIONCAT_PICTURE_CACHE_MB", "").strip() or "2048"
if not _picture_cache.isdecimal():
    raise SystemExit(f"UNIONCAT_PICTURE_CACHE_MB must be a whole number, not {_picture_cache!r}.")
PICTURE_CACHE_MB = int(_picture_cache)

# A wheel carries the assets inside this package; a checkout has them beside it.
_package = Path(__file__).resolve().parent
_assets = _package if (_package / "templates").is_dir() else _package.parent

# The site's secret is generated on first use, and kept in the data folder.
_secret = DATA_DIR / "secret_key"
if not _secret.exists():
    DATA_DIR.mkdir(parents=True, exist_ok=True, mode=0o700)
    with FileLock(DATA_DIR / "locks" / "secret_key.lock"):
        if not _secret.exists():
            _draft = _secret.with_suffix(".new")
            _draft.touch(mode=0o600)
            _draft.write_text(secrets.token_urlsafe(50))
            _draft.replace(_secret)
SECRET_KEY = _secret.read_text().strip()
DEBUG = False

ALLOWED_HOSTS = ["127.0.0.1", "localhost", "[::1]"]
_public = urlsplit(BASE_URL)
if _public.hostname:
    ALLOWED_HOSTS.append(_public.hostname)
    CSRF_TRUSTED_ORIGINS = [f"{_public.scheme}://{_public.netloc}"]

# An https address means a reverse proxy in front, which says how each request reached it.
if _public.scheme == "https":
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = [r"^healthz$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    # HSTS binds this host alone: others under the institution's name may not have https.
    SILENCED_SYSTEM_CHECKS = ["security.W005", "security.W021"]

INSTALLED_APPS = [
    "unioncat",
    "catalog",
    "importers",
    "workbench",
    # The admin's modules are loaded with the URLs, which commands have no need of.
    "django.contrib.admin.apps.SimpleAdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "axes",
    "django_filters",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "catalog.middleware.ContentSecurityPolicy",
    "catalog.middleware.ChosenLanguage",
    "catalog.middleware.RequestLimits",
    "unioncat.waiting.BriefWaits",
    "workbench.forms.RepeatedForms",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]

ROOT_URLCONF = "unioncat.urls"
WSGI_APPLICATION = "unioncat.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_assets / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "catalog.pages.site.site_context",
            ],
        },
    }
]

_sqlite: dict[str, Any] = {
    "ENGINE": "django.db.backends.sqlite3",
    "NAME": DATA_DIR / "catalogue.sqlite3",
    "CONN_MAX_AGE": None,
    "OPTIONS": {
        "transaction_mode": "IMMEDIATE",
        # A long publish holds the write lock, and commands and jobs wait for it.
        "timeout": 3600,
        "init_command": (
            # Only a new database takes it. Rows of some 500 bytes waste less of a large page.
            "PRAGMA page_size=16384;"
            "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; PRAGMA cache_size=-65536;"
            "PRAGMA journal_size_limit=67108864"
        ),
    },
}
_url = os.environ.get("DATABASE_URL")
DATABASES = {
    "default": dj_database_url.parse(_url, conn_max_age=600, conn_health_checks=True)
    if _url
    else _sqlite
}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]

CSRF_FAILURE_VIEW = "workbench.forms.csrf_failure"
LOGIN_URL = "/staff/login/"
LOGIN_REDIRECT_URL = LOGOUT_REDIRECT_URL = "/staff/"
# The catalogue knows nothing of roles, so it asks this for a record page's link to the workbench.
RECORD_STAFF_URL = "workbench.access.record_screen_url"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_CLIENT_IP_CALLABLE = "unioncat.proxy.client_address"
AXES_LOCKOUT_TEMPLATE = "staff/locked_out.html"
AXES_RESET_ON_SUCCESS = AXES_DISABLE_ACCESS_LOG = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = AXES_VERBOSE = AXES_ENABLE_ADMIN = False

# Records come with their images, and a mapping's form has a dozen fields to a rule.
DATA_UPLOAD_MAX_NUMBER_FILES = 500
# A record's form has up to 50,000 values, some of them long.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 70_000
DATA_UPLOAD_MAX_MEMORY_SIZE = 64 * 1024**2

LANGUAGE_CODE = "zh-hant"
LANGUAGES = [("zh-hant", "中文"), ("en", "English")]
LOCALE_PATHS = [_assets / "locale"]
TIME_ZONE = "Asia/Taipei"

STATIC_URL = "/static/"
STATIC_ROOT = DATA_DIR / "static"
STATIC_ROOT.mkdir(exist_ok=True)
STATICFILES_DIRS = [_assets / "static"]
WHITENOISE_USE_FINDERS = True
STORAGES = {
    "default": {"BACKEND": "django.core.files.storage.FileSystemStorage"},
    "staticfiles": {"BACKEND": "unioncat.storage.StaticFiles"},
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"dated": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "dated"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {"django": {"level": "ERROR"}},
}
