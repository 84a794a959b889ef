"""The shop's name, address, logo and size of paper, which the window and the commands put on every PDF."""

import json
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import StrEnum
from pathlib import Path

from camqc.errors import InputError
from camqc.files.atomic import write_atomically, write_error
from camqc.places import data_folder

FORMAT = 1
MOST_ADDRESS_LINES = 4

_COPY = "shop-logo"


class Paper(StrEnum):
    A4 = "a4"
    LETTER = "letter"

    @property
    def size_points(self) -> tuple[float, float]:
        return (595.0, 842.0) if self is Paper.A4 else (612.0, 792.0)


@dataclass(frozen=True)
class Shop:
    name: str = ""
    address: tuple[str, ...] = ()
    paper: Paper | None = None  # None follows this computer's region
    logo: Path | None = None

    def __post_init__(self) -> None:
        if len(self.address) > MOST_ADDRESS_LINES:
            raise InputError(f"The address has room for {MOST_ADDRESS_LINES} lines. Join some.")


def shop_path() -> Path:
    return data_folder() / "shop.json"


def load_shop() -> Shop:
    path = shop_path()
    try:
        stored = json.loads(path.read_text(encoding="utf-8-sig"))
        if stored["format"] <= FORMAT:
            name, address, paper, logo = (stored.get(key) for key in ("name", "address", "paper", "logo"))
            lines = address.splitlines() if isinstance(address, str) else address or ()
            return Shop(
                (name or "").strip(),
                tuple(line.strip() for line in lines),
                Paper(paper.lower()) if paper else None,
                path.parent / logo if logo else None,
            )
    except (FileNotFoundError, NotADirectoryError):
        return Shop()
    except (OSError, ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError(
            f"{path} cannot be read ({error}). Set it again under Shop and paper, in the window's menu."
        ) from error
    raise InputError(f"{path} was written by a newer camqc. Update camqc, or delete that file.")


def save_shop(shop: Shop) -> None:
    """The logo is copied beside the file, so that its original may be moved."""
    path = shop_path()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise write_error(path, error) from error
    if shop.logo:
        try:
            content = shop.logo.read_bytes()
        except OSError as error:
            raise InputError(
                f"Cannot read the logo {shop.logo}: {error.strerror}. Choose another."
            ) from error
        write_atomically(copy := path.with_name(_COPY + shop.logo.suffix.lower()), content)
        shop = replace(shop, logo=copy)
    stored = {"format": FORMAT, "name": shop.name, "address": shop.address, "paper": shop.paper}
    write_atomically(path, json.dumps(stored | {"logo": shop.logo and shop.logo.name}, indent=2) + "\n")
    for earlier in {*path.parent.glob(f"{_COPY}*")} - {shop.logo}:
        with suppress(OSError):
            earlier.unlink()
