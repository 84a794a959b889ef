"""Output that survives a legacy code page, which is what Windows gives a redirected stream."""

import codecs
import io
import sys

_SPELLED = {
    "°": " deg", "±": "+/-", "µ": "u", "²": "^2", "³": "^3", "σ": "sigma", "ω": "omega", "·": "*",
    "×": "x", "−": "-", "–": "-", "≤": "<=", "≥": ">=", "…": "...", "′": "'", "″": "''", "‴": "'''",
}  # fmt: skip


def spell_out_missing_symbols() -> None:
    codecs.register_error("camqc.spell", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="camqc.spell")


def _spell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    missing = error.object[error.start : error.end]
    return "".join(_SPELLED.get(each) or ascii(each)[1:-1] for each in missing), error.end
