"""The settings of a process, from its environment variables, with a clear word on a bad one."""

import atexit
import gc
import os
import re
import secrets
from contextlib import suppress
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import Any
from urllib.parse import SplitResult, unquote, urlsplit
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import environ
from django.core.exceptions import ImproperlyConfigured

SMTP_PORTS = {"smtp": 25, "smtp+tls": 587, "smtps": 465}
PRIVATE_FOLDERS = ("files", "queue", "run", "sessions")


def env() -> environ.Env:
    """Return the environment's variables. A blank one, as Compose passes on, counts as unset."""
    variables = environ.Env()
    variables.ENVIRON = {name: text.strip() for name, text in os.environ.items() if text.strip()}
    return variables


def home() -> Path:
    return folder("WINDSITE_HOME", default=Path("~/.windsite"))


def folder(name: str, default: Path) -> Path:
    return Path(env().str(name, default=str(default))).expanduser().resolve()


def prepare_home(home: Path) -> str:
    """Make the home, and return the secret key kept there.

    A home that was made beforehand keeps its mode, since others may need to reach its inbox.
    Everything else in it is its owner's alone.
    """
    try:
        home.mkdir(mode=0o700, parents=True, exist_ok=True)
        for name in PRIVATE_FOLDERS:
            (home / name).mkdir(mode=0o700, exist_ok=True)
        key = _secret_key(home / "secret_key")
        keep_private(home)
    except OSError as error:
        raise ImproperlyConfigured(
            f"{home} cannot be used: {error.strerror}. "
            "Set WINDSITE_HOME to a folder that you can write to."
        ) from error
    return key


def keep_private(home: Path) -> None:
    names = (*PRIVATE_FOLDERS, "cache", "secret_key")
    for path in (*(home / name for name in names), *home.glob("windsite.sqlite3*")):
        with suppress(FileNotFoundError, PermissionError):  # another owner chose its mode
            if (mode := path.stat().st_mode) & 0o077:
                path.chmod(mode & ~0o077)


def _secret_key(path: Path) -> str:
    """Processes that start together must end up with the same key, and only one link succeeds."""
    if path.exists() and not path.read_text().strip():
        path.unlink(missing_ok=True)
    if not path.exists():
        with NamedTemporaryFile("w", dir=path.parent) as draft, suppress(FileExistsError):
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            os.link(draft.name, path)
    return path.read_text().strip()


def address(name: str, schemes: list[str], example: str) -> SplitResult | None:
    """The URL in a variable. The error never repeats it, since it may hold a password."""
    if not (text := env().str(name, default="")):
        return None
    _refuse_unescaped(name, text)
    try:
        url = urlsplit(text)
        if url.scheme in schemes and url.hostname and url.port != 0:
            return url
    except ValueError:
        pass
    raise ImproperlyConfigured(f"{name} is not understood. Write it like {example}")


def _refuse_unescaped(name: str, text: str) -> None:
    """Such a sign ends the password, and what stands before it is taken for the host."""
    if re.search(r"[#/?\[\]]", text.partition("://")[2].rpartition("@")[0]):
        raise ImproperlyConfigured(
            f"The user or password in {name} has a sign that must be escaped. Write # as %23, "
            "/ as %2F, ? as %3F, $ as %24, % as %25, and [ and ] as %5B and %5D."
        )


def public_address() -> SplitResult | None:
    example = "https://wind.example.org"
    url = address("WINDSITE_URL", ["http", "https"], example)
    if url and url.path.strip("/"):
        raise ImproperlyConfigured(f"WINDSITE_URL cannot have a path. Write it like {example}")
    return url


def tile_server() -> tuple[str, str]:
    """Return the address of the map's tiles and their attribution, which are empty if unset."""
    example = "https://tiles.example.org/{z}/{x}/{y}.png"
    if not address("WINDSITE_TILE_URL", ["http", "https"], example):
        return "", ""
    url = env().str("WINDSITE_TILE_URL")
    places = set(re.findall(r"\{-?(.*?)\}", url))
    if not {*"zxy"} <= places <= {*"zxysr"}:
        raise ImproperlyConfigured(f"WINDSITE_TILE_URL is not understood. Write it like {example}")
    return url, env().str("WINDSITE_TILE_ATTRIBUTION", default="")


def allowed_hosts() -> list[str]:
    """The names by which other machines reach the site."""
    hosts = env().str("WINDSITE_HOSTS", default="").replace(",", " ").split()
    if (url := public_address()) and url.hostname:
        hosts.append(bracketed(url.hostname))
    return hosts


def bracketed(host: str) -> str:
    return f"[{host}]" if ":" in host else host


def whole_number(name: str, default: int) -> int:
    text = env().str(name, default=str(default))
    if not (text.isdecimal() and 1 <= int(text) <= 9999):
        raise ImproperlyConfigured(f"{name} is {text!r}. Give a whole number from 1 to 9999.")
    return int(text)


def time_zone() -> str:
    name = env().str("WINDSITE_TIMEZONE", default="Asia/Tehran")
    try:
        ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError) as error:
        raise ImproperlyConfigured(
            f"WINDSITE_TIMEZONE is {name!r}, which is no time zone. Write it like Asia/Tehran"
        ) from error
    return name


def database(home: Path) -> dict[str, Any]:
    if not (url := env().str("DATABASE_URL", default="")):
        return {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": home / "windsite.sqlite3",
            "OPTIONS": {
                "init_command": (
                    "PRAGMA journal_mode=WAL; PRAGMA synchronous=NORMAL; "
                    "PRAGMA journal_size_limit=16000000"  # or the log keeps a large load's size
                ),
                # Writers queue for the lock at the start, where waiting cannot deadlock.
                "transaction_mode": "IMMEDIATE",
                "timeout": 120,
            },
        }
    try:
        config = environ.Env.db_url_config(url)
    except (ValueError, ImproperlyConfigured):
        config = {}
    if config.get("ENGINE") != "django.db.backends.postgresql" or not config.get("NAME"):
        raise ImproperlyConfigured(
            "DATABASE_URL is not understood. Write it like postgresql://user:password@host/name, "
            "with special characters percent-encoded, or unset it to use SQLite."
        )
    # A server that has gone quiet is noticed within a minute, not after hours.
    patience = {"connect_timeout": 10, "keepalives_idle": 30, "keepalives_interval": 5}
    return config | {"OPTIONS": patience | config.get("OPTIONS", {})}


def mail_server() -> tuple[str, int, str, str, str]:
    """Host, port, scheme, user and password. The host is empty where there is no server.

    django-environ is not used here, because it takes smtps:// for STARTTLS.
    """
    url = address("WINDSITE_SMTP_URL", [*SMTP_PORTS], "smtp+tls://user:password@mail.example.org")
    if url is None:
        return "", SMTP_PORTS["smtp"], "smtp", "", ""
    user, password = unquote(url.username or ""), unquote(url.password or "")
    return url.hostname or "", url.port or SMTP_PORTS[url.scheme], url.scheme, user, password


def tune() -> None:
    """Call it before NumPy is imported."""
    # The matrices are small, so more threads would only spin, on cores that other processes need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports and charts make objects by the million, and Python looks for cycles after every 700.
    gc.set_threshold(100_000, 10, 10)
    atexit.register(gc.freeze)  # nor need it search them all once more as it ends
