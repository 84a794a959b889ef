"""A shop's logo as a picture of modest size, whatever its file holds."""

from pathlib import Path
from xml.etree import ElementTree

from PySide6.QtCore import QBuffer, QByteArray, QSize, Qt
from PySide6.QtGui import QImage, QImageReader, QPainter

from camqc.errors import InputError

_MOST_MEGABYTES = 5
_MOST_PIXELS = 25_000_000
_KEPT = QSize(1200, 400)  # about 600 dots an inch, at the size that it is printed
_FIT = Qt.AspectRatioMode.KeepAspectRatio
_SVG, _XLINK = "http://www.w3.org/2000/svg", "http://www.w3.org/1999/xlink"
_EMBEDDED = ("#", "data:image/png;", "data:image/jpeg;", "data:image/jpg;")
_BROKEN = "is not a whole PNG, JPEG or SVG picture. Save it again as one of those."


def load_logo(path: Path) -> QImage:
    """On white, since transparency makes some printers turn the page into dots."""
    try:
        if not path.is_file():
            raise InputError("is missing. Choose it again.")
        if path.stat().st_size > _MOST_MEGABYTES * 1_000_000:
            raise InputError(f"is larger than {_MOST_MEGABYTES} MB. Save a smaller one.")
        content = path.read_bytes()
        return _from_svg(content) if path.suffix.lower() == ".svg" else _from_pixels(content)
    except OSError as error:
        raise InputError(f"The logo {path} cannot be read: {error.strerror}. Choose another.") from error
    except InputError as error:
        raise InputError(f"The logo {path} {error}") from error


def _from_pixels(content: bytes) -> QImage:
    # By its first bytes: Qt would take an SVG under any name, and follow its links.
    if not (kind := {b"\x89P": b"png", b"\xff\xd8": b"jpeg"}.get(content[:2])):
        raise InputError(_BROKEN)
    buffer = QBuffer()
    buffer.setData(content)
    reader = QImageReader(buffer, kind)
    reader.setAutoDetectImageFormat(False)
    reader.setAutoTransform(True)
    if (size := reader.size()).width() * size.height() > _MOST_PIXELS:
        raise InputError(f"has {size.width()} × {size.height()} pixels. Scale it down to 2000 or so across.")
    if (image := reader.read()).isNull():
        raise InputError(_BROKEN)
    if image.size().boundedTo(_KEPT) != image.size():
        image = image.scaled(_fitted(image.size()), mode=Qt.TransformationMode.SmoothTransformation)
    with QPainter(white := _white(image.size())) as painter:
        painter.drawImage(white.rect(), image)
    return white


def _from_svg(content: bytes) -> QImage:
    from PySide6.QtSvg import QSvgRenderer

    try:
        root = _self_contained(ElementTree.fromstring(content))
        root.attrib |= {"xmlns": _SVG, "xmlns:xlink": _XLINK}
        renderer = QSvgRenderer(QByteArray(ElementTree.tostring(root)))
    except (ElementTree.ParseError, LookupError, RecursionError, UnicodeError) as error:
        raise InputError(_BROKEN) from error
    if not renderer.isValid() or renderer.defaultSize().isEmpty():
        raise InputError(_BROKEN)
    with QPainter(white := _white(_fitted(renderer.defaultSize()))) as painter:
        renderer.render(painter)
    return white


def _self_contained(element: ElementTree.Element) -> ElementTree.Element:
    """A copy with SVG's own elements alone. Entities, style sheets and editors' additions stay behind."""
    copy = ElementTree.Element(element.tag.rpartition("}")[2])
    copy.text, copy.tail = element.text, element.tail
    for key, value in element.items():
        if key.rpartition("}")[2] != "href":
            copy.attrib |= {} if key.startswith("{") else {key: value}
        elif value.strip().startswith(_EMBEDDED[copy.tag in ("image", "feImage") :]):
            copy.set("xlink:href", value.strip())
        elif copy.tag != "a":
            raise InputError("links to another file, which camqc does not fetch. Embed that, or use a PNG.")
    own = [each for each in element if each.tag.rpartition("}")[0] in ("", f"{{{_SVG}")]
    copy.extend([_self_contained(each) for each in own])
    return copy


def _fitted(size: QSize) -> QSize:
    return size.scaled(_KEPT, _FIT).expandedTo(QSize(1, 1))


def _white(size: QSize) -> QImage:
    image = QImage(size, QImage.Format.Format_RGB32)
    image.fill("white")
    return image
