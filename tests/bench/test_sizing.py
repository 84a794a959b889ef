from camqc.bench.flow import Flow
from camqc.history.codec import to_document
from tests.cams import cam
from tests.shafts import shaft_readings, twin

SHAFT = twin(
    cam(spans=(75, 0, 75, 210), limits={"lift_mm": 0.025, "base_radius_mm": 0.05}, base_radius_mm=20.0)
)


def stored_verdicts(sizes_mm):
    flow, verdicts = Flow(shaft_readings(SHAFT, step=2)), []
    for sizes in ({}, *({name: size} for name, size in zip(SHAFT.lobes, sizes_mm, strict=True))):
        flow = flow.with_micrometer(sizes) if sizes else flow
        if flow.is_due(record := flow.judge(SHAFT)):
            flow.sent.append(record)
            verdicts.append(record.verdict)
    return verdicts


def test_sizes_typed_one_by_one_do_not_each_make_a_record():
    assert stored_verdicts([50, 50, 50, 50]) == ["inconclusive", "pass"]
    assert stored_verdicts([50, 48, 50, 50]) == ["inconclusive", "fail", "fail"]


def test_a_size_that_is_typed_anew_is_the_newest_record():
    flow, ids = Flow(shaft_readings(SHAFT, step=5)), set()
    for size_mm in (48, 50, 48):
        flow = flow.with_micrometer({"CYL1-INT1": size_mm})
        ids.add(to_document(flow.judge(SHAFT)).id)
    assert len(ids) == 3
    assert flow.workpiece["CYL1-INT1"].info.notes[-1] == "A micrometer reading of 50 mm was replaced."
