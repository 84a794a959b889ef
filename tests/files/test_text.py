import locale

import pytest

from camqc.errors import InputError
from camqc.files.text import read_text

TEXT = 'format = 1\nname = "Arbre à cames, Größe 2°"\n'


@pytest.fixture(autouse=True)
def no_code_page_of_its_own(monkeypatch):
    monkeypatch.setattr(locale, "getencoding", lambda: "UTF-8")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r\r\n", "\r"])
def test_any_editor_s_file_gives_the_same_text(tmp_path, encoding, line_end):
    (tmp_path / "part.toml").write_bytes(TEXT.replace("\n", line_end).encode(encoding))
    assert read_text(tmp_path / "part.toml") == TEXT


def test_another_script_s_code_page_is_read_only_on_a_machine_that_uses_it(tmp_path, monkeypatch):
    (tmp_path / "part.toml").write_bytes('format = 1\nname = "Распредвал"\n'.encode("cp1251"))
    with pytest.raises(InputError, match=r"line 2: .* Save the file as UTF-8"):
        read_text(tmp_path / "part.toml")
    monkeypatch.setattr(locale, "getencoding", lambda: "cp1251")
    assert "Распредвал" in read_text(tmp_path / "part.toml")


def test_padding_left_by_a_power_cut_is_dropped(tmp_path):
    (tmp_path / "turn.csv").write_bytes(b"0,1.5\n5,1.6\n" + bytes(4084))
    assert read_text(tmp_path / "turn.csv") == "0,1.5\n5,1.6\n"
