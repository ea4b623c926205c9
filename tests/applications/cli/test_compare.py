import re
import sys

import pytest

import wildtune

SMALL = ["--runs", 2, "--max-evals", 500]
OWN = """
import wildtune

print("loading")
chatty = wildtune.Problem(lambda x: print(x) or x[0], [(0, 1)])
impossible = wildtune.Problem(lambda x: x[0], [(0, 1)], constraints={"type": "ineq", "fun": lambda x: -1})

def interrupt(x):
    raise KeyboardInterrupt

interrupted = wildtune.Problem(interrupt, [(0, 1)])
"""


@pytest.fixture
def own(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", sys.path.copy())
    (tmp_path / "own.py").write_text(OWN)


@pytest.mark.slow
def test_the_table_has_the_gap_of_each_of_the_five(cli):
    printed = cli("compare", "welded_beam", "spring", *SMALL, "--seed", 0).stdout
    summary = wildtune.compare(["welded_beam", "spring"], runs=2, max_evals=500, seed=0).summary()
    assert "welded_beam (best known 1.724852309)" in printed
    assert len(summary) == 10
    for row in summary.dropna(subset="std").itertuples():
        assert re.search(rf"^{row.method} .* {re.escape(f'{row.gap:.1e}')} ", printed, re.MULTILINE)


def test_an_unseeded_study_reports_the_seed_that_repeats_it(cli):
    words = ["compare", "gear_train", "--method", "sfs", "--method", "random", *SMALL, "--json"]
    first = cli(*words)
    assert f"--seed {first.json['seed']}" in first.stderr
    assert cli(*words, "--seed", first.json["seed"]).json["summary"] == first.json["summary"]


@pytest.mark.slow
def test_out_leaves_a_study_with_its_report(cli, tmp_path):
    result = cli("compare", "gear_train", "--method", "sfs:paper", *SMALL, "--out", "study")
    assert "Centre bias" in result.stdout
    assert "report.html" in result.stderr
    assert (tmp_path / "study" / "report.html").stat().st_size > 10_000
    refused = cli("compare", "gear_train", "--out", "study", status=2)
    assert "max_evals 500, not 10000" in refused.stderr


def test_what_an_objective_prints_stays_out_of_the_json(cli, own):
    result = cli("compare", "own.py:chatty", "--runs", 1, "--max-evals", 5, "--json")
    assert len(result.json["summary"]) == 5
    assert "loading" in result.stderr


def test_nothing_feasible_is_status_1(cli, own):
    result = cli("compare", "own.py:impossible", "--runs", 1, "--max-evals", 5, "--json", status=1)
    assert result.json["summary"][0]["median"] is None


def test_ctrl_c_says_how_to_resume(cli, own):
    assert "the same command resumes" in cli("compare", "own.py:interrupted", "--out", "s", status=130).stderr


def test_bad_input_is_one_message(cli):
    result = cli("compare", "weldedbeam", status=2)
    assert (result.stdout, len(result.stderr.splitlines())) == ("", 1)
    assert "Did you mean 'welded_beam'" in result.stderr


def test_no_output_replaces_the_users_own_file(cli, own, tmp_path):
    words = ["compare", "own.py:chatty", "--runs", 1, "--max-evals", 5, "--out"]
    assert "own.py" in cli(*words, "own.py", status=2).stderr
    (tmp_path / "study").mkdir()
    (tmp_path / "study" / "summary.csv").symlink_to(tmp_path / "own.py")
    assert "this is an input" in cli(*words, "study", status=2).stderr
    assert (tmp_path / "own.py").read_text() == OWN
