"""The pages about drivers stay true."""

import re
import tomllib

import pytest

from camqc.rig import drivers
from camqc.rig.config import Connection
from tests.rig.benches import assert_true, measure, simulated
from tests.rig.transcripts import FOLDER

MANUAL_PAGE = (FOLDER.parent / "docs" / "drivers.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", sorted(drivers.all_drivers().keys() - {"camqc"}))
def test_page_names_every_key_and_its_examples_load(name):
    page = (FOLDER / f"{name}.md").read_text(encoding="utf-8")
    for options in drivers.all_drivers()[name].options.values():
        assert all(f"`{option.key}`" in page for option in options)
    for example in re.findall(r"```toml\n(.*?)```", page, re.DOTALL):
        for role, keys in tomllib.loads(example).items():
            assert Connection(role, keys.pop("driver"), keys.pop("port"), keys).driver == name


def test_the_example_driver_works_as_one_new_file(tmp_path, monkeypatch):
    source = re.search(r"```python\n(.*?)```", MANUAL_PAGE, re.DOTALL)[1]
    (tmp_path / "acme.py").write_text(source, encoding="utf-8")
    monkeypatch.setattr(drivers, "__path__", [*drivers.__path__, str(tmp_path)])
    with simulated(indicator="acme", angle="grbl") as sim:
        assert_true(measure(sim.rig).trace)
