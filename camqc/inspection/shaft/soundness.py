"""Whether a turn can speak for the rest of its shaft."""

from camqc.inspection.result import Inspection

# These are about the part's limits or the lobe's form, and cast no doubt on the readings.
_HARMLESS = ("no_limits", "no_limit_on_error", "empty_zone", "waviness_filtered")


def is_sound(inspection: Inspection) -> bool:
    return not any(each.blocks_pass and each.code not in _HARMLESS for each in inspection.findings)
