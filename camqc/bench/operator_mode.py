"""Whether this bench's window is kept to measuring and printing, and the PIN that frees it."""

import hashlib
import hmac
import json
import secrets
from dataclasses import dataclass, replace
from pathlib import Path

from camqc.errors import InputError
from camqc.files.atomic import write_atomically, write_error
from camqc.places import data_folder

FORMAT = 1
SHORTEST_PIN = 4


@dataclass(frozen=True)
class OperatorMode:
    is_on: bool = False
    salt: bytes = b""
    pin_hash: bytes = b""  # empty where no PIN is set, or its file cannot be read

    @classmethod
    def load(cls) -> "OperatorMode":
        """A file that cannot be read must not free the bench."""
        try:
            stored = json.loads(_path().read_text(encoding="utf-8-sig"))
            if stored["format"] <= FORMAT:
                return cls(
                    stored["on"] is not False, *(bytes.fromhex(stored[key]) for key in ("salt", "scrypt"))
                )
        except (FileNotFoundError, NotADirectoryError):
            return cls()
        except (OSError, ValueError, KeyError, TypeError):
            pass
        return cls(is_on=True)

    def with_pin(self, pin: str, again: str) -> "OperatorMode":
        if len(pin) < SHORTEST_PIN:
            raise InputError(f"Choose a PIN of at least {SHORTEST_PIN} digits or letters.")
        if pin != again:
            raise InputError("The two PINs differ. Type the same one twice.")
        salt = secrets.token_bytes(16)
        return replace(self, salt=salt, pin_hash=_hash(pin, salt))

    def left_with(self, pin: str) -> "OperatorMode":
        if not self.pin_hash:
            raise InputError(
                f"{_path()} is damaged, or was written by a newer camqc. Have an administrator delete it."
            )
        if not hmac.compare_digest(_hash(pin, self.salt), self.pin_hash):
            raise InputError("That is not the PIN. Try again, or ask whoever set it.")
        return replace(self, is_on=False)

    def save(self) -> None:
        stored = {"format": FORMAT, "on": self.is_on, "salt": self.salt.hex(), "scrypt": self.pin_hash.hex()}
        try:
            _path().parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise write_error(_path(), error) from error
        write_atomically(_path(), json.dumps(stored, indent=2) + "\n")


def _path() -> Path:
    return data_folder() / "operator.json"


def _hash(pin: str, salt: bytes) -> bytes:
    return hashlib.scrypt(pin.encode(errors="replace"), salt=salt, n=2**14, r=8, p=1, dklen=32)
