import threading

import pytest
from PySide6.QtWidgets import QWidget

from camqc.errors import InputError
from camqc.gui.kit.worker import Worker


@pytest.fixture
def got():
    return []


@pytest.fixture
def worker(show, got):
    return Worker(show(QWidget()), got.append)


def test_only_the_latest_job_delivers_and_on_the_windows_thread(worker, got, until):
    gate = threading.Event()
    worker.run(gate.wait, got.append)
    worker.run(lambda: "skipped", got.append)
    worker.run(threading.current_thread, lambda thread: got.extend([thread, threading.current_thread()]))
    gate.set()
    until(lambda: not worker.busy)
    assert [thread is threading.main_thread() for thread in got] == [False, True]


def test_a_users_error_goes_to_the_handler(worker, got, until):
    def refuse():
        raise InputError("No.")

    worker.run(refuse, pytest.fail)
    until(lambda: got)
    assert str(got[0]) == "No."


def test_cancelling_ends_work_that_reports_progress(worker, got, until):
    def endless(progress):
        while not threading.Event().wait(0.001):
            progress(0.5)

    worker.progressed.connect(worker.cancel)
    worker.run_with_progress(endless, got.append)
    until(lambda: not worker.busy)
    assert got == []
