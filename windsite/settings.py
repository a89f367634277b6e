"""Settings, from the environment. docs/running.md lists the variables."""

from datetime import timedelta
from importlib.metadata import distribution
from pathlib import Path

import django_stubs_ext

from windsite import environment

# Lets annotations such as ModelAdmin[Station] be evaluated.
django_stubs_ext.monkeypatch()

env = environment.env()
PACKAGE_DIR = Path(__file__).resolve().parent
WINDSITE_HOME = environment.home()
WINDSITE_DEMO = env.bool("WINDSITE_DEMO", default=False)
WINDSITE_DEFAULT_TIMEZONE = environment.time_zone()
WINDSITE_SILENT_DAYS = environment.whole_number("WINDSITE_SILENT_DAYS", default=7)
_url = environment.public_address()
WINDSITE_URL = f"{_url.scheme}://{_url.netloc}" if _url else ""
WINDSITE_TILE_URL, WINDSITE_TILE_ATTRIBUTION = environment.tile_server()
WINDSITE_FEED_URLS = {
    archive: url
    for archive in ("ghcnh", "meteostat", "mesonet")
    if (url := env.str(f"WINDSITE_{archive.upper()}_URL", default=""))
}

INSTALLED_APPS = [
    "windsite",
    "stations",
    "analysis",
    "reports",
    # The routes load the admin pages, so that commands start without them.
    "django.contrib.admin.apps.SimpleAdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "axes",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "windsite.operations.try_again.TryAgainMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "windsite.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        # A wheel carries the checkout's templates inside the package.
        "DIRS": [
            PACKAGE_DIR / "templates"
            if (PACKAGE_DIR / "templates").is_dir()
            else PACKAGE_DIR.parent / "templates"
        ],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]

# Access

SECRET_KEY = environment.prepare_home(WINDSITE_HOME)
DEBUG = False
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *environment.allowed_hosts()]
CSRF_TRUSTED_ORIGINS = [WINDSITE_URL] if WINDSITE_URL else []
if WINDSITE_URL.startswith("https:"):
    # Windsite speaks plain HTTP, so an https address means that a proxy stands in front.
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = ["^health/?$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
if WINDSITE_DEMO:
    # Cookies ignore ports, and the demo must not log anyone out of the real site.
    SESSION_COOKIE_NAME = "demo_sessionid"

# Not in the database, so that a login need not wait for its one writer.
SESSION_ENGINE = "django.contrib.sessions.backends.file"
SESSION_FILE_PATH = WINDSITE_HOME / "sessions"
LOGIN_URL = LOGOUT_REDIRECT_URL = "login"
LOGIN_REDIRECT_URL = "/"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
# The pair, so that one person's slips lock out neither a whole office nor a colleague.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_CLIENT_IP_CALLABLE = "windsite.accounts.logins.client_address"
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_HANDLER = "windsite.accounts.logins.Handler"
AXES_ENABLE_ADMIN = False  # the operations page shows and lifts locks
AXES_DISABLE_ACCESS_LOG = True
AXES_LOCKOUT_TEMPLATE = "registration/locked_out.html"

# Storage

DATABASES = {"default": environment.database(WINDSITE_HOME)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
CACHES = {
    "default": {
        "BACKEND": "windsite.core.cache.Cache",
        "LOCATION": environment.folder("WINDSITE_CACHE", default=WINDSITE_HOME / "cache"),
        "OPTIONS": {
            "size_limit": environment.whole_number("WINDSITE_CACHE_MB", default=500) * 10**6
        },
    },
    "shared": {"BACKEND": "windsite.core.cache.Cache", "LOCATION": WINDSITE_HOME / "run/shared"},
    # For `{% cache %}`. A fragment's key is all that it shows, so it is never out of date.
    "template_fragments": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"},
}
MEDIA_ROOT = WINDSITE_HOME / "files"
STATIC_URL = "/static/"
# The OpenAPI page's scripts. As an installed app, django-ninja would slow every command's start.
STATICFILES_DIRS = [Path(str(distribution("django-ninja").locate_file("ninja/static")))]
WHITENOISE_USE_FINDERS = True
# A month's grid of readings is one form, and so is a day's files from every station.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000
DATA_UPLOAD_MAX_NUMBER_FILES = 500
DATA_UPLOAD_MAX_MEMORY_SIZE = 10 * 2**20

# Language, mail and logs

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("fa", "فارسی")]
LOCALE_PATHS = [PACKAGE_DIR / "locale"]
TIME_ZONE = "UTC"
USE_TZ = True

EMAIL_HOST, EMAIL_PORT, _scheme, EMAIL_HOST_USER, EMAIL_HOST_PASSWORD = environment.mail_server()
EMAIL_USE_TLS = _scheme == "smtp+tls"
EMAIL_USE_SSL = _scheme == "smtps"
EMAIL_TIMEOUT = 60
DEFAULT_FROM_EMAIL = env.str("WINDSITE_MAIL_FROM", default="windsite@localhost")

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"line": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "line"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        "django.request": {"level": "ERROR"},
        # A message that outlives its use is dropped, and that is no news.
        "celery.worker.request": {"level": "ERROR"},
    },
}

# Background work

WINDSITE_CELERY_APP = "windsite.celery.app"
if environment.address("REDIS_URL", ["redis", "rediss"], "redis://host:6379/0"):
    CELERY_BROKER_URL = env.str("REDIS_URL")
    # A page or a command gives up on a silent Redis at once.
    CELERY_BROKER_TRANSPORT_OPTIONS = {"socket_connect_timeout": 1, "socket_timeout": 2}
    CELERY_WORKER_PREFETCH_MULTIPLIER = 1
else:
    CELERY_BROKER_URL = "folder://home"
    CELERY_BROKER_TRANSPORT = "windsite.broker:Transport"
    CELERY_WORKER_DISABLE_RATE_LIMITS = True
    CELERY_WORKER_PREFETCH_MULTIPLIER = 0  # with a limit, a polling worker pauses between tasks
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_DEFAULT_QUEUE = "windsite"
CELERY_TASK_IGNORE_RESULT = True
CELERY_TASK_TIME_LIMIT = 6 * 3600
CELERY_WORKER_CONCURRENCY = 2  # so that one long job holds nothing up
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_REDIRECT_STDOUTS = False
# Drawing and rendering leave a process larger, so it is replaced once it has grown.
CELERY_WORKER_MAX_MEMORY_PER_CHILD = 500 * 1024  # KiB
CELERY_WORKER_MAX_TASKS_PER_CHILD = 200
CELERY_BEAT_SCHEDULER = "windsite.operations.scheduler:InProcessScheduler"
