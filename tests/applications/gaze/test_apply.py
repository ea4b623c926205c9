import gzip
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from wildtune import InputError
from wildtune.applications import gaze
from wildtune.datasets import GazeRecording
from wildtune.datasets._text import _table

NINE = np.array([(x, y) for y in (100, 540, 980) for x in (200, 960, 1720)], dtype=float)
ADDED = ["left_x_corrected", "left_y_corrected", "right_x_corrected", "right_y_corrected"]


@pytest.fixture(scope="module")
def correction():
    """Takes 30 from the left eye's coordinates, and adds 10 to the right's."""
    eyes = {"left": NINE + 30, "right": NINE - 10}
    return gaze.fit(GazeRecording(eyes=eyes, targets=NINE), model="offset", seed=0)


@pytest.fixture
def apply(correction, tmp_path):
    def run(text, name="in.csv", out="out.csv", **options):
        (tmp_path / name).write_text(text)
        correction.apply_file(tmp_path / name, tmp_path / out, **options)
        return tmp_path / out

    return run


def test_arrays_keep_their_shape_and_their_gaps(correction):
    samples = np.array([[530, 430], [np.nan, 430], [530, 4294967288]])
    original = samples.copy()
    assert_allclose(correction.apply(samples, eye="left"), [[500, 400], *[[np.nan] * 2] * 2], atol=0.05)
    assert_array_equal(samples, original)
    assert correction.apply((530, 430), eye="left").shape == (2,)
    assert correction.apply(np.empty((0, 2)), eye="left").shape == (0, 2)


def test_every_cell_is_kept_as_it_was_and_missing_stays_missing(apply):
    lines = ["id,left_x,left_y,right_x,right_y,note", '007,530.00,430,490,390,"a, b"', "008,NA,NA,490,390,"]
    out = apply("\n".join(lines))
    assert all(map(str.startswith, out.read_text().splitlines(), lines))
    assert_allclose(pd.read_csv(out)[ADDED], [[500, 400, 500, 400], [np.nan, np.nan, 500, 400]], atol=0.05)


def test_an_asc_file_becomes_a_table_with_its_messages(apply):
    text = 'START\t1 \tLEFT\n1\t530.0\t430.0\t99.0\t...\nMSG\t2 say "a, b"\n=1+1\n3\t.\t.\t0.0\t...\n'
    table = pd.read_csv(apply(text, "in.asc"))
    assert table["message"].dropna().tolist() == ["START 1 LEFT", 'MSG 2 say "a, b"', "'=1+1"]
    assert_allclose(table.dropna(subset="time")[ADDED[:2]], [[500, 400], [np.nan] * 2], atol=0.05)


def test_between_spaces_a_missing_cell_is_spelled_out(apply):
    assert apply("left_x left_y\n. .\n530 430\n", out="o.txt").read_text().splitlines()[1] == ". . NaN NaN"


def test_a_name_in_gz_is_gzipped(apply):
    assert gzip.decompress(apply("left_x,left_y\n530,430\n", out="o.csv.gz").read_bytes()).startswith(
        b"left_x"
    )


@pytest.mark.slow
def test_memory_does_not_grow_with_the_recording(correction, tmp_path, monkeypatch):
    monkeypatch.setattr(_table, "_BLOCK_CHARACTERS", 5000)
    peaks = []
    for rows in (2000, 8000):
        (tmp_path / "in.csv").write_text("left_x,left_y\n" + "530.5,430.5\n" * rows)
        tracemalloc.start()
        assert correction.apply_file(tmp_path / "in.csv", tmp_path / "out.csv") == rows
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.3 * peaks[0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("left_x,left_y\n", "no samples"),
        ("LPOGX,LPOGY\n0.5,0.5\n", "is in fractions, but the correction is in pixels"),
        ("left_x,left_y\n0.5,0.5\n", "is in fractions, but the correction is in pixels"),
        ("left_x,left_y\n-8,12\n", "is in degrees, but the correction is in pixels"),
        ("x,y\n500,400\n", "for the left eye and the right eye, but the recording has gaze of no"),
        ("left_x,left_y,left_x_corrected\n500,400,1\n", "corrected already"),
        ("left_x,left_y\n500,400\n500,oops\n", "line 3: 'oops'"),
    ],
)
def test_a_refusal_names_the_cause_and_leaves_an_earlier_result(apply, tmp_path, text, cause):
    (tmp_path / "out.csv").write_text("earlier")
    with pytest.raises(InputError, match=cause):
        apply(text)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {
        "in.csv": text,
        "out.csv": "earlier",
    }


def test_stated_units_overrule_the_size_of_the_numbers(apply):
    assert pd.read_csv(apply("left_x,left_y\n50,50\n", units="pixels"))[ADDED[0]][0] == pytest.approx(
        20, abs=0.1
    )


def test_the_recording_is_never_overwritten(apply):
    with pytest.raises(InputError, match="would be overwritten"):
        apply("left_x,left_y\n530,430\n", out="in.csv")


def test_gaze_about_another_origin_earns_a_warning(apply):
    with pytest.warns(UserWarning, match="origin"):
        apply("left_x,left_y\n-600,-400\n")


def test_rows_that_are_no_samples_are_copied_with_empty_cells(apply):
    text = "Time,Type,L POR X [px],L POR Y [px]\n1,MSG,# Message: a\n"
    text += "2,SMP,530,430\n3,SMP,0,0\nTotal,SMP,530,430\n"
    with pytest.warns(UserWarning, match="line 5 .* no sample"):
        table = pd.read_csv(apply(text))
    assert table["L POR X [px]"].tolist() == ["# Message: a", "530", "0", "530"]
    assert_allclose(table[ADDED[0]], [np.nan, 500, np.nan, np.nan], atol=0.05)


@pytest.mark.parametrize(("options", "second"), [({}, np.nan), ({"min_confidence": 0.2}, 500)])
def test_a_sample_of_low_confidence_is_not_corrected(apply, options, second):
    out = apply("left_x,left_y,confidence\n530,430,0.6\n530,430,0.59\n", **options)
    assert_allclose(pd.read_csv(out)[ADDED[0]], [500, second], atol=0.05)


@pytest.mark.parametrize(("suffix", "line"), [(".csv", b"530,430,\xf1\xeb"), (".asc", b"MSG 1 \xf1\xeb")])
def test_the_bytes_of_a_legacy_code_page_are_copied(correction, tmp_path, suffix, line):
    top = b"left_x,left_y,word\r\n" if suffix == ".csv" else b"START 1 LEFT\r\n1 530 430 9 ...\r\n"
    (tmp_path / f"in{suffix}").write_bytes(top + line + b"\r\n")
    correction.apply_file(tmp_path / f"in{suffix}", tmp_path / "out.csv")
    assert line in (tmp_path / "out.csv").read_bytes()


@pytest.mark.slow
def test_a_workbook_becomes_a_table_in_which_text_stays_text(correction, tmp_path):
    pd.DataFrame({"left_x": [530], "left_y": [430], "note": ["@a, b"]}).to_excel(
        tmp_path / "in.xlsx", index=False
    )
    correction.apply_file(tmp_path / "in.xlsx", tmp_path / "out.csv")
    assert pd.read_csv(tmp_path / "out.csv").round().iloc[0].tolist() == [530, 430, "'@a, b", 500, 400]
