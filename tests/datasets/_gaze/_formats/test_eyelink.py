import contextlib
import gzip

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from wildtune import InputError
from wildtune.datasets import read_gaze

LOST = [np.nan, np.nan]
PREAMBLE = "** CONVERTED FROM synthetic.edf\n"
VALIDATION = """\
MSG\t90 !CAL VALIDATION HV3 LR LEFT  GOOD ERROR 0.40 avg. 0.60 max  OFFSET 0.30 deg. 9.5,9.5 pix.
MSG\t90 VALIDATE LR POINT 0  LEFT  at 800,600  OFFSET 0.40 deg.  10.5,-8.0 pix.
MSG\t90 VALIDATE LR 4POINT 0 RIGHT  at 800,600  OFFSET 0.10 deg.  -2.0,1.5 pix.
MSG\t90 VALIDATE LR 4POINT 1 RIGHT  at 100,50  OFFSET 0.20 deg.  4.0,3.0 pix.
"""
BLOCKS = """\
START\t100 \tLEFT\tRIGHT\tSAMPLES\tEVENTS
SAMPLES\tGAZE\tLEFT\tRIGHT\tRATE\t1000.00\tTRACKING\tCR\tFILTER\t2
100\t  501.5\t  402.0\t  288.0\t  503.0\t  404.0\t  305.0\t.....
SBLINK L 101
101\t   .\t   .\t    0.0\t  505.0\t  406.0\t  305.0\t.C...
END\t102 \tSAMPLES\tEVENTS\tRES\t  47.75\t  45.92
MSG\t150 !CAL Cal coeff:
16815  266.37  426.48  1.4366  5.7502  1.0  2.0
START\t200 \tRIGHT\tSAMPLES\tEVENTS
200\t  507.0\t  408.0\t  305.0\t  127.0\t...\t 4717.0\t 3908.0\t  611.2 .............
END\t201
"""


@pytest.fixture
def read(tmp_path):
    def run(text, name="session.asc", **options):
        (tmp_path / name).write_bytes(gzip.compress(text.encode()) if name.endswith("gz") else text.encode())
        return read_gaze(tmp_path / name, **options)

    return run


@pytest.mark.parametrize("name", ["session.asc", "SESSION.ASC.gz", "renamed.txt"])
def test_each_block_has_its_own_eyes_and_each_eye_its_own_gaps(read, name):
    recording = read(PREAMBLE + BLOCKS, name)
    assert recording.units == "pixels"
    assert_array_equal(recording.eyes["left"], [[501.5, 402], LOST, LOST])
    assert_array_equal(recording.eyes["right"], [[503, 404], [505, 406], [507, 408]])


def test_validation_lines_give_gaze_as_target_plus_offset(read):
    validation = read(PREAMBLE + VALIDATION).validation
    assert_array_equal(validation.targets, [[800, 600], [100, 50]])
    assert_array_equal(validation.eyes["left"], [[810.5, 592], LOST])
    assert_array_equal(validation.eyes["right"], [[798, 601.5], [104, 53]])


def test_all_validations_are_read_unless_one_is_chosen(read):
    text = PREAMBLE + VALIDATION + VALIDATION.replace("800,600", "900,600")
    assert [each.targets[0, 0] for each in read(text).validations] == [800, 900]
    assert read(text).validation.targets[0, 0] == 900
    assert read(text, validation=1).validation.targets[0, 0] == 800
    with pytest.raises(InputError, match="no validation 3"):
        read(text, validation=3)


@pytest.mark.parametrize(
    ("line", "eyes"),
    [
        ("100\t501.5\t402.0\t288.0", ["gaze"]),
        ("100\t501.5\t402.0\t288.0\t1.0\t2.0\t40.0\t41.0\t...", ["gaze"]),
        ("100\t501.5\t402.0\t288.0\t.\t.\t0.0\t...C.", ["left", "right"]),
    ],
)
def test_a_file_of_samples_alone(read, line, eyes):
    recording = read(f"{line}\n" * 2)
    assert list(recording.eyes) == eyes
    assert_array_equal(recording.eyes[eyes[0]], [[501.5, 402]] * 2)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PREAMBLE, "which eyes"),
        ("100\t1.0\t2.0\t3.0\t4.0\t5.0\t6.0\n", "which eyes"),
        (PREAMBLE + BLOCKS.replace("GAZE", "HREF"), "line 3: the samples are HREF data"),
        (PREAMBLE + BLOCKS[: BLOCKS.index("503.0")] + "\nEND\t101\n", "line 4: a sample needs 7 fields"),
        (PREAMBLE + BLOCKS.replace("505.0", "5o5"), "line 6: '5o5' in column 'right_x'"),
        (PREAMBLE + VALIDATION.replace("100,50", "100"), "line 5: '100' in a VALIDATE line"),
    ],
    ids=range(6),
)
def test_refusals_name_the_line_and_the_cause(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@pytest.mark.filterwarnings("ignore::UserWarning")
@given(st.integers(0, 800), st.integers(0, 30), st.text(max_size=8))
@pytest.mark.slow
def test_any_damage_gives_a_recording_or_our_error(read, start, length, patch):
    text = PREAMBLE + VALIDATION + BLOCKS
    with contextlib.suppress(InputError):
        assert read(text[:start] + patch + text[start + length :]).units == "pixels"


def test_a_real_binocular_file(data):
    path = data / "gaze/exports/eyelink_binocular.asc"
    lines = [line.split() for line in path.read_text("latin-1").splitlines() if line[:1].isdigit()]
    samples = np.array([[np.nan if cell == "." else float(cell) for cell in line[:7]] for line in lines])
    recording = read_gaze(path)
    assert_array_equal(recording.eyes["left"], samples[:, 1:3])
    assert_array_equal(recording.eyes["right"], samples[:, 4:6])
    assert_allclose(recording.validation.eyes["right"][4], [1805 + 18.9, 540 + 33.2])


def test_a_last_line_that_was_cut_short_is_no_sample(read):
    with pytest.warns(UserWarning, match="last line, 6, is cut short"):
        assert read(PREAMBLE + BLOCKS[: BLOCKS.index("505.0")]).times.tolist() == [0.1]
