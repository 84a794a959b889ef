"""What programs may rely on for ever. Add to these lists; never take from them.

The Lab's names and flags are pinned in tests/lab/test_public.py and tests/cli/lab/test_examples.py.
"""

import argparse
import inspect
import json
import shutil
from importlib import import_module
from operator import attrgetter

import pytest

import camqc
from camqc.bundled import resource
from camqc.cli.main import COMMANDS
from camqc.files.readings import save_readings
from camqc.history.store import store
from tests.cams import lone, readings
from tests.shafts import shaft_readings

PART, READINGS = resource("parts", "cycloidal.toml"), resource("readings", "dented.csv")

PARAMETERS = {
    "Trace": "angle_deg lift_mm info=None",
    "derive": "values step method='auto' periodic=True",
    "evaluate": "trace part",
    "load_part": "path",
    "read_trace": "path unit=None angle=None lobe=None",
}

TABLE, LOBE, STORED = (
    "--unit --angle --lobe",
    "--height --crank",
    "--search --part --since --until --simulated --revision --batch --fingerprint --rig --step",
)
CARD = "--intake-centreline --advance --rocker-ratio --lash --card"
FLAGS = {
    "demo": "--defect --screenshot --shaft",
    "inspect": "--part --rig --json --serial --operator --probe --remove-eccentricity --no-history "
    f"--micrometer --report --export --curves --all-lobes --batch --note --paper {TABLE} {LOBE} {CARD}",
    "calibrate": f"--flipped --rig --part --check --json {TABLE}",
    "correct": "--part --wheel-radius --out --json --step --cutoff --share --origin --reverse --id --last "
    f"--rig --probe --remove-eccentricity {TABLE}",
    "outline": f"--part --base-radius --micrometer --cutoff --out --json --id --last --rig --probe {TABLE}",
    "derive": f"--method {TABLE}",
    "identify": f"--json --out --part --paper {TABLE} {LOBE} {CARD}",
    "measure": "--rig --typed --step --out --part --turns --serial --operator --unit --resume --check "
    "--at-mark --second-look --lobe --micrometer --batch --note --retype",
    "simulate": "--part --start --defect --size --at --indicator --angle --by-hand --step --noise "
    "--resolution --seed --turn-time --socket --bench --flip --lobe",
    "ports": "--probe --watch --bytes",
    "history": f"{STORED} --verdict --last --json --report --export --readings --check --sync --lobe "
    "--paper --certificate --verify --backup --restore --accept-loss "
    "--correct-serial --correct-batch --void --note --disposition --who --why",
    "gauge-study": f"--tolerance --reference --column --json {STORED} --check --lobe",
    "study": "--part --noise --resolution --seed --steps --runs --auto --vary --json",
    "lab": "",
}

LOBE_FIGURES = {
    "": "base_mm lift_mm peak_deg centreline_deg area_mm_deg timings",
    ".timings": "height_mm opening_deg closing_deg duration_deg centreline_deg area_mm_deg",
}
INSPECTION = {
    "": "format program_version file verdict summary part serial lobe operator rig measured_at simulated "
    "probe "
    "rule cutoff_upr checks findings notes stations step_deg turns phase_deg zero_mm noise_mm resolution_mm "
    "angle_noise_deg closure_mm repeatability_mm eccentricity spectrum_mm shape lobe_figures "
    "rests_on accuracy calibration second_look_readings filter shaft_verdict rig_id rig_due retyped",
    ".probe": "kind radius_mm offset_mm",
    ".checks": "name kind zone outcome error lower upper uncertainty unit angle_deg order_upr advice budget",
    ".checks.budget": "source uncertainty cure",
    ".findings": "code message angle_deg blocks_pass",
    ".eccentricity": "amount_mm angle_deg uncertainty_mm removed",
    ".shape": "pressure_angle_deg least_convex_radius_mm least_hollow_radius_mm undercut_deg",
    ".shape.pressure_angle_deg": "value angle_deg",
    ".shape.least_convex_radius_mm": "value angle_deg",
} | {f".lobe_figures{place}": names for place, names in LOBE_FIGURES.items()}
CARD_TIMINGS = "height_mm lobe_separation_cam_deg advance_crank_deg overlap_crank_deg " + " ".join(
    f"{valve}_{figure}_crank_deg"
    for valve in ("intake", "exhaust")
    for figure in ("duration", "centreline", "opens", "closes")
)
CAM_CARD = {
    ".card": "height_mm dead_centre backwards firing_order lifter_angle_deg timings "
    "cylinders lobes missing notes",
    ".card.timings": CARD_TIMINGS,
    ".card.lobes": "name cylinder valve lift_mm on_shaft_cam_deg peak_crank_deg rocker_ratio lash_mm "
    "valve_lift_mm seat_duration_crank_deg durations_crank_deg valve_durations_crank_deg",
}
RECORD = "id part_number revision fingerprint batch note controlled marks earlier"
SHAFT = f"file part serial verdict summary rests_on missing findings card {RECORD}"

