import pytest

import camqc
from camqc.bundled import resource


@pytest.mark.parametrize(("name", "verdict"), [("good", "pass"), ("dented", "fail")])
def test_the_examples_get_the_verdicts_they_are_named_for(name, verdict):
    trace = camqc.read_trace(resource("readings", f"{name}.csv"))
    assert trace.info.simulated
    assert camqc.evaluate(trace, camqc.load_part(resource("parts", "cycloidal.toml"))).verdict == verdict
