import threading

from hsip_desktop.errors import InputError
from tests.builders import michigan


def test_a_second_job_is_refused_with_the_reason(document, finish, qtbot):
    done = []
    document.run_job("Counting", lambda monitor: monitor.stop.wait(20), done.append)
    with qtbot.waitSignal(document.notified) as said:
        assert not document.run_job("Other", lambda _: "other", done.append)
    assert "Counting is not finished" in said.args[0]
    document.jobs.stop()
    finish(document)
    assert done == [True]


def test_a_failure_is_reported(document, qtbot):
    def fail(_):
        raise InputError("No good.")

    with qtbot.waitSignal(document.jobs.failed) as failed:
        document.run_job("Trying", fail, print)
    assert list(map(str, failed.args)) == ["Trying", "No good."]


def test_a_result_never_reaches_another_project(document, finish):
    done = []
    document.run_job("Counting", lambda _: 1, done.append)
    document.reset(michigan())
    finish(document)
    assert done == []


def test_only_the_latest_quiet_job_is_answered(document, finish):
    gate, done = threading.Event(), []
    for number in range(4):
        document.jobs.start_quietly("key", lambda _, number=number: gate.wait(20) and number, done.append)
    gate.set()
    finish(document)
    assert done == [3]
