"""How a shaft moves under the gauge, from the readings of its two datum journals."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from camqc.inspection.budget.one_rig import RUNOUT
from camqc.inspection.budget.source import SIGMA_PER_BOUND
from camqc.inspection.evaluate import Examined
from camqc.inspection.setting import Axis
from camqc.inspection.shaft.soundness import is_sound
from camqc.kinematics.motion import ComplexArray, FloatArray
from camqc.parts.shaft import Shaft
from camqc.readings.trace import TraceInfo

V_ORDERS = np.arange(2.0, 13.0)  # higher ones are slight on a ground journal, and bridged by the block

_LEAST_SHOWN = 0.3  # of an order, by a dial on a journal in its V; less would mostly magnify noise
_GUESSED_MM = 0.06  # bound on a wave that is not known, at order 1; it falls with the square of the order
_UNKNOWN_PLACE_SIGMA = 0.4  # of the span between the datums; a lobe may overhang them


def v_block_gains(order: FloatArray, included_deg: float) -> tuple[FloatArray, ComplexArray]:
    """How far a mm of each order of a journal's form lifts it in a V, and moves it sideways."""
    half = math.radians(included_deg) / 2
    contact = order * (math.pi / 2 + half)
    return np.cos(contact) / math.sin(half), -1j * np.sin(contact) / math.cos(half)


def unseen_orders(included_deg: float) -> list[int]:
    """Those that a dial on top of a journal in such a V all but misses."""
    return [
        int(each) for each in V_ORDERS[np.abs(1 + v_block_gains(V_ORDERS, included_deg)[0]) < _LEAST_SHOWN]
    ]


class _Waves(NamedTuple):
    """Of one journal, in the shaft's own angle."""

    wave_mm: ComplexArray
    variance: FloatArray


@dataclass(frozen=True, eq=False)
class DatumAxis:
    shaft: Shaft
    order: FloatArray
    towards: ComplexArray
    sideways: ComplexArray
    ends: tuple[_Waves, _Waves] | None  # None where a datum journal has no sound readings

    @classmethod
    def of(cls, shaft: Shaft, journals: Mapping[str, Examined]) -> "DatumAxis":
        """`journals` are the datum journals, as far as they were measured, each held against a cylinder."""
        if v_deg := shaft.mounting.v_angle_deg:
            order = V_ORDERS
            towards, sideways = v_block_gains(order, v_deg)
            shown = 1 + towards
        else:  # a journal's own lobing does not move a shaft that turns on centres
            order, towards, sideways, shown = np.ones(1), np.ones(1), np.full(1, 1j), np.ones(1)
        found = [journals.get(name) for name in shaft.datum_journals]
        waves = [_waves(each, order, shown) for each in found if each and is_sound(each.inspection)]
        return cls(
            shaft, order, towards.astype(complex), sideways, (waves[0], waves[1]) if len(waves) == 2 else None
        )

    def at(self, name: str, info: TraceInfo) -> Axis:
        """Under that lobe or journal, in the angles of its turn."""
        if self.ends is None:
            bound_mm = _GUESSED_MM / self.order**2
            return Axis(
                self.order, 0 * self.towards, bound_mm * SIGMA_PER_BOUND, self.towards, self.sideways, True
            )
        (first, last), (along, along_sigma) = self.ends, self._share_along(name)
        wave_mm = (1 - along) * first.wave_mm + along * last.wave_mm
        variance = (1 - along) ** 2 * first.variance + along**2 * last.variance
        variance += np.abs(along_sigma * (last.wave_mm - first.wave_mm)) ** 2 / 2
        variance += _variance_from_zero(wave_mm, self.order, info)
        wave_mm *= np.exp(-1j * self.order * math.radians(info.shaft_zero_deg))
        return Axis(self.order, wave_mm, np.sqrt(variance), self.towards, self.sideways)

    def _share_along(self, name: str) -> tuple[float, float]:
        """From the first datum journal to the second, and the standard deviation of that."""
        datums = self.shaft.datum_journals
        if name in datums:
            return datums.index(name), 0.0
        here, first, last = map(self.shaft.position_mm, (name, *datums))
        if here is None or first is None or last is None:
            return 0.5, _UNKNOWN_PLACE_SIGMA
        return (here - first) / (last - first), 0.0


def wave_weights(rig_deg: FloatArray, order: FloatArray) -> ComplexArray:
    """Readings times these, one column an order, give c in Re(c·exp(i·order·angle))."""
    phase = np.outer(np.radians(rig_deg), order)
    fit = np.linalg.pinv(np.column_stack([np.cos(phase), np.sin(phase), np.ones_like(rig_deg)]))
    return np.asarray((fit[: order.size] - 1j * fit[order.size : -1]).T)


def _waves(journal: Examined, order: FloatArray, shown: FloatArray) -> _Waves:
    comparison, budget = journal.curves.comparison, journal.curves.budget
    info = comparison.trace.info
    is_seen = (np.abs(shown) >= _LEAST_SHOWN) & (3 * order <= comparison.angle_deg.size)
    weights: ComplexArray = np.zeros((comparison.angle_deg.size, order.size), complex)
    weights[:, is_seen] = wave_weights(comparison.rig_deg, order[is_seen]) / shown[is_seen]
    low_mm, high_mm = np.quantile(comparison.deviation_mm, [0.05, 0.95])
    # A speck or a pit is the journal's fault, and no reason to move every lobe.
    wave_mm = weights.T @ comparison.deviation_mm.clip(2 * low_mm - high_mm, 2 * high_mm - low_mm)
    # The spindle's runout is in each lobe's own budget already.
    sources = [line.source for line in budget.lines if line.source.name != RUNOUT]
    variance = (
        np.sum(
            [
                np.diag(budget.of_a_sum(part, each))
                for each in sources
                for part in (weights.real, weights.imag)
            ],
            axis=0,
        )
        / 2
    )
    # An order that cannot be seen may be as large as those beside it, or as is usual.
    beside_mm = np.pad(np.abs(wave_mm), 1)
    unseen_mm = np.max([beside_mm[:-2], beside_mm[2:], _GUESSED_MM / order**2], axis=0)
    variance = np.where(is_seen, variance, (unseen_mm * SIGMA_PER_BOUND) ** 2)
    wave_mm *= np.exp(1j * order * math.radians(info.shaft_zero_deg))
    return _Waves(wave_mm, variance + _variance_from_zero(wave_mm, order, info))


def _variance_from_zero(wave_mm: ComplexArray, order: FloatArray, info: TraceInfo) -> FloatArray:
    turned = np.minimum(order * math.radians(info.shaft_zero_doubt_deg or 0.0) * SIGMA_PER_BOUND, 2.0)
    return np.asarray(np.abs(wave_mm * turned) ** 2 / 2)
