"""Every setting comes from the environment. `docs/operations.md` lists the variables."""

from pathlib import Path
from urllib.parse import urlsplit

import environ
from csp.constants import NONE, SELF
from platformdirs import user_data_path

from config.private_files import keep_database_private
from config.secret import kept_secret

env = environ.Env()

BASE_DIR = Path(__file__).resolve().parent.parent
DATA_DIR = Path(env.str("PLACET_DATA_DIR", "") or user_data_path("placet")).resolve()
DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)

DEBUG = env.bool("PLACET_DEBUG", False)
SECRET_KEY = env.str("PLACET_SECRET_KEY", "") or kept_secret(DATA_DIR / "secret-key")

# Only `placet demo` switches this on, and not through the environment: it lets anybody sign in.
DEMO = False

KINDS = sorted(kind.parent.name for kind in BASE_DIR.glob("apps/*/kind.py"))

INSTALLED_APPS = [
    "whitenoise.runserver_nostatic",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "allauth.socialaccount",
    "allauth.socialaccount.providers.openid_connect",
    "django_htmx",
    "drf_spectacular_sidecar",
    "apps.ui",
    "apps.edits",
    "apps.jobs",
    "apps.accounts",
    "apps.rounds",
    "apps.api",
    *(f"apps.{kind}" for kind in KINDS),
]

MIDDLEWARE = [
    "config.request_log.log_requests",
    "csp.middleware.CSPMiddleware",
    "config.health.answer_first",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "apps.edits.middleware.OnceMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "apps.edits.middleware.note_authors",
    "apps.accounts.languages.LanguageMiddleware",
    "apps.accounts.limits.UploadLimitMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "apps.accounts.dead_ends.DeadEndMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "apps.ui.refusals.RefusalMiddleware",
]

ROOT_URLCONF = "config.urls"
WSGI_APPLICATION = "config.wsgi.application"

# The address

SITE_URL = env.str("PLACET_URL", "").rstrip("/") or "http://127.0.0.1:8000"
ALLOWED_HOSTS = [urlsplit(SITE_URL).hostname, "localhost", "127.0.0.1", "[::1]"]
CSRF_TRUSTED_ORIGINS = [SITE_URL]
CSRF_COOKIE_SECURE = SESSION_COOKIE_SECURE = SECURE_SSL_REDIRECT = SITE_URL.startswith("https:")
SECURE_HSTS_SECONDS = env.int("PLACET_HSTS_SECONDS", 365 * 24 * 3600) if SECURE_SSL_REDIRECT else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
ALLAUTH_TRUSTED_PROXY_COUNT = env.int("PLACET_PROXIES", 0)
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
        "object-src": [NONE],
    }
}

# The database

if env.str("DATABASE_URL", ""):
    DATABASES = {"default": env.db("DATABASE_URL")}
