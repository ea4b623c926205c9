import tracemalloc
from dataclasses import astuple
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wildtune import InputError
from wildtune.applications import gaze
from wildtune.datasets import read_gaze
from wildtune.datasets._gaze import _reading
from wildtune.datasets._text import _table


def measured(times, **options):
    """Gaze moves by one pixel in each row."""
    samples = np.column_stack([500 + np.arange(len(times)), np.full(len(times), 400)])
    return gaze.quality(samples, times=times, **options).eyes["gaze"]


@pytest.fixture
def small_pieces(monkeypatch):
    monkeypatch.setattr(_table, "_BLOCK_CHARACTERS", 2000)
    monkeypatch.setattr(_reading, "_PIECE_ROWS", 100)


@pytest.mark.parametrize(("header", "start", "step"), [("time_s", 0, 1 / 120), ("t", 17 * 10**17, 5 * 10**6)])
def test_a_lost_sample_counts_the_same_however_it_is_written(tmp_path, header, start, step):
    points = np.random.default_rng(0).normal(500, 5, (100, 2))
    lost, found = [9, *range(40, 64)], []
    for way in ("{t},,,1\n", "{t},NaN,NaN,1\n", "{t},20,900,0.1\n", ""):
        rows = [
            (way if n in lost else "{t},{x},{y},1\n").format(t=start + n * step, x=x, y=y)
            for n, (x, y) in enumerate(points)
        ]
        (tmp_path / "g.csv").write_text(f"{header},x,y,confidence\n" + "".join(rows))
        found.append(gaze.quality(tmp_path / "g.csv").eyes["gaze"])
    assert (found[0].samples, found[0].data_loss) == (100, 25)
    for other in found[1:]:
        assert astuple(other) == pytest.approx(astuple(found[0]), nan_ok=True)


@pytest.mark.parametrize(
    ("steps", "absent"),
    [
        ([10] * 20 + [15], 0),
        ([10] * 20 + [16], 1),
        ([10] * 20 + [2000], 199),
        ([10] * 20 + [2001, -5000], 0),
        ([4, 4, 8] * 10, 0),
        ([4, 4, 8] * 10 + [64], 11),
        ([0, 1] * 10 + [20], 39),
    ],
)
@pytest.mark.parametrize("start", [0.3, 1.7e9])
def test_gaps_on_even_and_uneven_clocks(steps, absent, start):
    assert measured(start + np.cumsum([0, *steps]) / 1000).samples == len(steps) + 1 + absent


@given(
    st.lists(
        st.tuples(st.sampled_from([8] * 12 + [0, 4, 9, 17, 100, 3000, -50]), st.integers(0, 9)), min_size=2
    )
)
@pytest.mark.slow
def test_the_running_sums_agree_with_the_definition_row_by_row(rows):
    times, xs = np.cumsum([step for step, _ in rows]), [500 + x if x else np.nan for _, x in rows]
    steps = [(b - a, xs[n + 1] - xs[n]) for n, (a, b) in enumerate(pairwise(times)) if 0 <= b - a <= 2000]
    limit, period = np.inf, 1
    if positive := [step for step, _ in steps if step]:
        usual = np.median(positive)
        even = np.mean([abs(step - usual) <= usual / 4 for step, _ in steps]) >= 0.9
        limit = (1.5 if even else 10) * usual
        period = usual if even else np.mean([step for step, _ in steps if step <= limit])
    absent = sum(round(step / period) - 1 for step, _ in steps if step > limit)
    moves = [move**2 for step, move in steps if step <= limit and move == move]
    found = gaze.quality([(x, 400) for x in xs], times=times / 1000, units="pixels").eyes["gaze"]
    assert found.data_loss == pytest.approx(100 * (np.isnan(xs).sum() + absent) / (len(rows) + absent))
    assert found.rms_s2s == pytest.approx(np.mean(moves) ** 0.5 if moves else np.nan, nan_ok=True)


