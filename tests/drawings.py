"""Drawings made with ezdxf, of cams whose motion is known in closed form."""

import cmath
import math

import ezdxf
import numpy as np

from camqc import load_part

FLAT, ROLLER = '[follower]\nkind = "flat"\n', '[follower]\nkind = "roller"\nradius = {}\n'
TANGENT_ROLLER = ROLLER.format(17.5)
ANGLE_DEG = np.arange(0.03, 360, 0.5)
# Base 30, lift 20 in 75°, nose 5 on +x: x, y and bulge.
ARC_CAM = [
    (48.782372, -3.270117, 0.372350),
    (48.782372, 3.270117, 0.150140),
    (7.764571, 28.977775, 1.303225),
    (7.764571, -28.977775, 0.150140),
]
NOSE_AT = 17.5 / (1 - math.cos(math.radians(75)))  # of the tangent cam: base 30, lift 17.5 in 75°
NOSE = 47.5 - NOSE_AT


def xy(point):
    return point.real, point.imag


def new(version="R2010", units=4):
    document = ezdxf.new(version, units=0)
    document.header["$INSUNITS"] = units
    document.linetypes.add("CHAIN", [2.0, 1.25, -0.25, 0.25, -0.25])
    return document


def flanks(space, at=0j, **style):
    for normal in (cmath.rect(1, math.radians(each)) for each in (75, -75)):
        space.add_line(xy(at + 30 * normal), xy(at + NOSE_AT + NOSE * normal), dxfattribs=style)


def tangent_cam(space, at=0j, **style):
    """Out of order, one flank backwards, and the nose an arc that is seen from below."""
    flanks(space, at, **style)
    below = style | {"extrusion": (0, 0, -1)}
    space.add_arc((-at.real - NOSE_AT, at.imag), NOSE, 105, 255, dxfattribs=below)
    space.add_arc(xy(at), 30, 75, 285, dxfattribs=style)


def keyed_bore(space, at=0j):
    side = math.sqrt(10**2 - 3**2)
    space.add_arc(xy(at), 10, math.degrees(math.atan2(side, -3)), math.degrees(math.atan2(side, 3)))
    space.add_polyline2d([xy(at + each) for each in (3 + side * 1j, 3 + 12.8j, -3 + 12.8j, -3 + side * 1j)])


def sheet_round(space, at):
    """What a drawing office adds, about a cam whose shaft is `at`."""
    keyed_bore(space, at)
    space.add_circle(xy(at + 22), 2.5)
    for reach in (55, 55j):
        space.add_line(xy(at - reach), xy(at + reach), dxfattribs={"linetype": "CHAIN"})
    space.add_circle(xy(at), 30)
    space.add_circle(xy(at), 47.5, dxfattribs={"linetype": "CHAIN"})
    space.add_linear_dim(xy(at - 45j), xy(at - 30), xy(at + 47.5), override={"dimlfac": 1}).render()
    space.add_hatch().paths.add_polyline_path(
        [xy(at + each) for each in (70 - 30j, 82 - 30j, 82 + 30j, 70 + 30j)]
    )
    for corner, size in (
        (0, 297 + 210j),
        (10 + 10j, 277 + 190j),
        (187 + 10j, 100 + 30j),
        (at + 70 - 30j, 12 + 60j),
    ):
        corners = [corner + each for each in (0, size.real, size, size.imag * 1j)]
        for start, end in zip(corners, corners[1:] + corners[:1], strict=True):
            space.add_line(xy(start), xy(end))
    space.add_line((187, 25), (287, 25))
    for radius in (2, 4):  # the symbol of its projection
        space.add_circle((275, 18), radius)
    space.add_text("Tangent cam").set_placement((190, 30))


def tangent_lift(angle_deg, roller=17.5):
    """Of a radial roller, with the nose at 0°."""
    x = np.radians(np.abs((np.asarray(angle_deg) + 180) % 360 - 180))
    on_flank = math.radians(75) - x
    flank_ends = math.atan(NOSE_AT * math.sin(math.radians(75)) / (30 + roller))
    nose = NOSE_AT * np.cos(x) + np.sqrt(np.abs((NOSE + roller) ** 2 - (NOSE_AT * np.sin(x)) ** 2))
    flank = (30 + roller) / np.cos(np.maximum(on_flank, 0))
    return np.where(on_flank > flank_ends, nose, flank) - 30 - roller


def part_of(document, folder, keys="", head="", follower=TANGENT_ROLLER, **saving):
    if document is not None:
        document.saveas(folder / "cam.dxf", **saving)
    (folder / "cam.toml").write_text(
        f'{head}\n{follower}\n[master]\nfile = "cam.dxf"\n{keys}\n', encoding="utf-8"
    )
    return load_part(folder / "cam.toml")


def chords(points, digits=12, **more):
    document = new(**more)
    document.modelspace().add_lwpolyline([xy(each) for each in np.round(points, digits)], close=True)
    return document


def lopsided(count=180):
    """A knife edge rises on it by 4 - 4 cos t + sin 2t, from 26 mm, as it turns anticlockwise."""
    turned = np.linspace(0, 2 * np.pi, count, endpoint=False)
    return (30 - 4 * np.cos(turned) + np.sin(2 * turned)) * np.exp(-1j * turned)
