import csv
import json
import re
from pathlib import Path

import pytest

SMALL = ("reproduce", "paddy", "--table", "i", "--runs", 2, "--rival-runs", 0)


@pytest.mark.slow
def test_the_table_sets_our_figures_beside_the_papers_and_marks_differences(cli):
    printed = cli(*SMALL, "--seed", 0).stdout
    cells = cli(*SMALL, "--seed", 0, "--json").json["tables"][0]["cells"]
    row = next(line for line in printed.splitlines() if line.startswith("20 seeds")).split()[2:]
    assert row[::2] == ["64", "26", "100", "74"]
    assert row[1::2] == [f"{cell['ours']:.0f}" + "*" * (not cell["agrees"]) for cell in cells[:4]]
    assert f"{sum(cell['agrees'] for cell in cells)} of 12 figures agree" in printed
    assert "moved" not in printed


def test_a_drawn_seed_is_reported_and_repeats_the_run(cli):
    first = cli(*SMALL, "--json")
    assert f"--seed {first.json['seed']}" in first.stderr
    assert cli(*SMALL, "--json", "--seed", first.json["seed"]).json == first.json


def test_moved_adds_figures_and_leaves_the_others_alone(cli):
    plain, both = (
        cli(*SMALL, "--seed", 1, "--json", *extra).json["tables"][0]["cells"] for extra in ([], ["--moved"])
    )
    assert [cell["ours"] for cell in plain] == [cell["ours"] for cell in both]
    assert {cell["moved"] for cell in plain} == {None}
    assert {cell["moved"] for cell in both} <= {0, 50, 100}


@pytest.mark.slow
def test_rows_are_chosen_by_label_and_keep_their_figures(cli):
    words = ("reproduce", "paddy", "--runs", 1, "--seed", 0, "--json")
    (chosen,) = cli(*words, "--row", "newton").json["tables"]
    (whole,) = cli(*words, "--table", "VII").json["tables"]
    assert len(chosen["cells"]) == 8
    assert chosen["cells"] == [cell for cell in whole["cells"] if "Newton" in cell["row"]]


def test_what_is_unpublished_or_undefined_is_null_or_a_dash(cli):
    words = ("reproduce", "cuttlefish", "--table", 4, "--row", "schwefel", "--runs", 1, "--seed", 0)
    words += ("--rival-runs", 0)
    cells = cli(*words, "--json").json["tables"][0]["cells"]
    assert [(cell["published"], cell["agrees"]) for cell in cells] == [(None, None)] * 3
    assert cells[1]["ours"] is None
    assert (
        next(line for line in cli(*words).stdout.splitlines() if "schwefel" in line).split().count("-") == 4
    )


def test_saved_files_hold_the_printed_figures_under_the_names_of_version_1(cli):
    printed = cli(*SMALL, "--seed", 0, "--json", "--out", "new/result.json").json
    assert json.loads(Path("new/result.json").read_text()) == printed
    assert list(printed) == ["format_version", "paper", "title", "seed", "quick", "moved", "tables", "notes"]

    cli(*SMALL, "--seed", 0, "--out", "result.csv")
    lines = Path("result.csv").read_text().splitlines()
    assert lines[0] == (
        "format_version,paper,seed,quick,table,runs,row,column,figure,method,published,ours,agrees,moved,"
        "moved_agrees,rival"
    )
    assert [float(row["ours"]) for row in csv.DictReader(lines)] == [
        cell["ours"] for cell in printed["tables"][0]["cells"]
    ]


def test_the_rivals_follow_with_the_count_of_problems_on_which_they_are_beaten(cli):
    words = (
        "reproduce",
        "paddy",
        "--table",
        "I",
        "--row",
        "20 seeds",
        "--row",
        "SA",
        "--runs",
        1,
        "--seed",
        0,
    )
    printed = cli(*words, "--out", "paddy.csv").stdout
    assert "Table I: the rivals (1 run)" in printed
    assert re.search(r"\nSA +93 .* 45 .* 100 .* 67 ", printed)
    assert re.search(r"of 4, on which the paper's optimizer beats\n.*\n.*\nSA +1 +\d\n", printed)
    assert [row["rival"] for row in csv.DictReader(Path("paddy.csv").read_text().splitlines())] == [
        ""
    ] * 4 + ["SA"] * 4


def test_the_cat_swarm_paper_is_explained_and_not_run(cli):
    result = cli("reproduce", "cat-swarm")
    assert "cannot be reproduced" in result.stdout
    assert not result.stderr
    assert cli("reproduce", "cat-swarm", "--json").json["tables"] == []


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["cutlefish"], "Did you mean 'cuttlefish'?"),
        (["paddy", "--table", "3"], "Choose from: I, II, III, IV, V, VI, VII"),
        (["cat-swarm", "--table", "II"], "no table"),
        (["paddy", "--table", "I", "--row", "newton"], "The rows are: 20 seeds; 50 seeds; 100 seeds"),
        (["paddy", "--runs", 10**9], "at most 10,000"),
        (["paddy", "--rival-runs", -1], "at least 0"),
        (["paddy", "--workers", 0], "workers must be"),
        (["paddy", "--out", "result.txt"], ".json or .csv"),
        (["paddy", "--out", "."], "this is a folder"),
    ],
)
def test_bad_requests_are_refused_before_any_run(cli, words, message):
    result = cli("reproduce", *words, status=2)
    assert message in result.stderr
    assert not result.stdout
