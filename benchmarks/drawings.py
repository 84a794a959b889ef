"""How far the curve that is fitted through a drawing's chords lies from the cam that they were taken from."""

import tempfile
from pathlib import Path

import ezdxf
import numpy as np

from camqc.bundled import resource
from camqc.files.part_file import load_cam
from camqc.kinematics.ride import Ride

_CAMS = ("cycloidal", "convex-arc")
_ANGLE_DEG = np.arange(0.013, 360, 0.1)


def worst_error_um(name: str, chords: int, decimals: int, folder: Path) -> float:
    true = load_cam(resource("parts", f"{name}.toml"))
    points = (true.contour or true.outline(72_000)).point_mm
    points = np.append(points, points[0])
    along = np.append(0, np.cumsum(np.abs(np.diff(points))))
    vertices = np.interp((np.arange(chords) + 0.37) * along[-1] / chords, along, points).round(decimals)
    document = ezdxf.new(units=4)
    document.modelspace().add_lwpolyline([(each.real, each.imag) for each in vertices], close=True)
    document.saveas(folder / "cam.dxf")
    (folder / "cam.toml").write_text('[master]\nfile = "cam.dxf"\nzero = 90\n', encoding="utf-8")
    ride = Ride(load_cam(folder / "cam.toml").contour, true.base_radius_mm, true.follower)
    return 1000 * float(np.abs(ride(_ANGLE_DEG).lift - true.motion(_ANGLE_DEG).lift).max())


def main() -> None:
    print("| Chords | Decimals, mm |", " | ".join(f"`{name}.toml`" for name in _CAMS), "|\n|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        for chords, decimals in ((72, 4), (360, 2), (360, 3), (1000, 4)):
            errors = (f"{worst_error_um(name, chords, decimals, Path(folder)):.1f} µm" for name in _CAMS)
            print(f"| {chords} | {decimals} |", " | ".join(errors), "|")


if __name__ == "__main__":
    main()
