import json
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("always::UserWarning")]

QUICK = ("--max-evals", 600, "--seed", 0)


def test_tune_as_json(cli):
    result = cli("avr", "tune", "--criterion", "itse", "--horizon", 2, "--bounds", "0.2:2", "--json")
    assert result.json["cost"] == pytest.approx(0.00526607, rel=1e-3)
    assert result.json["metrics"]["phase_margin"] == pytest.approx(41.5, abs=0.1)
    assert f"--seed {result.json['seed']}" in result.stderr


def test_printed_gains_meet_the_specifications_in_both_forms(cli):
    lines = cli("avr", "tune", *QUICK).stdout.splitlines()
    forms = [line[15:].replace(", ", ",").replace(" ", "=") for line in lines if " form " in line]
    assert len(forms) == 2
    for gains in forms:
        assert "meets every" in cli("avr", "check", "--gains", gains, "--max-overshoot", 5).stdout


def test_unmet_specification_shows_the_nearest_design(cli):
    result = cli("avr", "tune", "--max-settling-time", 0.01, *QUICK, status=1)
    assert "Parallel form" in result.stdout
    assert "should be at most 0.01 s" in result.stdout


def test_nothing_stable(cli):
    result = cli("avr", "tune", "--bounds", "50:60", "--json", *QUICK, status=1)
    assert "stabilise" in result.stderr
    assert result.json["metrics"]["stable"] is False


def test_check_of_unstable_gains(cli):
    result = cli("avr", "check", "--gains", "5,5,0", "--json", "--out", "unstable.html", status=1)
    assert result.json["metrics"]["stable"] is False
    assert result.json["metrics"]["overshoot"] is None
    assert "unstable" in result.stderr and "unstable" in Path("unstable.html").read_text()


@pytest.mark.parametrize(
    "gains", ["1, 0.5, 0.25", "[1 0.5 0.25]", "1;0,5;0,25", "KD=.25,Kp = 1,ki=5e-1", "kp=1,ti=2,td=0.25"]
)
def test_gains_as_people_type_them(cli, gains):
    assert cli("avr", "check", "--gains", gains, "--json").json["gains"] == {"kp": 1, "ki": 0.5, "kd": 0.25}


@pytest.mark.parametrize("spans", [["0:1", "0:2", "0:0.5"], ["0:1,0:2,0:0.5"], ["ki=0:2", "KP=0:1,kd=0:0.5"]])
def test_bounds_for_each_gain(cli, spans):
    result = cli("avr", "tune", *(f"--bounds={span}" for span in spans), "--json", *QUICK)
    assert result.json["bounds"] == {"kp": [0, 1], "ki": [0, 2], "kd": [0, 0.5]}


def test_model_written_out_is_the_built_in_one_and_is_never_overwritten(cli):
    cli("avr", "model", "ac8b", "--out", "unit.toml")
    assert cli("avr", "check", "unit.toml", "--json").json == cli("avr", "check", "ac8b", "--json").json
    assert "exists" in cli("avr", "model", "--out", "unit.toml", status=2).stderr
    assert "would be overwritten" in cli("avr", "check", "unit.toml", "--out", "unit.toml", status=2).stderr
    assert Path("unit.toml").read_text() == cli("avr", "model", "ac8b").stdout


def test_options_override_the_models_specifications(cli):
    Path("m.toml").write_text(cli("avr", "model").stdout + "[specifications]\nmax_overshoot = 10\nmax_ms = 2")
    check = ("avr", "check", "m.toml", "--gains", "1.2837,1.3392,0.778")
    assert cli(*check, "--json", status=1).json["failed"] == ["max_overshoot"]
    cli(*check, "--max-overshoot", 25, "--out", "design.json")
    assert json.loads(Path("design.json").read_text())["specifications"] == {"max_overshoot": 25, "max_ms": 2}


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("check", "no gains to check"),
        ("check --gains 1,x,3", "'x', which is not a number"),
        ("check --gains 1,nan,3", "ki must be a finite number"),
        ("check --gains 1,1,1,1", "fit two controllers"),
        ("check --gains kp=1,2", "name all of them"),
        ("check --gains kp=1,ki=2,td=3", "standard form"),
        ("check missing.toml --gains 1,1", "missing.toml: cannot be read"),
        ("tune --bounds 2", "LOW:HIGH"),
        ("tune --bounds kq=0:1", "unknown gain"),
        ("tune --method sfss", "Did you mean 'sfs'"),
        ("tune --out gains.csv", "name a folder"),
        ("model ac8", "Did you mean 'ac8b'"),
    ],
)
def test_bad_input(cli, words, cause):
    assert cause in cli("avr", *words.split(), status=2).stderr


def test_commands_import_neither_python_control_nor_matplotlib():
    code = (
        "import sys; from wildtune.applications.cli._app import app;"
        "app('avr tune --max-evals 50 --sample-time 0.01'.split(), standalone_mode=False);"
        "sys.exit(bool({'control', 'matplotlib'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True).returncode == 0