@pytest.mark.parametrize(("column", "samples"), [("Trial", 20), ("TrialId", 20), ("block_size", 70)])
def test_the_step_into_another_trial_is_no_loss(tmp_path, column, samples):
    rows = [f"{10 * n + 500 * (n > 9)},500,400,{n > 9}\n" for n in range(20)]
    (tmp_path / "g.csv").write_text(f"time,x,y,{column}\n" + "".join(rows))
    assert gaze.quality(tmp_path / "g.csv").eyes["gaze"].samples == samples


def test_the_start_of_each_visit_counts_for_nothing_when_skipped():
    targets = np.repeat([(300, 400), (900, 400), (300, 400)], 10, axis=0)
    samples = targets + np.tile([(np.nan, np.nan), (200, 0), (100, 0), *[(3, 4)] * 7], (3, 1))
    found = gaze.quality(samples, targets, times=0.7 + np.arange(30) / 10, skip=0.3).eyes["gaze"]
    assert (found.samples, found.accuracy, found.rms_s2s, found.data_loss) == (21, 5, 0, 0)
    with pytest.raises(InputError, match="--skip needs the samples' times"):
        gaze.quality(samples, targets, skip=0.3)


def test_an_eye_that_was_not_recorded_loses_nothing(tmp_path, recwarn):
    def losses(text):
        (tmp_path / "g").write_text(text)
        return {eye: (row.samples, row.data_loss) for eye, row in gaze.quality(tmp_path / "g").eyes.items()}

    blocks = "START\t1 LEFT RIGHT\nSAMPLES\tGAZE\tLEFT\n1\t500\t400\t9\t...\nEND\t2\nSTART\t5 RIGHT\n"
    assert losses(blocks + "5\t500\t400\t9\t...\n6\t.\t.\t0\t...\n") == {"left": (1, 0), "right": (2, 50)}
    assert losses("lx,ly,rx,ry\n500,400,NaN,NaN\n") == {"left": (1, 0), "right": (1, 100)}
    assert losses("lx,ly,rx,ry,right_valid\n500,400,,,0\n") == {"left": (1, 0), "right": (1, 100)}
    assert not recwarn
    assert losses("lx,ly,rx,ry\n500,400,,\n") == {"left": (1, 0)}
    assert "the right eye was not recorded" in str(recwarn.pop().message)


def test_a_file_in_pieces_gives_what_it_gives_whole(tmp_path, small_pieces):
    rng = np.random.default_rng(1)
    targets = np.repeat(rng.choice([-8, 0, 400], (10, 2)), 90, axis=0)
    targets[:180] = 0  # so that the first piece would pass for degrees
    cells = np.column_stack([np.arange(900) * 4, targets + rng.normal(0, 9, (900, 2)), targets])
    np.savetxt(tmp_path / "g", cells[rng.random(900) > 0.03], "%g", header="t x y tx ty", comments="")
    options = {"skip": 0.1, "screen": gaze.Screen(pixels=(1920, 1080), mm=(528, 297), distance_mm=650)}
    pieces, whole = (
        gaze.quality(tmp_path / "g", **options),
        gaze.quality(read_gaze(tmp_path / "g"), **options),
    )
    assert whole.eyes["gaze"].data_loss > 1
    for ours, theirs in zip(pieces.targets, whole.targets, strict=True):
        assert astuple(ours) == pytest.approx(astuple(theirs))


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*fell back")
@pytest.mark.parametrize("job", [gaze.quality, gaze.fit])
def test_memory_does_not_grow_with_the_recording(tmp_path, small_pieces, job):
    peaks = []
    for rows in (200, 1000, 5000):
        lines = (f"{n},530.5,430.5{',500,400' if n < 9 else ',,'}\n" for n in range(rows))
        (tmp_path / "g.csv").write_text("time,x,y,target_x,target_y\n" + "".join(lines))
        tracemalloc.start()
        job(tmp_path / "g.csv")
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.3 * peaks[1]


@pytest.mark.slow
def test_a_real_recording_that_lacks_single_samples(data):
    found = gaze.quality(data / "gaze/validation/SMI_RED500_500Hz.tsv").eyes.values()
    assert [(round(row.data_loss, 2), round(row.rms_s2s, 2)) for row in found] == [(2.98, 7.49), (2.98, 6.05)]
