"""Each maker's table, written with three samples of which the second is lost."""

import ast

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from wildtune.datasets import read_gaze

PIXELS, FRACTIONS = [[800, 300], [np.nan] * 2, [810, 310]], [[0.8, 0.3], [np.nan] * 2, [0.81, 0.31]]

EXPORTS = {
    "Pupil Core": """
        world_timestamp|gaze_timestamp|confidence|norm_pos_x|norm_pos_y|gaze_point_3d_x
        7|7.00|0.6|0.8|0.3|5 / 7|7.01|0.59|0.1|0.9|5 / 7|7.02|1|0.81|0.31|5""",
    "Pupil Cloud": """
        recording id|timestamp [ns]|gaze x [px]|gaze y [px]|worn|blink id|azimuth [deg]
        a|1700000000000000000|800|300|1.0||1 / a|1700000000010000000|5|5|0.0||1
        a|1700000000020000000|810|310|1.0|4|1""",
    "Tobii Studio 2": """
        Recording resolution:| 1280 x 1024
        Timestamp|GazePointXLeft|GazePointYLeft|ValidityLeft|ValidityRight|GazePointX|GazePointY|Event
        0|800|300|1|3|800|300| / 4|||||||KeyPress / 10|-1280|-1024|4|4|0|0| / 20|810|310|0|0|810|310|""",
    "Tobii Studio 2, without grades": """
        Timestamp|GazePointXLeft|GazePointYLeft / 0|800|300 / 10|-1280|-1024 / 20|810|310""",
    "Tobii Studio 3": """
        RecordingTimestamp|GazePointX (MCSpx)|GazePointY (MCSpx)|GazePointX (ADCSpx)|\
GazePointY (ADCSpx)|ValidityLeft|ValidityRight|MouseEventX (ADCSpx)
        0|1|1|800|300|0|0| / 5|||||||70 / 10|||||4|4| / 20|1|1|810|310|0|4|""",
    "Tobii Pro SDK": """
        system_time_stamp|left_gaze_point_validity|left_gaze_point_on_display_area|device_time_stamp
        1.5e+15|1|(0.8, 0.3)|400000 / 1.5e+15|0|(nan, nan)|410000 / 1.5e+15|1|[0.81,0.31]|420000""",
    "Tobii by E-Prime": """
        Subject|TETTime|CursorX|CursorY|XGazePosRightEye|YGazePosRightEye|ValidityRightEye|Target
        1|100.5|9|9|0.8|0.3|1|a / 1|110.5|9|9|0.5|0.5|4|a / 1|120.5|9|9|0.81|0.31|1|a""",
    "SMI": """
        ## Sample Rate:|100
        Time|Type|Trial|L Raw X [px]|L Raw Y [px]|L POR X [px]|L POR Y [px]|Pupil Confidence
        70000|SMP|1|4|4|800|300|0 / 71000|MSG|1|# Message: a / 80000|SMP|1|4|4|0.00|0.00|0
        90000|SMP|1|4|4|810|310|3""",
    "BeGaze": """
        RecordingTime [ms]|Category Group|Point of Regard Binocular X [px]|Point of Regard Binocular Y [px]
        0|Information|-|- / 0|Eye|800|300 / 10|Eye|0.0|0.0 / 20|Eye|810|310""",
    "iMotions": """
        #INFO / #Display name|Timestamp|ET_GazeLeftx|ET_GazeLefty|Gaze X / #DATA||||
        Row|Timestamp|ET_GazeLeftx|ET_GazeLefty|GSR
        1|0|800|300| / 2|3|||7.5 / 3|10|-1|-1| / 4|20|810|310|""",
    "older iMotions": """
        EventSource|Timestamp|TimeSignal|GazeX|GazeY
        ET|20160101_120000000|0|800|300
        ET|20160101_120000010|10|-1|-1 / ET|20160101_120000020|20|810|310""",
    "dates": """
        time|x|y / 2024-03-01T23:59:59.99Z|800|300 / 2024-03-02T00:00:00.00Z||
        2024-03-02T00:00:00.01Z|810|310""",
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", EXPORTS)
def test_gaze_loss_units_and_clock(tmp_path, name):
    lines = [line.strip() for line in EXPORTS[name].replace(" / ", "\n").strip().splitlines()]
    (tmp_path / "export").write_text("\n".join(lines).replace("|", "\t") + "\n")
    recording = read_gaze(tmp_path / "export")
    is_fractions = name in ("Pupil Core", "Tobii Pro SDK", "Tobii by E-Prime")
    assert recording.units == ("fractions" if is_fractions else "pixels")
    for points in recording.eyes.values():
        assert_allclose(points, FRACTIONS if is_fractions else PIXELS)
    assert_allclose(np.diff(recording.times), 0.01, atol=1e-6)


def test_pairs_need_no_quotes_between_commas(tmp_path):
    (tmp_path / "g.csv").write_text("right_gaze_point_on_display_area,note\n(0.8, 0.3),a\nnan,b\n")
    assert_allclose(read_gaze(tmp_path / "g.csv").eyes["right"], FRACTIONS[:2])


@pytest.mark.parametrize(
    "last", ["Total,1600,600\n", "Mean:,800,300", ",1600,600\n", "20,81", "20,81\n", '20,"81']
)
def test_a_last_line_that_is_no_sample_earns_a_warning(tmp_path, last):
    (tmp_path / "g.csv").write_text("time,x,y\n0,800,300\n10,800,300\n" + last)
    with pytest.warns(UserWarning, match="is no sample"):
        assert read_gaze(tmp_path / "g.csv").times.tolist() == [0, 0.01]


def test_a_row_of_dashes_for_units_is_no_sample(tmp_path):
    (tmp_path / "g.csv").write_text("time,x,y\n-,-,-\n0,800,300\n10,-,-\n")
    assert_allclose(read_gaze(tmp_path / "g.csv").eyes["gaze"], PIXELS[:2])


def test_a_clock_that_cannot_be_read_earns_a_warning(tmp_path):
    (tmp_path / "g.csv").write_text("time,x,y\n0 ms,800,300\n10 ms,800,300\n")
    with pytest.warns(UserWarning, match="absent samples and drift go unnoticed"):
        assert read_gaze(tmp_path / "g.csv").times is None


@pytest.mark.slow
def test_a_real_sdk_file_agrees_with_pandas(data):
    path = data / "gaze/more/tobii_pro_sdk.csv"
    table = pd.read_csv(path, sep=";")[:-1]
    with pytest.warns(UserWarning, match="cut short"):
        recording = read_gaze(path)
    pairs = [
        ast.literal_eval(cell.replace("nan", "None")) for cell in table["right_gaze_point_on_display_area"]
    ]
    assert_allclose(recording.eyes["right"], np.array(pairs, dtype=float))
    assert_allclose(recording.times, table["device_time_stamp"] / 1e6)


@pytest.mark.slow
def test_a_real_eprime_file_agrees_with_pandas(data):
    table = pd.read_table(path := data / "gaze/more/tobii_eprime.gazedata")
    expected = table[["XGazePosLeftEye", "YGazePosLeftEye"]].where(table["ValidityLeftEye"] < 4)
    assert_allclose(read_gaze(path).eyes["left"], expected)
