import contextlib
import gzip

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from wildtune import InputError
from wildtune.datasets import read_gaze, synthetic_gaze
from wildtune.datasets._gaze import _reading

LOST = [np.nan, np.nan]
CLOCK = "time_ms,x,y\n" + "".join(f"{time},500,400\n" for time in range(0, 500, 100))


@pytest.fixture
def read(tmp_path):
    def run(content, onsets=None, **options):
        path = tmp_path / "gaze.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        if onsets is not None:
            options["targets"] = tmp_path / "onsets.csv"
            options["targets"].write_text(onsets, encoding="utf-8")
        return read_gaze(path, **options)

    return run


@pytest.mark.parametrize(
    ("header", "eye", "units"),
    [
        ("X,Y", "gaze", "pixels"),
        ("gaze_x,gaze_y", "gaze", "pixels"),
        ("LEFT_GAZE_X,LEFT_GAZE_Y", "left", "pixels"),
        ("Actual-X-Right,Actual-Y-Right", "right", "pixels"),
        ("L POR X [px],L POR Y [px]", "left", "pixels"),
        ("GazePointLeftX (ADCSpx),GazePointLeftY (ADCSpx)", "left", "pixels"),
        ("Gaze point X (MCSnorm),Gaze point Y (MCSnorm)", "gaze", "fractions"),
        ("Gaze point right X [DACS mm],Gaze point right Y [DACS mm]", "right", "mm"),
        ("x (°),y (°)", "gaze", "degrees"),
        ("xDeg,yDeg", "gaze", "degrees"),
        ("RPOGX,RPOGY", "right", "fractions"),
    ],
)
def test_columns_and_units_are_told_from_names(read, header, eye, units):
    recording = read(f"{header}\n500,400\n")
    assert (list(recording.eyes), recording.units) == ([eye], units)
    assert_array_equal(recording.eyes[eye], [[500, 400]])


@pytest.mark.parametrize(
    ("row", "units"), [("0.4,0.6", "fractions"), ("-8,5", "degrees"), ("900,5", "pixels")]
)
def test_units_that_no_name_states_are_told_from_the_numbers(read, row, units):
    assert read(f"x,y\n{row}\n").units == units


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_encodings_and_gzip(read, encoding, pack):
    content = pack("Étude\r\nx [°];y [°]\r\n1,5;2,25\r\n".encode(encoding))
    assert read(content).units == "degrees"
    assert_array_equal(read(content).eyes["gaze"], [[1.5, 2.25]])


@pytest.mark.parametrize("row", ["NaN,300", "300,", "338,4294967288", "-32768,-32768", "inf,1"])
def test_a_lost_coordinate_loses_the_whole_sample(read, row):
    assert_array_equal(read(f"x,y\n500,400\n{row}\n").eyes["gaze"], [[500, 400], LOST])


def test_named_columns_and_marks(read):
    text = "h,v,ok,x,y\n500,400,1,1,1\nblink,3,1,1,1\n-5.0,-5,1,1,1\n600,300,0,1,1\n"
    recording = read(text, columns={"x": "H", "y": "v", "valid": "ok"}, missing=["Blink", -5])
    assert_array_equal(recording.eyes["gaze"], [[500, 400], LOST, LOST, LOST])


def test_without_a_header_columns_go_by_number(read):
    text = "0,500,400\n1,2,3\n"
    assert_array_equal(read(text, columns={"x": "2", "y": "3"}).eyes["gaze"], [[500, 400], [2, 3]])
    with pytest.raises(InputError, match="no header"):
        read(text)


def test_many_exact_zeros_earn_a_warning(read):
    with pytest.warns(UserWarning, match="--missing=0"):
        read("x,y\n" + "500,400\n0,0\n" * 10)


@pytest.mark.parametrize(
    ("flags", "lost"),
    [("1 1 0", [2]), ("0 0 4", [2]), ("0 0 0", []), ("0 1 4", [2]), ("Valid Invalid Valid", [1])],
)
def test_validity_may_be_a_flag_a_grade_or_a_word(read, flags, lost):
    gaze = read("x,y,validity\n" + "".join(f"500,400,{flag}\n" for flag in flags.split())).eyes["gaze"]
    assert np.flatnonzero(np.isnan(gaze[:, 0])).tolist() == lost


