import json
import shutil
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wildtune import Choice, InputError, Real, minimize

BOX = [(-5, 5)] * 2
KILLED_RUN = """
import os, signal, sys, wildtune
calls = []
def fun(x):
    calls.append(x)
    if len(calls) > 70:
        os.kill(os.getpid(), signal.SIGKILL)
    return abs(x - 1).sum()
wildtune.minimize(fun, [(-5, 5)] * 2, max_evals=200, seed=3, journal=sys.argv[1])
"""
VERSION_1 = """\
{"format": "wildtune-journal", "format_version": 1, "problem": null, "bounds": [[0.0, 4.0]], \
"steps": [0.0], "constraints": 1, "maximize": false, "method": "sfs", "seed": 7}
{"x": [1.0], "fun": "nan", "inequalities": [-1.0], "equalities": []}
{"x": [2.0], "fun": 0.25, "inequalities": [-2.0], "equalities": []}
"""


@pytest.fixture
def journal(tmp_path):
    return tmp_path / "run.jsonl"


def distance(x):
    return abs(x - 1).sum(axis=-1)


def refuse(x):
    pytest.fail("a recorded point was evaluated again")


@pytest.mark.skipif(not hasattr(signal, "SIGKILL"), reason="needs SIGKILL")
@pytest.mark.slow
def test_a_killed_run_resumes_and_ends_as_an_unbroken_one(journal):
    assert subprocess.run([sys.executable, "-c", KILLED_RUN, journal]).returncode == -signal.SIGKILL
    calls = []
    resumed = minimize(lambda x: calls.append(x) or distance(x), BOX, max_evals=200, journal=journal)
    unbroken = minimize(distance, BOX, max_evals=200, seed=3)
    assert len(calls) == unbroken.nfev - 70
    assert resumed.history.tolist() == unbroken.history.tolist()


@pytest.mark.parametrize("batch", [False, True])
def test_a_noisy_constrained_run_replays_whatever_the_workers(journal, batch):
    rng = np.random.default_rng(0)
    options = {"bounds": BOX, "max_evals": 150, "batch": batch, "seed": 0, "journal": journal}
    with ThreadPoolExecutor(2) as executor:
        first = minimize(
            lambda x: np.where(x[..., 0] < -3, np.nan, distance(x) + rng.random()),
            constraints={"type": "eq", "fun": lambda x: x.sum(axis=-1) - 1},
            workers=executor,
            **options,
        )
    again = minimize(refuse, constraints={"type": "eq", "fun": refuse}, **options)
    assert (again.fun, again.x.tolist(), again.nfev) == (first.fun, first.x.tolist(), first.nfev)


def test_a_line_cut_short_is_evaluated_again(journal):
    minimize(distance, BOX, "sfs", max_evals=50, seed=0, journal=journal)
    whole = journal.read_bytes()
    journal.write_bytes(whole[:-20])
    minimize(distance, BOX, "sfs", max_evals=50, seed=0, journal=journal)
    assert journal.read_bytes() == whole


def test_a_larger_budget_carries_on(journal):
    minimize(distance, BOX, "sfs", max_evals=50, seed=0, journal=journal)
    longer = minimize(distance, BOX, "sfs", max_evals=120, seed=0, journal=journal)
    assert longer.fun == minimize(distance, BOX, "sfs", max_evals=120, seed=0).fun
    assert len([json.loads(line) for line in journal.read_text().splitlines()]) == 1 + 120


def test_a_version_1_journal_opens(journal):
    journal.write_text(VERSION_1)
    constraint = {"type": "ineq", "fun": refuse}
    result = minimize(
        refuse, [(0, 4)], "sfs", constraints=constraint, x0=[[1], [2]], max_evals=2, journal=journal
    )
    assert (result.x.tolist(), result.fun, result.seed) == ([2], 0.25, 7)


def resume_stored(name, method, fun, journal, max_evals=60):
    shutil.copy(Path(__file__).with_name("stored") / f"{name}-version-1.jsonl", journal)
    limit = {"type": "ineq", "fun": lambda x: 1.5 - x.sum()}
    return minimize(
        fun, BOX, method, integrality=[0, 1], constraints=limit, max_evals=max_evals, journal=journal
    )


def test_a_stored_version_1_journal_replays_whole(journal):
    result = resume_stored("sfs", "sfs:paper", refuse, journal)
    assert (result.x.tolist(), result.fun, result.seed) == ([-0.2969767076406971, 1], 1.296976707640697, 3)


def entries(journal):
    return [json.loads(line) for line in journal.read_text().splitlines()[1:]]


def lowest(entries):
    return np.nanmin([float(entry["fun"]) for entry in entries if entry["inequalities"][0] <= 0])


def test_a_finished_journal_of_an_older_search_gives_its_best_point(journal):
    result = resume_stored("auto", "auto", refuse, journal)
    assert (result.fun, result.nfev) == (lowest(entries(journal)), 60)


