"""Statistics in words, tables and JSON."""

from collections.abc import Sequence
from dataclasses import asdict
from os.path import commonprefix
from typing import Any

from camqc.statistics.gauge_rr import POOL_FROM_P, GaugeRR
from camqc.statistics.gauge_study import Study
from camqc.statistics.process import Process
from camqc.statistics.type1 import Type1
from camqc.units import DisplayUnits

Rows = list[tuple[str, ...]]

FORMAT = 1

_INDICES = ("cp", "cpk", "pp", "ppk", "ppk_interval", "ppk_skewed", "sigma_overall", "beyond_limit")
_LETTERS_ON_AN_AXIS = 50


def process_rows(process: Process, units: DisplayUnits) -> list[tuple[str, str]]:
    """Label and value of each figure of a control chart and its capability."""
    what, chart, indices = process.what, process.chart, process.capability
    if chart is None:
        return []

    def amount(value: float) -> str:
        return units.number(value, what.kind.quantity)

    def span(lower: float, upper: float) -> str:
        return f"{amount(lower)} to {amount(upper)}"

    limit = what.limit
    bound = f"≥ {amount(limit.lower)}" if limit.is_minimum else f"≤ {amount(limit.upper)}"
    rows = []
    if indices:
        named = {
            "Cp": indices.cp,
            "Cpk": indices.cpk,
            "Pp": indices.pp,
            "Ppk": indices.ppk,
            "Ppk for skew": indices.ppk_skewed,
        }
        rows += [(name, f"{value:z.2f}") for name, value in named.items() if value is not None]
        rows += [
            ("Ppk, 95 % range", "{:z.2f} to {:z.2f}".format(*indices.ppk_interval)),
            ("Beyond tolerance", f"{indices.beyond_limit} of {indices.count}"),
        ]
    rows += [
        ("Out of control", f"{len({signal.point for signal in chart.signals})} of {chart.values.size}"),
        ("Tolerance", bound if limit.one_sided else span(limit.lower, limit.upper)),
        ("Control limits", span(chart.lower, chart.upper)),
        ("Mean", amount(chart.centre)),
    ]
    scale = units.scale(what.kind.quantity)
    rows.append(("σ within", f"{chart.sigma_within * scale:.3g}"))
    if indices:
        rows.append(("σ overall", f"{indices.sigma_overall * scale:.3g}"))
    return rows


def study_title(study: Study) -> str:
    if isinstance(study, Type1):
        return f"Type-1 study: {study.values.size} measurements of one part"
    parts, operators, trials = study.data.values.shape
    return f"Gauge R&R by ANOVA: {parts} parts, {operators} operator{'s' * (operators > 1)}, {trials} trials"


def study_headline(study: Study) -> str:
    if isinstance(study, Type1):
        figures = f"Cg {study.cg:.2f}" + ("" if study.cgk is None else f", Cgk {study.cgk:z.2f}")
    else:
        count = study.distinct_categories
        figures = (
            f"{study.gauge.study_variation_percent:.2f} % of study variation, "
            f"{count} distinct {'category' if count == 1 else 'categories'}"
        )
    return f"{study.rating.capitalize()}: {figures}"


def study_tables(study: Study) -> list[Rows]:
    """Each table starts with its headings."""
    return [_type1_table(study)] if isinstance(study, Type1) else [_components(study), _anova(study)]


def study_notes(study: Study) -> list[str]:
    pooled = isinstance(study, GaugeRR) and study.interaction_pooled
    note = f"The interaction is not significant (p ≥ {POOL_FROM_P}), so it is pooled with repeatability."
    return [*study.cautions, *([note] if pooled else [])]


def part_ticks(names: Sequence[str]) -> tuple[str, list[str]]:
    """An axis's title and ticks. Serial numbers would collide, so the title takes their common start."""
    if max(map(len, names)) * len(names) <= _LETTERS_ON_AN_AXIS:
        return "Part", list(names)
    start = commonprefix([name[:-2] for name in names])  # noqa: RUF071
    ends = [name.removeprefix(start) for name in names]
    if max(map(len, ends)) * len(ends) <= _LETTERS_ON_AN_AXIS:
        return f"Part {start}…", ends
    return "Part, in the order measured", [str(number + 1) for number in range(len(names))]