@pytest.mark.parametrize(("pixels", "mm"), [("", " (DACSmm)"), (" [DACS px]", " [DACS mm]")])
@pytest.mark.parametrize(("kind", "sample"), [("Sensor", "Eye Tracker"), ("Eyetracker timestamp", "7")])
def test_tobii_gives_pixels_without_events_or_the_mouse(read, pixels, mm, kind, sample):
    names = [f"Gaze point left {axis}{units}" for units in (mm, pixels) for axis in "XY"]
    rows = [
        ["Recording timestamp", kind, "Event", *names, "Validity left"],
        ["0", "", "RecordingStart", "", "", "", "", ""],
        ["1", sample, "", "215,4", "86,4", "783", "314", "Valid"],
        ["2", "Mouse" * (kind == "Sensor"), "", "", "", "", "", ""],
        ["3", sample, "", "", "", "", "", "Invalid"],
    ]
    recording = read("\n".join(map("\t".join, rows)))
    assert recording.units == "pixels"
    assert_array_equal(recording.eyes["left"], [[783, 314], LOST])


def test_each_of_gazepoints_points_has_its_own_flag(read):
    text = (
        "TIME(2022/09/19 13:34:49.156),FPOGX,FPOGY,FPOGV,BPOGX,BPOGY,BPOGV,\n"
        "0.0,0.1,0.2,0,0.3,0.4,1,\n1.0,0.5,0.6,1,0.7,0.8,0,\n"
    )
    assert_array_equal(read(text).eyes["gaze"], [[0.3, 0.4], LOST])
    assert_array_equal(read(text, columns={"x": "FPOGX", "y": "FPOGY"}).eyes["gaze"], [LOST, [0.5, 0.6]])
    assert_array_equal(read(text, "onset_ms,x,y\n0,0.1,0.1\n900,0.9,0.9\n").targets[:, 0], [0.1, 0.9])


def test_rows_between_targets_have_none_and_the_origin_is_a_target(read):
    recording = read("x,y,target_id,tar_x,tar_y\n500,400,0,0,0\n500,400,-1,-1,-1\n500,400,,,\n")
    assert_array_equal(recording.targets, [[0, 0], LOST, LOST])


@pytest.mark.parametrize(
    ("onsets", "expected"),
    [
        ("onset,x,y\n200,20,5\n100,10,5\n", [np.nan, 10, 20, np.nan, np.nan]),
        ("Start;End;Target X;Target Y\n0;150;10;5\n300;450;20;5\n", [10, 10, np.nan, 20, 20]),
        ("onset_s,duration,x,y\n0,0.15,10,5\n0.25,0.1,20,5\n", [10, 10, np.nan, 20, np.nan]),
    ],
)
def test_targets_from_a_table_of_onsets(read, onsets, expected):
    assert_array_equal(read(CLOCK, onsets).targets[:, 0], expected)


@pytest.mark.parametrize(
    ("clock", "onset", "later"),
    [
        ("timestamps", "onset_ms", 200),
        ("timestamps", "onset_s", 0.2),
        ("time_ns", "onset_us", 0.2),
        ("timeMs", "onsetSec", 0.2),
        ("time [\N{MICRO SIGN}s]", "onset (ms)", 0.2),
    ],
)
def test_onsets_that_state_their_units_are_converted_to_the_recordings(read, clock, onset, later):
    recording = read(CLOCK.replace("time_ms", clock), f"{onset},x,y\n0,10,5\n{later},20,5\n")
    assert recording.targets[:4, 0].tolist() == [10, 10, 20, 20]


