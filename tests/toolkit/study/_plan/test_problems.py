import sys
from importlib.metadata import EntryPoint

import numpy as np
import pytest

from wildtune import InputError, compare
from wildtune.study import _catalogue
from wildtune.study._plan._problems import resolve_problems
from wildtune.study._plan._user_code import UserCode

TINY = {"runs": 1, "max_evals": 30, "seed": 0}
OWN = """
import wildtune

def objective(x):
    return x[0] ** 2

one = wildtune.Problem(objective, [(1, 2)])
several = [wildtune.Problem(objective, [(3, 4)], name="first"), wildtune.Problem(objective, [(5, 6)])]

def built():
    return wildtune.Problem(objective, [(7, 8)])

def corner(fun, bounds, max_evals, seed):
    fun([low for low, high in bounds])

if __name__ == "__main__":
    raise SystemExit("run as a script")
"""


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path.copy())


@pytest.mark.parametrize(
    "suite",
    ["engineering", "caterpillar", "cuttlefish", "paddy", "clustering"]
    + [pytest.param(suite, marks=pytest.mark.slow) for suite in ("avr", "gaze")],
)
def test_each_kind_of_suite_runs(suite):
    members = _catalogue.suites()[suite]
    assert [entry.name for entry in resolve_problems(suite, UserCode())] == members
    run = compare(members[0], "sfs", **TINY).runs.iloc[0]
    assert (run["error"], run["nfev"]) == ("", 30)


def test_a_test_function_takes_a_dimension():
    assert len(compare("rastrigin:dimension=3", "sfs", **TINY).runs["x"].item()) == 3


def test_bbob_is_iohs_function_less_its_optimum():
    ioh = pytest.importorskip("ioh")
    entries = resolve_problems("BBOB:instance=2, dimension=3", UserCode())
    assert [entry.name for entry in entries] == [f"bbob_f{at}:dimension=3,instance=2" for at in range(1, 25)]
    theirs, ours = ioh.get_problem(8, instance=2, dimension=3), entries[7].value
    assert ours(theirs.optimum.x) == 0
    assert ours(np.ones(3)) == theirs([1, 1, 1]) - theirs.optimum.y


def test_a_broken_package_does_not_hide_the_others(monkeypatch):
    broken = [EntryPoint("a", value, "wildtune.problems") for value in ("no_such_module:f", "os:getcwd")]
    installed = list(_catalogue.entry_points(group="wildtune.problems"))
    monkeypatch.setattr(_catalogue, "entry_points", lambda group: broken + installed)
    with pytest.warns(UserWarning, match="could not be loaded") as caught:
        assert len(compare("spring", "sfs", **TINY).runs) == 1
    assert len(caught) == 2


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig"])
def test_problems_and_methods_from_a_file(tmp_path, encoding):
    (tmp_path / "my own.py").write_text(OWN, encoding=encoding, newline="\r\n")
    problems = [f"my own.py:{name}" for name in ("one", "several", "built")]
    runs = compare(problems, "my own.py:corner", **TINY).runs
    assert dict(runs[["problem", "fun"]].values) == {"one": 1, "first": 9, "several_2": 25, "built": 49}


@pytest.mark.parametrize(
    ("text", "word", "message"),
    [
        (OWN, "own.py", "as in own.py:NAME"),
        (OWN, "other.py:one", "other.py: there is no such file"),
        (OWN, "own.py:onne", "Did you mean 'one'"),
        (OWN, "own.py:objective", r"wildtune.Problem\(objective, bounds\)"),
        ("a = 1\nb = (", "own.py:a", "own.py, line 2: SyntaxError"),
        ("a = 1\n\nb = a / 0", "own.py:a", "own.py, line 3: ZeroDivisionError"),
        ("def a():\n    import absent", "own.py:a", "own.py, line 2: ModuleNotFoundError"),
    ],
)
def test_a_fault_in_a_file_is_named(tmp_path, text, word, message):
    (tmp_path / "own.py").write_text(text)
    with pytest.raises(InputError, match=message):
        compare(word, **TINY)
