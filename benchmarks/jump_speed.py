"""How noise moves the jump speed of the example tappet cam, and how often its range holds the truth."""

import numpy as np

import camqc
from camqc.bundled import resource
from camqc.kinematics.motion import FloatArray
from camqc.parts.part import Part

CAMS = 100
CASES = ((1.0, 0.001, 0.0), (1.0, 0.002, 0.0), (2.0, 0.002, 0.0), (1.0, 0.002, 0.01))  # step, noise, wave
ORDER = 20


def _lift_mm(part: Part, angle_deg: FloatArray, wave_mm: float) -> FloatArray:
    return part.motion(angle_deg).lift + wave_mm * np.cos(ORDER * np.radians(angle_deg))


def _true_rpm(part: Part, wave_mm: float) -> float:
    service, angle_deg = part.service, np.arange(0, 360, 0.01)
    assert service is not None
    slowing = wave_mm * ORDER**2 * np.cos(ORDER * np.radians(angle_deg)) - part.motion(angle_deg).acceleration
    hold_n = service.preload_n + service.spring_rate_n_per_mm * _lift_mm(part, angle_deg, wave_mm)
    return float(30 / np.pi / np.sqrt((service.mass_kg * slowing / 1000 / hold_n).max()))


def main() -> None:
    part = camqc.load_part(resource("parts", "jump-speed.toml"))
    assert isinstance(part, Part)
    print("| Step | Noise (σ) | Wave | True speed | Mean error | Mean U | Range holds it | False waviness |")
    for step_deg, noise_mm, wave_mm in CASES:
        angle_deg, true_rpm = np.arange(0, 360, step_deg), _true_rpm(part, wave_mm)
        rng, jumps, false_waves = np.random.default_rng(0), [], 0
        for _ in range(CAMS):
            lift_mm = _lift_mm(part, angle_deg - rng.uniform(0, 360), wave_mm)
            lift_mm += rng.normal(0, noise_mm, angle_deg.size)
            found = camqc.evaluate(camqc.Trace(angle_deg, lift_mm.round(3)), part).service
            assert found and found.measured
            jumps.append(found.measured.jump_rpm)
            false_waves += found.unfiltered is not None
        error, doubt = (
            np.mean([(each.value - true_rpm, each.uncertainty) for each in jumps], axis=0) / true_rpm
        )
        held = sum(each.low <= true_rpm <= each.high for each in jumps)
        print(
            f"| {step_deg:g}° | {1000 * noise_mm:g} µm | {1000 * wave_mm:g} µm | {true_rpm:.0f} rpm | "
            f"{100 * error:+.1f} % | {100 * doubt:.1f} % | {held} | {false_waves} |"
        )


if __name__ == "__main__":
    main()
