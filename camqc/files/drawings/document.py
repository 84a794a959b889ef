"""A DXF file as ezdxf's document, mended where that is safe."""

import io
import logging
import re
from itertools import pairwise
from typing import Any

from ezdxf import recover
from ezdxf.document import Drawing as Document
from ezdxf.filemanagement import dxf_stream_info, read
from ezdxf.lldxf.tagger import binary_tags_loader

from camqc.errors import InputError
from camqc.files.drawing_kind import BINARY_START

LARGEST_BYTES = 25_000_000  # ezdxf reads a few MB a second, into some twenty times the memory
SIMPLIFY = "Save the cam's outline and its bore as a drawing of their own."

_SUBCLASSES = {b"LWPOLYLINE": b"AcDbPolyline", b"SPLINE": b"AcDbSpline", b"ELLIPSE": b"AcDbEllipse"}
_COMMON_CODES = (b"5", b"6", b"8", b"60", b"62", b"67", b"330")
_MENDED = "The file is damaged, and was mended as it was read. Check the outline, or save it again."

logging.getLogger("ezdxf").addHandler(logging.NullHandler())  # or its remarks would reach the terminal


def load(data: bytes, name: str) -> tuple[Any, tuple[str, ...]]:
    """The document, and a note if it had to be mended."""
    if len(data) > LARGEST_BYTES:
        raise InputError(f"{name} is a drawing of over {LARGEST_BYTES // 10**6} MB. {SIMPLIFY}")
    if not data.startswith(BINARY_START):
        data = re.sub(rb"\r*\n|\r", b"\n", data.removeprefix(b"\xef\xbb\xbf")).strip(b"\0\x1a \n") + b"\n"
        # What was lost might be half of the outline, which would then close with a straight line.
        if b"\nENDSEC" not in data[max(data.find(b"\nENTITIES"), 0) :]:
            raise InputError(f"{name} is a drawing that was cut short. Save or copy it again.")
        data = _with_subclasses(_with_version(data))
    try:
        return _strictly(data), ()
    except Exception:  # ezdxf raises many kinds for a damaged file
        try:
            return recover.read(io.BytesIO(data), errors="ignore")[0], (_MENDED,)
        except Exception as error:
            why = " ".join(str(error).split())[:80].rstrip(".") or "it ends too soon"
            raise InputError(
                f"{name} is a damaged DXF drawing ({why}). Save it again from your CAD program."
            ) from error


def _strictly(data: bytes) -> Document:
    if data.startswith(BINARY_START):
        return Document.load(binary_tags_loader(data, errors="ignore"))
    encoding = dxf_stream_info(io.StringIO(data[:200_000].decode(errors="ignore"))).encoding
    return read(io.StringIO(data.decode(encoding, errors="replace")))


def _with_version(data: bytes) -> bytes:
    """In a file that it takes for R12, ezdxf drops the flags of entities that R12 did not have."""
    if not re.search(rb"\n(?:%b) *\n" % b"|".join(_SUBCLASSES), data):
        return data
    version = b"9\n$ACADVER\n1\nAC1015\n"
    if b"$ACADVER" in data:
        return re.sub(rb"\nAC100\d", b"\nAC1015", data, count=1)
    if b"\nHEADER\n" in data:
        return data.replace(b"\nHEADER\n", b"\nHEADER\n" + version, 1)
    return b"0\nSECTION\n2\nHEADER\n%b0\nENDSEC\n" % version + data


def _with_subclasses(data: bytes) -> bytes:
    """Scripts write the newer entities bare, as in R12. CAD programs take them so, and ezdxf does not."""
    bare = [kind for kind, subclass in _SUBCLASSES.items() if kind in data and subclass not in data]
    if not bare:
        return data
    lines = data.split(b"\n")
    starts = [at for at in range(0, len(lines) - 1, 2) if lines[at].strip() == b"0"]
    for first, end in pairwise(starts):
        if (kind := lines[first + 1].strip()) in bare:
            groups: dict[bytes, list[bytes]] = {b"base": [], b"common": [], b"own": []}
            for at in range(first + 2, end, 2):
                code = lines[at].strip()
                group = b"base" if code in (b"5", b"330") else b"common" if code in _COMMON_CODES else b"own"
                groups[group] += lines[at : at + 2] * (code != b"100")
            tags = [*groups[b"base"], b"100\nAcDbEntity", *groups[b"common"], b"100", _SUBCLASSES[kind]]
            lines[first + 1 : end] = [b"\n".join([kind, *tags, *groups[b"own"]])] + [b"\0"] * (
                end - first - 2
            )
    return b"\n".join(line for line in lines if line != b"\0")
