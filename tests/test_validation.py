import math

from validation.__main__ import discover, main, run
from validation.check import Check, Unavailable


def test_a_miss_is_counted_and_nan_never_passes(capsys):
    checks = [
        Check("a", 1, "m", 2),
        Check.within("b", -3, "%", 2),
        Check("c", math.nan, "m", 2),
        Check("d", 9, "m"),
    ]
    assert run({"group": lambda: checks}) == 2
    assert capsys.readouterr().out.count("NO") == 2


def test_a_count_is_printed_whole_and_a_measure_to_three_digits(capsys):
    run({"group": lambda: [Check("faults", 1049, ""), Check("error", 3.0349, "m")]})
    assert "faults 1,049 error 3.03 m" in " ".join(capsys.readouterr().out.split())


def test_missing_data_is_a_skip_but_fails_in_ci(monkeypatch):
    def checks():
        raise Unavailable("no data")

    monkeypatch.delenv("CI", raising=False)
    assert run({"group": checks}) == 0
    monkeypatch.setenv("CI", "true")
    assert run({"group": checks}) == 1


def test_modules_are_found_by_their_checks():
    assert {"reentries", "cowell"} <= discover().keys()
    assert main(["check"]) == 2