def _components(study: GaugeRR) -> Rows:
    headings = ("Source", "Variance", "σ", "% contribution", "% study variation", "% tolerance")
    rows: Rows = [headings]
    for each in study.components:
        shares = (each.contribution_percent, each.study_variation_percent, each.tolerance_percent)
        percents = [_number(share, ".2f") for share in shares]
        rows.append((each.name, f"{each.variance:#.5g}", f"{each.sigma:#.5g}", *percents))
    return rows if study.tolerance else [row[:-1] for row in rows]


def _anova(study: GaugeRR) -> Rows:
    rows: Rows = [("Source", "df", "Sum of squares", "Mean square", "F", "p")]
    for each in study.anova:
        squares = f"{each.sum_of_squares:#.6g}", "" if each.name == "Total" else f"{each.mean_square:#.6g}"
        rows.append((each.name, str(each.freedom), *squares, _number(each.f, ".3f"), _p_text(each.p)))
    return rows


def _type1_table(study: Type1) -> Rows:
    rows: Rows = [
        ("Figure", "Value"),
        ("Cg", f"{study.cg:.2f}"),
        ("Cgk", _number(study.cgk, "z.2f")),
        ("Mean", f"{study.mean:.7g}"),
        ("σ", f"{study.sigma:.4g}"),
        ("Tolerance", f"{study.tolerance:.6g}"),
        ("Reference", _number(study.reference, ".7g")),
        ("Bias", _number(study.bias, "+.4g")),
        ("p of the bias", _p_text(study.bias_p)),
    ]
    return [row for row in rows if row[1]]


def _number(value: float | None, form: str) -> str:
    return "" if value is None else format(value, form)


def _p_text(p: float | None) -> str:
    return "< 0.001" if p is not None and p < 0.001 else _number(p, ".3f")


def process_json(
    process: Process, ids: Sequence[str], notes: Sequence[str], lobe: str = ""
) -> dict[str, Any]:
    """For a process with a chart. Scripts rely on these keys."""
    what, chart = process.what, process.chart
    assert chart is not None
    return {
        "format": FORMAT,
        "check": what.name,
        "lobe": lobe,
        "charted": what.description,
        "unit": str(what.kind.quantity),
        "lower": None if what.limit.is_maximum else what.limit.lower,
        "upper": None if what.limit.is_minimum else what.limit.upper,
        "mean": chart.centre,
        "control_limits": [chart.lower, chart.upper],
        "moving_range_limit": chart.upper_range,
        "sigma_within": chart.sigma_within,
        **{name: getattr(process.capability, name, None) for name in _INDICES},
        "ids": list(ids),
        "values": chart.values.tolist(),
        "signals": [{"id": ids[point], "rule": rule} for point, rule in chart.signals],
        "notes": list(notes),
    }


def study_json(study: Study, notes: Sequence[str]) -> dict[str, Any]:
    """The JSON of `camqc gauge-study`. Scripts rely on these keys."""
    figures = _gauge_rr_figures(study) if isinstance(study, GaugeRR) else _type1_figures(study)
    shared = {"rating": study.rating, "tolerance": study.tolerance, "notes": [*study.cautions, *notes]}
    return {"format": FORMAT} | figures | shared


def _gauge_rr_figures(study: GaugeRR) -> dict[str, Any]:
    return {
        "study": "gauge_rr",
        "study_variation_percent": study.gauge.study_variation_percent,
        "distinct_categories": study.distinct_categories,
        "tolerance_percent": study.gauge.tolerance_percent,
        **dict(zip(("parts", "operators", "trials"), study.data.values.shape, strict=True)),
        "interaction_pooled": study.interaction_pooled,
        "components": [asdict(each) for each in study.components],
        "anova": [asdict(each) | {"mean_square": each.mean_square} for each in study.anova],
    }


def _type1_figures(study: Type1) -> dict[str, Any]:
    names = ("cg", "cgk", "mean", "sigma", "reference", "bias", "bias_p")
    return {"study": "type1", "trials": study.values.size} | {name: getattr(study, name) for name in names}
