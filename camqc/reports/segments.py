"""An identification as a table and as JSON."""

from typing import Any

from camqc.analysis.identify import FoundSegment, Identification
from camqc.units import DisplayUnits, Quantity


def segment_table(identification: Identification, units: DisplayUnits) -> list[tuple[str, ...]]:
    """A heading, then a row for each segment."""

    def length(mm: float) -> str:
        return units.number(mm, Quantity.LENGTH)

    def row(found: FoundSegment) -> tuple[str, ...]:
        segment = found.segment
        return (
            segment.kind,
            f"{round(found.start_deg, 1) % 360:.1f}°",
            f"{segment.span_deg:g}°",
            length(segment.lift_mm) if segment.law else "",
            segment.law,
            length(found.rms_mm),
            "yes" if found.fits else "no",
            "".join(f"{fit.law} ({length(fit.rms_mm)})" for fit in found.ranking[1:2]),
        )

    heading = ("Segment", "Start", "Span", f"Lift, {units.length}", "Law", "RMS miss", "Fits", "Next best")
    return [heading, *map(row, identification.segments)]


def identification_json(identification: Identification) -> dict[str, Any]:
    """For JSON: always mm and cam degrees."""
    return {
        "fits": identification.fits,
        "summary": identification.summary,
        "noise_mm": identification.noise_mm,
        "segments": [
            {
                "kind": found.segment.kind,
                "law": found.segment.law or None,
                "start_deg": found.start_deg,
                "span_deg": found.segment.span_deg,
                "lift_mm": found.segment.lift_mm,
                "rms_mm": found.rms_mm,
                "fits": found.fits,
                "ranking": [
                    {"law": fit.law, "span_deg": fit.span_deg, "rms_mm": fit.rms_mm, "close": fit.close}
                    for fit in found.ranking
                ],
            }
            for found in identification.segments
        ],
    }