CHART = (
    "format check charted unit ids values lower upper beyond_limit mean control_limits moving_range_limit "
    "signals sigma_within sigma_overall cp cpk pp ppk ppk_interval ppk_skewed notes lobe "
    "yield failures part_number revision fingerprint simulated"
)


def keys(value, place=""):
    """The keys of every object in a JSON document, by where it stands."""
    found = {place: set(value)} if isinstance(value, dict) else {}
    children = value.items() if isinstance(value, dict) else ()
    inner = [(each, place) for each in value] if isinstance(value, list) else []
    for each, at in inner + [(each, f"{place}.{key}") for key, each in children]:
        found |= keys(each, at)
    return found


def as_sets(pinned):
    return {place: set(names.split()) for place, names in pinned.items()}


def test_python_names_and_their_parameters():
    def written(parameter):
        return parameter.name + ("" if parameter.default is parameter.empty else f"={parameter.default!r}")

    assert set(camqc.__all__) == {"InputError", *PARAMETERS} and issubclass(camqc.InputError, ValueError)
    for name, parameters in PARAMETERS.items():
        assert (
            " ".join(map(written, inspect.signature(getattr(camqc, name)).parameters.values())) == parameters
        )


def test_attributes_of_what_they_return():
    trace, part = camqc.read_trace(READINGS), camqc.load_part(PART)
    result, curves = camqc.evaluate(trace, part), "lift velocity acceleration jerk"
    for record, names in (
        (trace, "angle_deg lift_mm closing.angle_deg closing.lift_mm info.notes"),
        (part, "name"),
        (part.motion([0.0]), curves),
        (
            camqc.derive(trace.lift_mm, 1),
            f"{curves} noise band.lift band.velocity band.acceleration band.jerk",
        ),
        (result, "verdict summary phase_deg zero_mm noise_mm step_deg findings checks"),
        (result.checks[0], "name outcome error angle_deg uncertainty limit.lower limit.upper"),
    ):
        assert all(attrgetter(name)(record) is not None for name in names.split())


@pytest.mark.parametrize("command", {**COMMANDS, **FLAGS})
def test_flags(command):
    parser = argparse.ArgumentParser(add_help=False)
    import_module(f"camqc.cli.{command.replace('-', '_')}").add_arguments(parser)
    assert command in COMMANDS
    assert {flag for action in parser._actions for flag in action.option_strings} == set(
        FLAGS[command].split()
    )


def test_json_of_inspect_and_history(cli):
    assert keys(
        json.loads(cli("inspect", READINGS, "--part", PART, "--probe", "flat", "--json").out)
    ) == as_sets(INSPECTION | CAM_CARD | {"": INSPECTION[""] + f" card {RECORD}"})
    assert keys(json.loads(cli("history", "--json").out)) == as_sets(
        {
            "": "format inspections",
            ".inspections": "id lobe operator part program_version rig serial simulated source summary "
            "taken_at verdict part_number revision batch first_serial void disposition departed",
        }
    )


