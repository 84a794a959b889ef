"""Every colour, by what it means. Paper takes the light ones."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Colours:
    window: str
    surface: str  # cards, plots and fields
    raised: str  # buttons, table headings and the cam's metal
    border: str
    grid: str
    text: str
    muted: str
    disabled: str
    accent: str
    on_accent: str  # text on the accent and on the three outcomes
    selection: str
    theory: str
    raw: str
    adjusted: str
    auto: str
    error: str  # measured less nominal, as it was judged
    passed: str
    fail: str
    inconclusive: str
    series: tuple[str, ...]  # for curves that are none of the above, such as overlaid runs

    def of(self, role: str | int) -> str:
        """The colour of a field above, of an outcome, or of the n-th of several series."""
        if isinstance(role, int):
            return self.series[role % len(self.series)]
        return str(getattr(self, "passed" if role == "pass" else role))


# Green and red are kept for outcomes, so that no curve can be taken for a verdict.
LIGHT = Colours(
    window="#eef0f3",
    surface="#ffffff",
    raised="#f4f5f7",
    border="#d3d8df",
    grid="#e9ecf0",
    text="#1b2430",
    muted="#5b6675",
    disabled="#a0a8b3",
    accent="#1f5fd1",
    on_accent="#ffffff",
    selection="#dde8fb",
    theory="#1b2430",
    raw="#aeb6c2",
    adjusted="#dd7a0b",
    auto="#1f5fd1",
    error="#7a3fc0",
    passed="#17793f",
    fail="#c42b2b",
    inconclusive="#936200",
    series=("#1f5fd1", "#dd7a0b", "#8447c9", "#0b8a96", "#c23d8a", "#6b7482"),
)

DARK = Colours(
    window="#12161c",
    surface="#1b2029",
    raised="#262d38",
    border="#343d4a",
    grid="#272e39",
    text="#e4e8ee",
    muted="#9aa5b4",
    disabled="#5d6877",
    accent="#6aa6ff",
    on_accent="#0d1117",
    selection="#263d60",
    theory="#e4e8ee",
    raw="#5a6576",
    adjusted="#f2a33c",
    auto="#6aa6ff",
    error="#c3a1f7",
    passed="#4cc47e",
    fail="#ff7570",
    inconclusive="#e6bc4a",
    series=("#6aa6ff", "#f2a33c", "#b58cf2", "#3fc3cf", "#f07fbe", "#9aa5b4"),
)