def test_an_older_search_is_carried_on_and_its_evaluations_count(journal):
    calls = []
    result = resume_stored("auto", "auto", lambda x: calls.append(x) or distance(x), journal, max_evals=200)
    assert (result.nfev, len(calls), len(entries(journal))) == (200, 140, 200)
    assert result.fun == lowest(entries(journal)) == pytest.approx(0.5, abs=1e-6)
    limit = {"type": "ineq", "fun": refuse}
    again = minimize(refuse, BOX, integrality=[0, 1], constraints=limit, max_evals=200, journal=journal)
    assert again.x.tolist() == result.x.tolist()


@pytest.mark.parametrize("method", ["auto", "sfs", "paddy"])
@pytest.mark.slow
def test_a_run_that_leaves_the_journals_path_loses_nothing(journal, method):
    first = minimize(distance, BOX, method, max_evals=150, seed=0, journal=journal)
    second = minimize(distance, BOX, method, x0=[4, 4], max_evals=300, journal=journal)
    assert second.fun <= first.fun
    assert second.nfev == len(entries(journal)) == 300


def test_a_deleted_line_is_the_only_one_repeated(journal):
    minimize(distance, BOX, max_evals=100, seed=0, journal=journal)
    lines = journal.read_text().splitlines()
    deleted = lines.pop(40)
    journal.write_text("\r\n".join(lines), encoding="utf-8-sig", newline="")  # as an editor might save it
    minimize(distance, BOX, max_evals=100, journal=journal)
    assert journal.read_text("utf-8-sig").splitlines() == [*lines, deleted]


def test_every_kind_of_variable_replays_and_other_choices_are_refused(journal):
    bounds = [Real(1e-3, 7, log=True), Choice([min, "two"]), (0, np.inf)]
    options = {"x0": [0.3, "two", 1], "max_evals": 150, "seed": 0, "journal": journal}
    first = minimize(lambda x: abs(x[0] - 1) + (x[1] is min) + abs(x[2] - 90), bounds, **options)
    assert minimize(refuse, bounds, **options).x.tolist() == first.x.tolist()
    with pytest.raises(InputError, match="another run: its kinds"):
        minimize(refuse, [bounds[0], Choice(["two", min]), bounds[2]], **options)


def test_a_full_disk_leaves_whole_lines_and_the_run_resumes(journal):
    resource = pytest.importorskip("resource")
    options = {"max_evals": 50, "seed": 0, "journal": journal}
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (2000, limits[1]))
    try:
        with pytest.raises(OSError, match=r"run\.jsonl"):
            minimize(distance, BOX, "sfs", **options)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert journal.read_bytes().endswith(b"}\n")
    resumed = minimize(distance, BOX, "sfs", **options)
    assert resumed.fun == minimize(distance, BOX, "sfs", max_evals=50, seed=0).fun


@pytest.mark.parametrize(
    ("changes", "cause"),
    [({"seed": 1}, "seed"), ({"method": "paddy"}, "method"), ({"bounds": [(0, 1)] * 2}, "bounds")],
)
def test_another_runs_journal_is_refused_and_left_alone(journal, changes, cause):
    options = {"bounds": BOX, "method": "sfs", "max_evals": 10, "seed": 0, "journal": journal}
    minimize(distance, **options)
    before = journal.read_bytes()
    with pytest.raises(InputError, match=f"another run: its {cause}"):
        minimize(distance, **options | changes)
    assert journal.read_bytes() == before


@pytest.mark.slow
@given(content=st.binary(min_size=1))
def test_any_other_file_is_refused_and_left_alone(journal, content):
    journal.write_bytes(content)
    with pytest.raises(InputError, match="not a wildtune journal"):
        minimize(distance, BOX, journal=journal)
    assert journal.read_bytes() == content


NUMBERS = st.lists(st.floats() | st.none() | st.text(max_size=3), max_size=3)
ENTRIES = st.fixed_dictionaries(
    {"x": st.just([1.0]), "fun": st.floats() | st.text(), "inequalities": NUMBERS, "equalities": NUMBERS}
)


@pytest.mark.filterwarnings("ignore:this run did not come to")
@pytest.mark.slow
@given(line=st.binary() | ENTRIES.map(lambda entry: json.dumps(entry).encode()))
def test_any_line_gives_a_result_or_our_own_error(journal, line):
    journal.write_bytes(VERSION_1.splitlines(keepends=True)[0].encode() + line + b"\n")
    try:
        outcome = minimize(
            distance,
            [(0, 4)],
            "sfs",
            constraints={"type": "ineq", "fun": sum},
            x0=[1],
            max_evals=3,
            journal=journal,
        ).nfev
    except InputError:
        outcome = "refused"
    assert outcome in (3, "refused")