def test_json_of_a_batch(cli, tmp_path):
    lift_mm = camqc.load_part(PART).motion(range(360)).lift
    rows = "".join(f"{at},{lift_mm[at]},{lift_mm[at - 90]}\n" for at in range(360))
    (tmp_path / "shaft.csv").write_text("angle,inlet mm,exhaust mm\n" + rows, encoding="utf-8")
    found = keys(
        json.loads(cli("inspect", tmp_path / "shaft.csv", "absent.csv", "--part", PART, "--json").out)
    )
    pinned = {
        "": "format verdict inspections separations errors shafts",
        ".shafts": SHAFT,
        ".inspections": INSPECTION[""],
        ".separations": "file from to angle_deg",
        ".errors": "file message",
    }
    assert {place: found[place] for place in pinned} == as_sets(pinned)


def test_json_and_attributes_of_a_shaft(cli, tmp_path):
    part = resource("shafts", "four-cylinder-card.toml")
    save_readings(traces := shaft_readings(camqc.load_part(part), step=5), tmp_path / "shaft.csv")
    found = keys(json.loads(cli("inspect", tmp_path / "shaft.csv", "--part", part, "--json").out))
    pinned = CAM_CARD | {
        "": f"format inspections separations errors {SHAFT}",
        ".card.cylinders": "cylinder spacing_cam_deg timings",
        ".card.cylinders.timings": CARD_TIMINGS,
    }
    assert {place: found[place] for place in pinned} == as_sets(pinned)
    record = camqc.evaluate(traces, camqc.load_part(part))
    assert (record.verdict, list(record.lobes), record.missing) == ("pass", list(traces), ())
    assert record.summary == "All 8 lobes pass."


def test_json_of_calibrate(cli, tmp_path):
    rig = shutil.copy(resource("rigs", "mitutoyo-grbl.toml"), tmp_path)
    for at in (0, 105):
        save_readings(readings(camqc.load_part(PART), step=10, phase=at, seed=at), tmp_path / f"{at}.csv")
    held = {
        ".calibration": "made_at part turns flipped angle_deg runout_mm stem_offset_mm stem_uncertainty_mm "
        "radius_mm leftover_mm leftover_deg play_deg lapsed checked_at",
        ".calibration.angle_deg": "order cos sin uncertainty",
        ".calibration.runout_mm": "order cos sin uncertainty",
    }
    for more, own in ((tmp_path / "105.csv", "doubt_mm cost advice"), ("--check", "holds cause largest_mm")):
        ran = cli("calibrate", tmp_path / "0.csv", more, "--rig", rig, "--part", PART, "--json")
        assert keys(json.loads(ran.out)) == as_sets(held | {"": f"format summary warnings calibration {own}"})


def test_json_of_identify(cli):
    assert keys(json.loads(cli("identify", resource("readings", "good.csv"), "--json").out)) == as_sets(
        {
            "": "format lobes separations card",
            ".lobes": "name fits summary noise_mm segments lobe_figures",
            ".lobes.segments": "kind law start_deg span_deg lift_mm rms_mm fits ranking",
            ".lobes.segments.ranking": "law span_deg rms_mm close",
        }
        | CAM_CARD
        | {f".lobes.lobe_figures{place}": names for place, names in LOBE_FIGURES.items()}
    )