def test_several_recordings_on_one_clock_earn_a_warning(read):
    with pytest.warns(UserWarning, match="clock runs back"):
        read(CLOCK + CLOCK, "onset,x,y\n0,1,5\n100,2,5\n200,3,5\n")


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("", {}, "the file is empty"),
        ("x,y\n", {}, "no samples"),
        ("a,b\n1,2\n", {}, "cannot find columns of gaze among 'a', 'b'. Use --column"),
        ("left_x,b\n1,2\n", {}, "the y column that goes with 'left_x'"),
        ("x,y\n1,2\n", {"columns": {"x": "h"}}, "cannot find the column 'h'"),
        ("x,y\n1,2\n", {"columns": {"z": "x"}}, "unknown column role 'z'"),
        ("gaze_x,GazeX,gaze_y\n1,2,3\n", {}, "both 'gaze_x' and 'GazeX' could be x"),
        ("x_px,y_deg\n1,2\n", {}, "mix pixels and degrees"),
        ("x_px,y_px\n1,2\n", {"units": "mm"}, "in pixels, not mm"),
        ("x,y\n1,2\n", {"onsets": "onset,x,y\n0,1,1\n"}, "a column of times"),
        (CLOCK, {"onsets": "onset,x,y\n9000,1,1\n9100,2,2\n"}, "same clock and units"),
        (CLOCK, {"onsets": "onset,x\n0,1\n"}, "onsets.csv, line 1: cannot find a column 'y'"),
        (CLOCK, {"onsets": "onset,x,y\n,1,1\n"}, "line 2: this target has no onset"),
    ],
)
def test_refusals_name_the_cause(read, text, options, cause):
    with pytest.raises(InputError, match=cause):
        read(text, **options)


def test_the_limit_on_rows(read, monkeypatch):
    monkeypatch.setattr(_reading, "MAX_SAMPLES", 4)
    with pytest.raises(InputError, match="limit of 4 rows"):
        read(CLOCK)


CELLS = st.lists(st.sampled_from([*',,,;\t\n\n\n"#.-e 019', "nan", "inf", "1e308", "x", "²"]), max_size=40)
HEADERS = st.sampled_from(["", "x,y\n", "x;y;validity\n", "x y\n", "x,y,tar_x,tar_y,target_id\n"])


@pytest.mark.filterwarnings("ignore::UserWarning")
@given(HEADERS, st.binary(max_size=60) | CELLS.map(lambda cells: "".join(cells).encode()))
@pytest.mark.slow
def test_any_bytes_give_a_recording_or_our_error(read, header, content):
    with contextlib.suppress(InputError):
        assert all(points.shape[1] == 2 for points in read(header.encode() + content).eyes.values())


@pytest.mark.filterwarnings("ignore::UserWarning")
@given(st.sampled_from(["", "onset,x,y\n", "onset_s,duration,x,y\n"]), CELLS)
@pytest.mark.slow
def test_any_onsets_give_targets_or_our_error(read, header, cells):
    with contextlib.suppress(InputError):
        assert read(CLOCK, header + "".join(cells)).targets.shape == (5, 2)


def test_the_synthetic_calibration_repeats_and_has_blinks():
    first, again = synthetic_gaze(seed=3), synthetic_gaze(seed=3)
    assert_array_equal(first.eyes["left"], again.eyes["left"])
    assert len(np.unique(first.targets, axis=0)) == 9
    assert np.isnan(first.eyes["right"]).any()


@pytest.mark.slow
def test_a_real_tobii_export_agrees_with_pandas(data):
    path = data / "gaze/exports/tobii_pro_lab.tsv"
    table = pd.read_csv(path, sep="\t", decimal=",").query("Sensor == 'Eye Tracker'")
    for eye, word in {"left": "left ", "right": "right ", "gaze": ""}.items():
        assert_allclose(read_gaze(path).eyes[eye], table[[f"Gaze point {word}{a} [DACS px]" for a in "XY"]])


@pytest.mark.slow
def test_a_real_gazepoint_export_agrees_with_pandas(data):
    path = data / "gaze/exports/gazepoint_all_gaze.csv"
    table, recording = pd.read_csv(path), read_gaze(path)
    assert recording.units == "fractions"
    assert_allclose(recording.eyes["gaze"], table[["BPOGX", "BPOGY"]].where(table["BPOGV"] == 1))
