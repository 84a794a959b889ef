"""File names made from users' text, which must never leave the folder or upset a file system."""

import re

from camqc.readings.trace import TraceInfo

_LONGEST = 60
_LONGEST_BYTES = 180
_DEVICES = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d|conin\$|conout\$)$")


def safe_name(text: str) -> str:
    """Letters, digits, hyphens and underscores. No dots, so that it can neither climb nor gain a suffix."""
    name = re.sub(r"[^\w-]+", "-", text).strip("-_")
    name = name.encode()[:_LONGEST_BYTES].decode(errors="ignore")
    return f"_{name}" if _DEVICES.match(name) else name or "cam"


def file_stem(info: TraceInfo) -> str:
    """Such as SN-0042_Intake_2026-03-14_093005. The time keeps a second run from replacing the first."""
    subject = info.serial or info.source.rpartition(".")[0] or info.source or info.part
    words = [safe_name(text[:_LONGEST]) for text in (subject, info.lobe) if text]
    when = [f"{info.measured_at:%Y-%m-%d_%H%M%S}"] if info.measured_at else []
    return "_".join([safe_name("_".join(words)), *when])
