import json
import shutil
import threading
from dataclasses import replace
from pathlib import Path

import pytest

from camqc.errors import HistoryError
from camqc.history.server import Server, choose_server, chosen_server

SAMPLE = Path(__file__).parents[1] / "formats" / "database-1-keyring.json"
SERVER = Server("bench", "db.example", None, "camqc", password="hunter2")


class Ring(dict):
    def set_password(self, service, name, password):
        self[service, name] = password

    def get_password(self, service, name):
        return self.get((service, name))

    def delete_password(self, service, name):
        del self[service, name]


@pytest.fixture
def ring(monkeypatch):
    kept = Ring()
    monkeypatch.setattr(pytest.importorskip("keyring"), "get_keyring", lambda: kept)
    return kept


def test_the_password_is_in_the_keyring_alone_and_leaves_with_its_server(ring, camqc_home):
    choose_server(SERVER)
    assert json.loads((camqc_home / "database.json").read_bytes()) == json.loads(SAMPLE.read_bytes())
    choose_server(chosen_server())  # saved again, untouched
    assert chosen_server().with_password() == SERVER
    choose_server(replace(SERVER, host="other.example"))
    assert list(ring) == [("camqc", "postgresql://bench@other.example/camqc")]
    choose_server(None)
    assert ring == {}


def test_a_keyring_that_never_answers_holds_nothing_up(ring, monkeypatch, camqc_home):
    unlocked = threading.Event()
    monkeypatch.setattr(ring, "get_password", lambda *_: unlocked.wait())
    monkeypatch.setattr("camqc.history.password._PATIENCE_S", 0.01)
    shutil.copy(SAMPLE, camqc_home / "database.json")
    with pytest.raises(HistoryError, match="keyring, which is locked"):
        chosen_server().with_password()
    choose_server(SERVER)
    assert chosen_server() == SERVER  # from the file
    unlocked.set()


def test_the_server_is_reached_with_the_keyrings_password(ring, postgres, history):
    postgres.start()
    choose_server(Server.from_url(postgres.new_database()))
    assert (chosen_server().password, history.sync().problem) == ("", "")
