"""The text of a PDF, as another library reads it."""

import re

from pypdf import PdfReader
from pypdf.generic import DecodedStreamObject, NameObject

_PATH_POINT = re.compile(rb"(?m)^[-\d. ]+ [mlc]\n")


def page_texts(path):
    """With single spaces. The plots' points are left out first, since parsing them takes most of the time."""
    texts = []
    for page in PdfReader(path).pages:
        stream = DecodedStreamObject()
        stream.set_data(_PATH_POINT.sub(b"", page["/Contents"].get_data()))
        page[NameObject("/Contents")] = stream
        texts.append(" ".join(page.extract_text().split()))
    return texts
