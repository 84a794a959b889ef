"""What a shaft's checks add to the inspection of one lobe or journal."""

from dataclasses import dataclass, field, replace

from camqc.inspection.advice import summarise
from camqc.inspection.result import Check, Finding, Inspection, Outcome, verdict_of


@dataclass
class Additions:
    checks: list[Check] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    rests_on: list[str] = field(default_factory=list)

    def joined_to(self, inspection: Inspection) -> Inspection:
        checks, part = (*inspection.checks, *self.checks), inspection.part
        # A journal may be there only as a datum, and a card may limit only its events. A curve needs a limit.
        is_limited = part.is_round or (part.is_sketch and bool(checks))
        own = [each for each in inspection.findings if not (each.code == "no_limits" and is_limited)]
        findings = (*own, *self.findings)
        if checks or any(each.blocks_pass for each in findings):
            verdict = verdict_of(checks, findings)
            is_same = verdict is inspection.verdict is not Outcome.PASS and len(own) == len(
                inspection.findings
            )
            summary = inspection.summary if is_same else summarise(verdict, checks, findings, None)
        else:
            verdict, summary = Outcome.PASS, "It has no limits of its own."
        return replace(
            inspection,
            checks=checks,
            findings=findings,
            verdict=verdict,
            summary=summary,
            rests_on=(*inspection.rests_on, *self.rests_on),
        )
