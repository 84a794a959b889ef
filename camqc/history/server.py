"""The address of the shared PostgreSQL, and where it is set."""

import json
import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import parse_qsl, quote, unquote, urlencode

from camqc.errors import HistoryError
from camqc.files.atomic import replacing, write_error
from camqc.places import data_folder

FORMAT = 1
VARIABLE = "CAMQC_DATABASE_URL"
EXAMPLE = "postgresql://user@host/database"

_SCHEME = re.compile(r"postgres(?:ql)?(?:\+\w+)?://", re.IGNORECASE)
# The password runs to the last @ that a host follows, so that one with a bare @ / ? or # stays whole.
_AFTER_SCHEME = re.compile(
    r"""(?:(?P<user>[^:/?]*)(?::(?P<password>(?:(?![?&]\w*password=).)*))?@)?
    (?P<host>\[[0-9a-fA-F:.]+\]|[\w.%-]*)(?::(?P<port>\d{1,5}))?
    /(?P<database>[^/?@]+)(?:\?(?P<options>.*))?""",
    re.VERBOSE,
)


@dataclass(frozen=True)
class Server:
    user: str
    host: str
    port: int | None
    database: str
    options: tuple[tuple[str, str], ...] = field(default=(), repr=False)  # libpq's, such as sslmode
    password: str = field(default="", repr=False)

    @classmethod
    def from_url(cls, url: str) -> "Server":
        url = url.strip()
        scheme = _SCHEME.match(url)
        found = scheme and _AFTER_SCHEME.fullmatch(url, scheme.end())
        if not found:  # the text is not quoted back, since a password may be anywhere in it
            raise HistoryError(f"The database URL cannot be read. Write it like {EXAMPLE}.")
        user, password, host, database = (
            unquote(found[name] or "") for name in ("user", "password", "host", "database")
        )
        options = dict(parse_qsl(found["options"] or ""))
        password = options.pop("password", password)
        port = int(found["port"]) if found["port"] else None
        return cls(user, host.strip("[]"), port, database, tuple(options.items()), password)

    @property
    def name(self) -> str:
        """For messages."""
        return f'"{self.database}" on {self.host or dict(self.options).get("host", "this computer")}'

    @property
    def url(self) -> str:
        """Without the password."""
        user = f"{quote(self.user, safe='')}@" if self.user else ""
        host = f"[{self.host}]" if ":" in self.host else quote(self.host, safe="")
        port = f":{self.port}" if self.port else ""
        options = f"?{urlencode(self.options, safe='/')}" if self.options else ""
        return f"postgresql://{user}{host}{port}/{quote(self.database, safe='')}{options}"


def chosen_server() -> Server | None:
    """From the environment, or else as set in the window. None keeps history on this bench alone."""
    if url := os.environ.get(VARIABLE, "").strip():
        try:
            return Server.from_url(url)
        except HistoryError as error:
            raise HistoryError(f"{VARIABLE}: {error}") from None
    path = _setting_file()
    try:
        stored = json.loads(path.read_text(encoding="utf-8-sig"))
        if stored["format"] > FORMAT:
            raise HistoryError(f"{path} was written by a newer camqc. Update camqc.")
        server = Server.from_url(stored["url"])
        return Server(**vars(server) | {"password": stored.get("password") or server.password})
    except (FileNotFoundError, NotADirectoryError):
        return None
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        raise HistoryError(f"{path} cannot be read. Set the shared database again, in History.") from None


def choose_server(server: Server | None) -> None:
    path = _setting_file()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if server is None:
            path.unlink(missing_ok=True)
            return
        if path.exists():
            path.chmod(0o600)  # or its mode would pass to the new file
    except OSError as error:
        raise write_error(path, error) from error
    with replacing(path) as temporary:
        temporary.chmod(0o600)
        stored = {"format": FORMAT, "url": server.url, "password": server.password}
        temporary.write_text(json.dumps(stored, indent=2) + "\n", encoding="utf-8")


def _setting_file() -> Path:
    return data_folder() / "database.json"