def test_json_of_gauge_studies(cli, tmp_path):
    cells = [(part, operator, trial) for part in range(5) for operator in "ABC" for trial in range(3)]
    rows = "".join(
        f"{part},{operator},{part + (7 * at % 11) / 100}\n" for at, (part, operator, _) in enumerate(cells)
    )
    (tmp_path / "crossed.csv").write_text("part,operator,value\n" + rows, encoding="utf-8")
    assert keys(json.loads(cli("gauge-study", tmp_path / "crossed.csv", "--json").out)) == as_sets(
        {
            "": "format study parts operators trials study_variation_percent distinct_categories tolerance "
            "tolerance_percent interaction_pooled rating notes anova components "
            "part_number revision fingerprint simulated",
            ".anova": "name freedom sum_of_squares mean_square f p",
            ".components": "name variance sigma contribution_percent study_variation_percent "
            "tolerance_percent",
        }
    )
    values = "".join(f"{10 + (7 * at % 11) / 1000}\n" for at in range(50))
    (tmp_path / "one.csv").write_text("value\n" + values, encoding="utf-8")
    ran = cli("gauge-study", tmp_path / "one.csv", "--tolerance", "0.1", "--reference", "10", "--json")
    assert keys(json.loads(ran.out)) == as_sets(
        {
            "": "format study trials mean sigma reference bias bias_p tolerance cg cgk rating notes "
            "part_number revision fingerprint simulated"
        }
    )


def test_json_of_a_control_chart(cli):
    part = camqc.load_part(PART)
    for seed in range(30):
        store(lone(camqc.evaluate(readings(part, step=3, seed=seed, serial=str(seed)), part)))
    assert keys(json.loads(cli("history", "--check", "lift", "--json").out))[""] == as_sets({"": CHART})[""]


def test_json_of_a_cam_in_its_machine(cli, tmp_path):
    text = resource("parts", "finger-follower.toml").read_text(encoding="utf-8")
    (part := tmp_path / "part.toml").write_text(
        f"{text}\n[service]\nmass = 0.1\npreload = 200\nspring_rate = 30\n", encoding="utf-8"
    )
    save_readings(readings(camqc.load_part(part), step=1), tmp_path / "cam.csv")
    found = keys(json.loads(cli("inspect", tmp_path / "cam.csv", "--part", part, "--json").out))
    loads = "jump_rpm least_force_n greatest_force_n normal_force_n stress_mpa slow_stress_mpa"
    valve = "peak_mm rest_ratio least_ratio greatest_ratio lash_mm lift_mm openings"
    pinned = {
        "": INSPECTION[""] + f" card nominal service valve {RECORD}",
        ".nominal": "kind description base_radius_mm sizes follower swing_deg",
        ".nominal.follower": "kind radius_mm offset_mm arm",
        ".nominal.follower.arm": "length_mm pivot_mm surface",
        ".service": "nominal_jump_rpm jump_rpm jump_uncertainty_rpm least_jump_rpm speed_rpm cutoff_upr "
        "step_too_coarse unfiltered nominal measured notes",
        ".service.nominal": loads,
        ".service.measured": loads,
        ".service.measured.jump_rpm": "value angle_deg low high",
        ".valve": "nominal measured notes",
        ".valve.nominal": valve,
        ".valve.measured": valve,
        ".valve.measured.openings": "height_mm opens_deg closes_deg duration_deg uncertainty_deg",
    }
    assert {place: found[place] for place in pinned} == as_sets(pinned)


def test_json_of_correct_and_outline(cli):
    given = resource("grinding", "cam-1.csv"), "--part", resource("grinding", "lobe.toml"), "--json"
    correct = (
        "format part used simulated wheel_radius_mm cutoff_upr share origin_deg reverse nose_deg size_note "
        "timing_note warnings work_angle_deg nominal_distance_mm correction_mm corrected_distance_mm "
        "doubt_mm records"
    )
    outline = (
        "format used simulated base_radius_mm lift_mm cutoff_upr departure_mm departure_deg departure_rms_mm "
        "least_radius_mm hollow_radius_mm undercut_deg warnings x_mm y_mm records"
    )
    assert set(json.loads(cli("correct", *given, "--wheel-radius", "150").out)) == set(correct.split())
    assert set(json.loads(cli("outline", *given).out)) == set(outline.split())
