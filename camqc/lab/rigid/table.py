"""A body's rates and poles as rows, for export and for reading."""

import numpy as np

from camqc.lab.rigid.body import ORDERS
from camqc.lab.rigid.subject import BodyStudy
from camqc.lab.tables import Rows, column_rows, heading
from camqc.lab.wording import to_scale, typical


def body_rows(study: BodyStudy) -> Rows:
    body, unit = study.first, study.unit
    columns = {"time_s": body.time_s, "landmarks_seen": body.seen.sum(axis=1), "angle_rad": body.pose.angle}
    for order, name in enumerate(ORDERS):
        columns[heading(f"angular_{name}", "rad", order + 1)] = body.angular[order]
    places = dict(zip(["centre", *(f"{name}_pole" for name in ORDERS[1:])], body.poles, strict=True))
    places["moving_centrode"] = body.moving_centrode
    if study.relative is not None:
        places["relative_centre"] = study.relative
    for name, place in places.items():
        columns |= {heading(f"{name}_x", unit): place.real, heading(f"{name}_y", unit): place.imag}
    per_unit = unit and f"per_{unit}"
    columns[heading("fixed_curvature", per_unit)] = body.fixed_curvature
    columns[heading("moving_curvature", per_unit)] = body.moving_curvature
    return column_rows(columns)


def body_figures(study: BodyStudy, sample: int) -> list[list[str]]:
    """One sample's rates and poles, under headings."""
    body, time_s = study.first, study.first.time_s

    def place(point: complex, known: bool) -> list[str]:
        far = 10 * body.pose.size
        return (
            ["∞", "∞"]
            if known and np.isnan(point)
            else [to_scale(each, far) for each in (point.real, point.imag)]
        )

    rows = [
        [
            f"{to_scale(time_s[sample], time_s[-1])} s",
            "Angular\nrad/sⁿ",
            *(f"Pole {axis}\n{study.unit}" for axis in "xy"),
        ]
    ]
    for name, rates, poles in zip(
        ("Velocity", "Accel.", "Jerk", "Snap"), body.angular, body.poles, strict=True
    ):
        rows.append(
            [name, to_scale(rates[sample], typical(rates)), *place(poles[sample], np.isfinite(rates[sample]))]
        )
    if study.second and study.relative is not None:
        turning = body.angular[0] - study.second.angular[0]
        here = place(study.relative[sample], np.isfinite(turning[sample]))
        rows.append(["Relative", to_scale(turning[sample], typical(turning)), *here])
    return rows


def curvature_figures(study: BodyStudy, sample: int) -> list[list[str]]:
    body, unit = study.first, study.unit or "unit"
    rows = [["Centrode", f"Curvature\n1/{unit}", f"Radius\n{unit}"]]
    for name, values in (("Fixed", body.fixed_curvature), ("Moving", body.moving_curvature)):
        here = float(values[sample])
        radius = to_scale(1 / abs(here), 10 * body.pose.size) if here else "∞"
        rows.append([name, to_scale(here, 10 * typical(values)), radius])
    return rows
