"""Bytes and text from a user's file, whichever program saved it."""

import codecs
import locale
import re
import stat
from pathlib import Path

from camqc.errors import InputError

LARGEST_BYTES = 200_000_000

_WESTERN = "cp1252"
# UTF-32 comes first because its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# A legacy file does not name its code page, but words that a cam table is likely to hold give it away.
_TELLTALES = {
    "cp1251": ("Угол", "угол", "УГОЛ", "мм", "Кулач", "кулач"),
    "cp932": ("角度", "リフト", "カム", "°"),
    "gbk": ("角度", "转角", "升程", "凸轮", "°"),
    "cp949": ("각도", "리프트", "°"),
    "cp1250": ("Kąt", "Krzywka", "Vačka"),
    "cp850": ("[°]", "(°)", "[µm]", "(µm)"),
    "mac_roman": ("[°]", "(°)"),
}


def read_bytes(path: Path | str) -> bytes:
    path = Path(path)
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError(f"{path} is a folder. Give the name of a file.")
        if status.st_size <= LARGEST_BYTES:
            with path.open("rb") as file:
                # A pipe or a device has no size, and may never end.
                data = file.read() if stat.S_ISREG(status.st_mode) else file.read(LARGEST_BYTES + 1)
            if len(data) <= LARGEST_BYTES:
                return data
    except (FileNotFoundError, NotADirectoryError) as error:
        raise InputError(f"There is no file {path}. Check the name and the folder.") from error
    except PermissionError as error:
        raise InputError(
            f"Cannot read {path}: not allowed. Close it in other programs, or check its permissions."
        ) from error
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}. Check the name.") from error
    raise InputError(f"{path} is over {LARGEST_BYTES // 10**6} MB. Check that it is the right file.")


def read_text(path: Path | str) -> str:
    """The file's text, without a byte-order mark and with every line end as a line feed."""
    data = read_bytes(path)
    text = decode(data, str(path))
    # A table's numbers survive a wrong code page. A name that will be printed on reports does not.
    if _encoding(data) == _WESTERN and (garbled := re.search(r"[^\x00-\x7f]{4}", text)):
        line = text.count("\n", 0, garbled.start()) + 1
        raise InputError(f"{path}, line {line}: the text is in an unknown code page. Save the file as UTF-8.")
    return text


def decode(data: bytes, source: str) -> str:
    text = data.decode(_encoding(data), errors="replace")
    text = text.rstrip("\0\x1a")  # left by a power cut, and by DOS
    if text.count("\0") > 1 + len(text) // 1000:
        raise InputError(f"{source} is not a text file. Check that it is the right file.")
    return with_line_feeds(text.lstrip("\ufeff"))


def with_line_feeds(text: str) -> str:
    # CR CR LF is what a program writes when it and Windows each add a CR.
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _encoding(data: bytes) -> str:
    if wide := _wide_encoding(data):
        return wide
    if not (data.isascii() or data.startswith(codecs.BOM_UTF8)):
        try:
            data.decode()
        except UnicodeDecodeError:
            return _code_page(data)
    return "utf-8"


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:2000:2], data[1:2000:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 20:
            return encoding
    return None


def _code_page(data: bytes) -> str:
    start = data[:20_000]
    as_utf8 = start.decode(errors="replace")
    if as_utf8.count("\ufffd") == 1 and sum(each > "\x7f" for each in as_utf8) > 1:
        return "utf-8"  # with a stray byte
    for encoding, words in _TELLTALES.items():
        if any(word.encode(encoding) in start for word in words):
            return encoding
    own = locale.getencoding()
    return own if own.startswith("cp") and own != "cp65001" else _WESTERN
