"""The address of the shared PostgreSQL, and where it is set."""

import json
import os
import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from urllib.parse import parse_qsl, quote, unquote, urlencode

from camqc.errors import HistoryError
from camqc.files.atomic import replacing, write_error
from camqc.places import data_folder

FORMAT = 1
VARIABLE = "CAMQC_DATABASE_URL"
EXAMPLE = "postgresql://user@host/database"

# These are compiled at first use, which a bench with no server never pays for.
_SCHEME = r"(?i)postgres(?:ql)?(?:\+\w+)?://"
# The password runs to the last @ that a host follows, so that one with a bare @ / ? or # stays whole.
_AFTER_SCHEME = r"""(?x)(?:(?P<user>[^:/?]*)(?::(?P<password>(?:(?![?&]\w*password=).)*))?@)?
    (?P<host>\[[0-9a-fA-F:.]+\]|[\w.%-]*)(?::(?P<port>\d{1,5}))?
    /(?P<database>[^/?@]+)(?:\?(?P<options>.*))?"""


@dataclass(frozen=True)
class Server:
    user: str
    host: str
    port: int | None
    database: str
    options: tuple[tuple[str, str], ...] = field(default=(), repr=False)  # libpq's, such as sslmode
    password: str = field(default="", repr=False)
    in_keyring: bool = field(default=False, repr=False)  # the password is, and has not been fetched

    @classmethod
    def from_url(cls, url: str) -> "Server":
        url = url.strip()
        scheme = re.match(_SCHEME, url)
        found = scheme and re.fullmatch(_AFTER_SCHEME, url[scheme.end() :])
        if not found:  # the text is not quoted back, since a password may be anywhere in it
            raise HistoryError(f"The database URL cannot be read. Write it like {EXAMPLE}.")
        user, password, host, database = (
            unquote(found[name] or "") for name in ("user", "password", "host", "database")
        )
        options = dict(parse_qsl(found["options"] or ""))
        password = options.pop("password", password)
        port = int(found["port"]) if found["port"] else None
        return cls(user, host.strip("[]"), port, database, tuple(options.items()), password)

    def with_password(self) -> "Server":
        """This may ask the keyring, so it is not for the window's thread."""
        if not self.in_keyring:
            return self
        from camqc.history.password import kept_password

        if (password := kept_password(self.url)) is None:
            raise HistoryError(
                f"The password of {self.name} is in the system's keyring, which is locked or has lost it. "
                f"Unlock it, set the shared database again in History, or set {VARIABLE}."
            )
        return replace(self, password=password, in_keyring=False)

    @property
    def name(self) -> str:
        """For messages."""
        return f'"{self.database}" on {self.host or dict(self.options).get("host", "this computer")}'

    @property
    def address(self) -> str:
        """The same whoever connects, and however."""
        options = dict(self.options)
        return ascii(
            (options.get("host", self.host), str(options.get("port", self.port or 5432)), self.database)
        )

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
    return _stored_server()


def _stored_server() -> Server | None:
    path = _setting_file()
    try:
        stored = json.loads(path.read_text(encoding="utf-8-sig"))
        if stored["format"] > FORMAT:
            raise HistoryError(f"{path} was written by a newer camqc. Update camqc.")
        server = Server.from_url(stored["url"])
        password = stored.get("password") or server.password
        return replace(server, password=password, in_keyring=not password and bool(stored.get("keyring")))
    except (FileNotFoundError, NotADirectoryError):
        return None
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        raise HistoryError(f"{path} cannot be read. Set the shared database again, in History.") from None


def choose_server(server: Server | None) -> None:
    """The password goes to the keyring, or to the file if there is none. Not for the window's thread."""
    from camqc.history.password import forget_password, keep_password

    before = None
    with suppress(HistoryError):
        before = _stored_server()
    if server and server.password and keep_password(server.url, server.password):
        server = replace(server, password="", in_keyring=True)
    _write_setting(server)
    if before and before.in_keyring and before != server:
        forget_password(before.url)


def _write_setting(server: Server | None) -> None:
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
        stored |= {"keyring": True} if server.in_keyring else {}
        temporary.write_text(json.dumps(stored, indent=2) + "\n", encoding="utf-8")


def _setting_file() -> Path:
    return data_folder() / "database.json"
