import json
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

NINE = np.array([(x, y) for y in (100, 540, 980) for x in (200, 960, 1720)])
SCREEN = ("--screen-px", "1920x1080", "--screen-mm", "528x297", "--distance-mm", "650")


@pytest.fixture(autouse=True)
def direct_search(monkeypatch):
    """The optimizers' minimum, found at once. They are tested with the library."""
    monkeypatch.setattr("wildtune.applications.gaze._fit._search", lambda cost, **_: cost.reweighted())


@pytest.fixture
def table(cli):
    """A calibration in which gaze is 50 pixels from each target."""
    targets = np.repeat(NINE, 10, axis=0)
    cells = np.column_stack([np.arange(90), targets + np.array([30, 40]), targets])
    table = pd.DataFrame(cells, columns=["time", "x", "y", "target_x", "target_y"])
    table.to_csv("cal.csv", index=False)
    return table


@pytest.mark.slow
def test_fit_then_apply_with_default_names(cli, table):
    result = cli("gaze", "fit", "cal.csv", *SCREEN)
    assert "left out" in result.stdout and "50.0" in result.stdout and "after (degrees)" in result.stdout
    assert "--seed" in result.stderr
    assert Path("cal-correction.png").read_bytes().startswith(b"\x89PNG")
    saved = json.loads(Path("cal-correction.json").read_text())
    assert (saved["format_version"], saved["units"]) == (1, "pixels")

    assert cli("gaze", "apply", "cal-correction.json", "cal.csv", "--json").json["rows"] == 90
    corrected = pd.read_csv("cal-corrected.csv")
    assert corrected[table.columns].equals(table)
    assert_allclose(corrected[["x_corrected", "y_corrected"]], table[["target_x", "target_y"]], atol=0.05)

    after = cli("gaze", "quality", "cal.csv", "--correction", "cal-correction.json", "--json").json
    assert after["units"] == "degrees" and after["eyes"]["gaze"]["accuracy"] < 0.01


@pytest.mark.slow
def test_named_columns_and_a_table_of_onsets(cli, table):
    table[["time", "x", "y"]].set_axis(["tick", "h", "v"], axis=1).to_csv("odd.csv.gz", sep=";", index=False)
    table[["time", "target_x", "target_y"]][::10].to_csv("onsets.csv", index=False)
    names = ("--column", "x=h", "--column", "y=v", "--column", "time=tick")
    found = cli("gaze", "fit", "odd.csv.gz", *names, "--targets", "onsets.csv", "--json").json
    assert found["error"]["pixels"] == pytest.approx({"before": 50, "after": 0}, abs=0.05)
    assert (found["eyes"]["gaze"]["targets"], found["out"]) == (9, "odd-correction.json")


@pytest.mark.slow
def test_an_asc_files_validation_is_a_calibration(cli):
    line = "MSG\t9 VALIDATE L POINT {} LEFT at {},{} OFFSET 1.2 deg. 30.0,40.0 pix.\n"
    points = "".join(line.format(number, *target) for number, target in enumerate(NINE))
    Path("s.asc").write_text(points + "START\t10 \tLEFT\n10\t530.0\t440.0\t99.0\t...\n")
    cli("gaze", "fit", "s.asc", "--out", "c.json", "--method", "caterpillar")
    cli("gaze", "apply", "c.json", "s.asc")
    row = pd.read_csv("s-corrected.tsv", sep="\t").iloc[-1]
    assert (row["left_x_corrected"], row["left_y_corrected"]) == pytest.approx((500, 400), abs=0.05)


@pytest.mark.slow
def test_one_target_falls_back_and_has_no_error_after(cli, table):
    table[:10].to_csv("one.csv", index=False)
    result = cli("gaze", "fit", "one.csv", "--json")
    assert "only 1 target: fell back to offset" in result.stderr
    assert result.json["error"]["pixels"] == {"before": 50, "after": None}


def test_quality_prints_and_saves_each_target_and_the_mean(cli, table):
    assert "RMS-S2S" in cli("gaze", "quality", "cal.csv", "--out", "q.tsv").stdout
    assert pd.read_csv("q.tsv", sep="\t")["accuracy"].tolist() == [50] * 10


@pytest.mark.slow
def test_two_calibrations_in_any_order_make_a_correction_that_follows_time(cli, table):
    table.assign(time=table["time"] + 600_000, x=table["x"] + 100).to_csv("later.csv", index=False)
    found = cli("gaze", "fit", "later.csv", "cal.csv", "--out", "c.json", "--report", "c.html", "--json").json
    assert [stage["start"] for stage in found["stages"]] == [0, 600]
    assert "<img" in Path("c.html").read_text()
    Path("sparse.csv").write_text("time,x,y\n0,990,580\n300000,1040,580\n900000,1090,580\n")
    cli("gaze", "apply", "c.json", "sparse.csv")
    assert_allclose(pd.read_csv("sparse-corrected.csv").iloc[:, 3:], [[960, 540]] * 3, atol=0.1)


