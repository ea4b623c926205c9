import base64
import re
import shlex

import numpy as np
import pandas as pd
import pytest

from wildtune import compare
from wildtune.study._report import _page, _plots, _tables

NASTY = '=<script>alert("$x_1^{")</script> & 5%'


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    problems, methods = (
        {"beam": "welded_beam", NASTY: "spring"},
        {"sfs": "sfs", "paddy": "paddy", NASTY: "random"},
    )
    study = compare(problems, methods, runs=3, max_evals=1000, seed=0, tolerance=0.5, out=folder)
    return study, folder, (folder / "report.html").read_text(encoding="utf-8")


def test_the_page_opens_with_the_verdict_and_has_every_part(written):
    study, _, page = written
    assert re.search(rf'</h1>\s*<p class="verdict">{study.ranks()["method"][0]} ', page)
    assert re.findall("<h2>(.*?)</h2>", page) == [
        "Convergence",
        "Evaluations to target",
        "Final gaps",
        "Significance",
        "Centre bias",
        "Results and best designs",
        "To repeat this study",
    ]
    assert f"Best design: {study.summary()['best'][:3].min():.10g}" in page
    assert "<th>g7 \N{LESS-THAN OR EQUAL TO} 0</th>" in page
    assert f"<td>{np.__version__}</td>" in page


def test_the_page_needs_no_other_file(written):
    sources = re.findall(r'(?:src|href)="(.*?)"', written[2])
    pictures = [base64.b64decode(source.removeprefix("data:image/png;base64,")) for source in sources]
    assert [picture[1:4] for picture in pictures] == [b"PNG"] * 4


def test_names_stay_text(written):
    _, folder, page = written
    assert "<script" not in page
    assert "&lt;script&gt;" in page
    assert pd.read_csv(folder / "summary.csv")["method"].iloc[2] == "'" + NASTY
    assert r'alert("\$x\_1\textasciicircum{}\{")' in (folder / "summary.tex").read_text()


def test_the_tables_hold_the_dataframes(written):
    study, folder, _ = written
    stored = pd.read_csv(folder / "runs.csv")
    assert stored["seed"].equals(study.runs["seed"])
    assert stored["fun"].tolist() == pytest.approx(study.runs["fun"].tolist(), rel=1e-12)
    for name in ("summary", "timing", "ranks", "pairwise", "pairwise_overall", "centre_bias"):
        table = getattr(study, name)()
        assert pd.read_csv(folder / f"{name}.csv").shape == table.shape
        rows = [line for line in (folder / f"{name}.tex").read_text().splitlines() if line.endswith(r"\\")]
        assert [len(row.split(" & ")) for row in rows] == [table.shape[1]] * (len(table) + 1)


def test_a_study_without_any_result_still_has_a_report(study_of, tmp_path):
    study_of({"p": {"a": ["Error: <b>"], "b": [("violation", 1)]}}, best_known=None).report(tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert 'class="verdict warning">No run found a feasible point' in page
    assert "<td>Error: &lt;b&gt;</td>" in page


def test_the_reported_command_repeats_the_study(cli):
    study = compare(["spring", "gear_train"], ["five:paper", "de:population=9"], runs=1, max_evals=60)
    repeated = cli(*shlex.split(_page._invocation(study._findings))[1:], "--json", status=0).json
    assert [row["best"] for row in repeated["summary"][6:]] == study.summary()["best"][6:].tolist()


def test_bars_join_the_longest_stretches_within_the_critical_difference():
    assert _plots._groups(np.array([1, 1.5, 2, 2.8, 5]), 1.0) == [(0, 2), (2, 3)]


def test_a_band_is_not_drawn_where_its_runs_are_infeasible():
    curves = np.array([[1, 1], [2, 2], [3, 3], [np.nan, 4], [np.nan, 5]])
    np.testing.assert_array_equal(_plots._quartiles(curves), [[2, 2], [3, 3], [np.nan, 4]])


def test_cells_for_people():
    table = pd.DataFrame({"success_rate": [0.5], "ert": [np.inf], "biased": [True], "best": [-0.0]})
    assert _tables.cells(table) == (["success", "ERT", "biased", "best"], [["50%", "-", "yes", "0"]])
