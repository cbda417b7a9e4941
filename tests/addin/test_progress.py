"""What a command shows while it works. The clock is the test's."""

import sys
from contextlib import ExitStack
from types import SimpleNamespace

import pytest

from headrace.addin.cli import progress


@pytest.fixture
def shown(monkeypatch, capsys):
    clock = SimpleNamespace(monotonic=lambda: 0.0)
    monkeypatch.setattr(progress, "time", clock)
    monkeypatch.setattr(progress, "QUIET_SECONDS_IN_A_LOG", 2.0)
    progress.Progress.start_command()

    def at(seconds, label, *done):
        clock.monotonic, stage = lambda: seconds, progress.Progress(label)
        if done:
            stage(*done)
        with ExitStack() as closing:
            stage.draw(closing)
        return capsys.readouterr().err

    return at


def test_a_log_gets_a_line_after_two_seconds_and_then_every_ten_whatever_the_stage(shown):
    assert shown(1.9, "Reading") == ""
    assert shown(2.1, "Importing") == "Importing... 2 s\n"
    assert shown(11, "Calculating") == ""
    assert shown(13, "Auditing", 0.5, "recalculating") == "Auditing: 50%, 13 s, recalculating\n"


def test_a_terminal_shows_a_late_stage_at_once_and_is_left_clear(shown, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert shown(0.5, "Reading") == ""
    drawn = shown(1.5, "Writing {a}.xlsx", 0.25)
    assert "Writing {a}.xlsx:  25%" in drawn and "\n" not in drawn and not drawn.split("\r")[-2].strip()