@pytest.mark.slow
def test_people_are_refused_together_and_served_apart(cli, table):
    other = table.assign(x=table["x"] - 60, y=table["y"] - 80, Subject="=b")
    pd.concat([table.assign(Subject="a"), other]).sort_values("time").to_csv("all.csv", index=False)
    for command in ("fit", "quality"):
        assert "--by Subject" in cli("gaze", command, "all.csv", status=2).stderr
    cli("gaze", "quality", "all.csv", "--by", "subject", "--out", "q.csv")
    assert pd.read_csv("q.csv").groupby("Subject")["accuracy"].mean().to_dict() == {"a": 50, "'=b": 50}
    assert set(cli("gaze", "fit", "all.csv", "--by", "Subject", "--json").json["people"]) == {"a", "=b"}
    cli("gaze", "apply", "all-correction.json", "all.csv")
    corrected = pd.read_csv("all-corrected.csv")
    assert_allclose(corrected[["x_corrected", "y_corrected"]], corrected[["target_x", "target_y"]], atol=0.05)


@pytest.mark.slow
def test_a_folder_gives_a_table_and_a_page_that_a_second_run_replaces(cli, table):
    table.assign(x=table["x"].mask(table.index % 2 == 0)).to_csv("<b>.csv", index=False)
    for limit, excluded in (("20", [True, False]), ("60", [False, False])):
        result = cli("gaze", "quality", ".", "--out", "q.csv", "--max-data-loss", limit)
        assert f"{sum(excluded)} of 2 recordings" in result.stdout
        assert pd.read_csv("q.csv")["excluded"].tolist() == excluded
    assert "&lt;b&gt;.csv" in Path("q.html").read_text()


@pytest.fixture
def inputs(cli, table):
    """Every kind of file that a gaze command reads."""
    table[["time", "target_x", "target_y"]][::10].to_csv("onsets.csv", index=False)
    shutil.copy(Path(__file__).parents[1] / "gaze/correction-v1.json", "c.json")
    return {path: path.read_bytes() for path in Path().iterdir()}


@pytest.mark.parametrize("spelling", ["new/../{}", "{cwd}/./{}"])
@pytest.mark.parametrize(
    ("words", "name"),
    [
        ("fit cal.csv --out", "cal.csv"),
        ("fit cal.csv --plot", "cal.csv"),
        ("fit cal.csv --targets onsets.csv --out", "onsets.csv"),
        ("apply c.json cal.csv --out", "cal.csv"),
        ("apply c.json cal.csv --out", "c.json"),
        ("quality cal.csv --out", "cal.csv"),
        ("quality . --out", "cal.csv"),
        ("quality cal.csv --targets onsets.csv --out", "onsets.csv"),
        ("quality cal.csv --correction c.json --out", "c.json"),
    ],
)
@pytest.mark.slow
def test_no_spelling_of_an_output_replaces_an_input(cli, inputs, words, name, spelling):
    result = cli("gaze", *words.split(), spelling.format(name, cwd=Path.cwd()), status=2)
    assert "would be overwritten" in result.stderr
    assert {path: path.read_bytes() for path in Path().iterdir()} == inputs


@pytest.mark.parametrize(
    "words",
    [
        "fit cal.csv --out old.json",
        "apply c.json cal.csv --out old.csv",
        "apply c.json cal.csv --out old.csv.gz",
        "quality cal.csv --out old.csv",
    ],
)
@pytest.mark.slow
def test_a_full_disk_is_reported_and_leaves_the_earlier_result(cli, inputs, words, file_size_limit):
    out = Path(words.split()[-1])
    out.write_text("earlier")
    with file_size_limit(200):
        result = cli("gaze", *words.split(), status=2)
    assert f"{out}: file too large" in result.stderr
    assert {path: path.read_bytes() for path in Path().iterdir()} == {**inputs, out: b"earlier"}


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("fit absent.csv", "absent.csv: cannot be read"),
        ("fit cal.csv --out c.png", "another name than its picture"),
        ("fit cal.csv --plot c.doc", "picture format"),
        ("fit cal.csv --model spline", "unknown model"),
        ("fit cal.csv --column x", "ROLE=NAME"),
        ("fit cal.csv --column x=a --column x=b", "two names"),
        ("fit cal.csv --screen-px 1920", "WIDTHxHEIGHT"),
        ("fit cal.csv cal.csv", "not on one clock"),
        ("fit cal.csv --by person", "cannot find the column 'person'"),
        ("quality cal.csv --skip 5", "after the first 5 s"),
        ("quality cal.csv --out q.csv --report q.csv", "another name"),
        ("apply cal.csv cal.csv", "not a correction"),
        ("quality cal.csv --out q.xlsx", "name it .tsv or .csv"),
    ],
)
def test_bad_input_gets_one_message_and_writes_nothing(cli, table, words, cause):
    result = cli("gaze", *words.split(), status=2)
    assert cause in result.stderr and not result.stdout
    assert [path.name for path in Path().iterdir()] == ["cal.csv"]


@pytest.mark.slow
def test_quality_loads_no_library_for_fitting_or_pictures(table):
    command = [
        sys.executable,
        "-X",
        "importtime",
        "-m",
        "wildtune.applications.cli",
        "gaze",
        "quality",
        "cal.csv",
    ]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "numpy" in loaded and not loaded & {"scipy", "skimage", "cv2", "matplotlib", "pandas"}
