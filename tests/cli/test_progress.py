import sys

from regamut.cli.progress import ProgressDisplay


def test_a_log_gets_a_plain_line_now_and_then(capsys, monkeypatch):
    clock = [0.0]
    monkeypatch.setattr("regamut.cli.progress.time.monotonic", lambda: clock[0])
    with ProgressDisplay("Mapping") as progress:
        for done in range(31):
            clock[0] = done / 2
            progress(done, 30)
    assert capsys.readouterr().err.splitlines() == [
        "Mapping: 20 of 30 frames, 2.0 a second, 0:00:05 left",
        "Mapping: 30 of 30 frames, 2.0 a second",
    ]


def test_a_terminal_gets_a_bar(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    with ProgressDisplay("Mapping") as progress:
        progress(0, 4)
        progress(2, 4)
    shown = capsys.readouterr().err
    assert "━" in shown or "-" * 9 in shown  # Rich draws with dashes on an old Windows console.
    assert "2 of 4 frames" in shown and "left" in shown


def test_one_frame_shows_nothing(capsys):
    with ProgressDisplay("Mapping") as progress:
        progress(0, 1)
        progress(1, 1)
    assert not capsys.readouterr().err