else:
    DATABASES = {"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "placet.sqlite3"}}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    if DATABASES["default"]["NAME"] != ":memory:":
        keep_database_private(DATABASES["default"]["NAME"])
    DATABASES["default"]["OPTIONS"] = {
        "init_command": "PRAGMA journal_mode = WAL; PRAGMA secure_delete = ON",
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
    }
else:
    DATABASES["default"] |= {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}
    DATABASES["default"]["OPTIONS"] = {"connect_timeout": 5} | DATABASES["default"].get("OPTIONS", {})
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# Runs and other background work

REDIS_URL = env.str("REDIS_URL", "")
LONGEST_RUN = 3600
RUN_CORES = env.int("PLACET_RUN_CORES", 0)
CELERY_BROKER_URL = REDIS_URL or "memory://localhost/"
CELERY_BROKER_TRANSPORT_OPTIONS = (
    {
        # Installations that share a Redis must not take each other's messages.
        "global_keyprefix": f"placet:{Path(DATABASES['default']['NAME']).name}:",
        "visibility_timeout": 2 * LONGEST_RUN,
        "socket_connect_timeout": 3,
        "socket_timeout": 10,
        "max_retries": 1,
    }
    if REDIS_URL
    else {"polling_interval": 0.1}
)
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_ACKS_LATE = True
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_DEFAULT_QUEUE = "runs"
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False

# All web processes share the cache, since the rate limits count in it.
CACHES = {
    "default": {
        "BACKEND": "config.redis_cache.FallbackCache" if REDIS_URL else "config.cache.SharedCache",
        "LOCATION": REDIS_URL or str(DATA_DIR / "cache"),
        "KEY_PREFIX": f"placet:{Path(DATABASES['default']['NAME']).name}",
    }
}

# Mail

EMAIL_BACKEND = "apps.accounts.terminal.EmailBackend"
if env.str("EMAIL_URL", ""):
    vars().update(env.email_url("EMAIL_URL"))
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = env.str("PLACET_MAIL_FROM", "") or "Placet <placet@localhost>"

# Signing in

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator"},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "home"
ACCOUNT_ADAPTER = "apps.accounts.adapter.Adapter"
ACCOUNT_EMAIL_SUBJECT_PREFIX = ""
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_EMAIL_VERIFICATION = "none"  # only an invitation's link or a mailed code lets anyone in
ACCOUNT_LOGIN_BY_CODE_ENABLED = True
ACCOUNT_LOGIN_BY_CODE_TIMEOUT = 15 * 60
ACCOUNT_LOGIN_METHODS = {"email"}
# A whole school may share one IP address, so the tight limits are by account, mailbox or code. They come
# first: a try that they refuse takes nothing from the neighbours.
_MAILED_CODES = "3/m/key,10/h/key,400/m/ip,2000/h/ip"
ACCOUNT_RATE_LIMITS = {
    "login": "600/m/ip",
    "login_failed": "5/5m/key,20/h/key,300/m/ip,2000/h/ip",  # passwords and second factors
    "request_login_code": _MAILED_CODES,
    "reset_password": _MAILED_CODES,
    "reset_password_from_key": "400/m/ip",
    "sign_up": _MAILED_CODES,
    "sign_up_guess": "5/h/key,600/m/ip",
    "friend_code": "20/h/user,2000/h/ip",
    "invite": "10/d/user",
    "upload": "30/m/user,300/h/user",
}
ACCOUNT_SESSION_REMEMBER = True
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*"]
ACCOUNT_USER_MODEL_USERNAME_FIELD = None

MFA_ADAPTER = "apps.accounts.adapter.SecondFactorAdapter"
MFA_TOTP_ISSUER = "Placet"
MFA_TOTP_TOLERANCE = 1  # steps of 30 s, for a phone whose clock is a little off

SOCIALACCOUNT_ADAPTER = "apps.accounts.provider.ProviderAdapter"
SOCIALACCOUNT_LOGIN_ON_GET = True
if _issuer := env.str("PLACET_OIDC_URL", "").rstrip("/"):
    _provider = {
        "provider_id": "oidc",
        "name": env.str("PLACET_OIDC_NAME", "") or urlsplit(_issuer).hostname,
        "client_id": env.str("PLACET_OIDC_CLIENT_ID"),
        "secret": env.str("PLACET_OIDC_CLIENT_SECRET", ""),
        "settings": {
            "server_url": _issuer,
            "oauth_pkce_enabled": True,
            "verified_email": env.list("PLACET_OIDC_DOMAINS", default=[]),
        },
    }
    SOCIALACCOUNT_PROVIDERS = {"openid_connect": {"APPS": [_provider]}}

# The API

API_RATE = env.int("PLACET_API_RATE", 600)
REST_FRAMEWORK = {"DEFAULT_SCHEMA_CLASS": "apps.api.openapi.OperationSchema"}
SPECTACULAR_SETTINGS = {
    "TITLE": "Placet",
    "VERSION": "1",
    "DESCRIPTION": "Send a token as `Authorization: Bearer …`. Replies may gain fields in later releases.",
    "OAS_VERSION": "3.1.0",
    "COMPONENT_SPLIT_REQUEST": True,
    "GET_LIB_DOC_EXCLUDES": "apps.api.openapi.undocumented",
    "POSTPROCESSING_HOOKS": [],  # the default one names enums by a hash, which clients could not rely on
}

# Pages

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [BASE_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["apps.ui.templatetags.placet"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "apps.accounts.delivery.page_context",
            ],
        },
    }
]
FORM_RENDERER = "apps.ui.forms.Renderer"
MESSAGE_TAGS = {25: "good", 30: "warning", 40: "bad"}
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000

# Static files are served from where they lie, so that an installation needs no `collectstatic`.
STATIC_URL = "/static/"
STATICFILES_DIRS = [BASE_DIR / "static"]
WHITENOISE_USE_FINDERS = True

LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LANGUAGE_COOKIE_SECURE = SESSION_COOKIE_SECURE
LANGUAGE_CODE = "en-gb"
LANGUAGES = [("en-gb", "English"), ("fr", "Français"), ("de", "Deutsch")]
LOCALE_PATHS = [BASE_DIR / "locale"]
FORMAT_MODULE_PATH = "config.formats"
TIME_ZONE = env.str("PLACET_TIME_ZONE", "") or "UTC"
USE_TZ = True

_log_level = (env.str("PLACET_LOG_LEVEL", "") or "warning").upper()
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "json": {"class": "apps.logs.JsonFormatter"},
        "plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"},
    },
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain" if DEBUG else "json"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "apps": {"level": _log_level},
        "config": {"level": _log_level},
        "django": {"handlers": [], "level": "INFO" if DEBUG else "ERROR"},
        "waitress.queue": {"level": "ERROR"},
    },
}
