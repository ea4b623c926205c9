import json

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from wildtune import InputError
from wildtune.applications import gaze
from wildtune.datasets import GazeRecording, read_gaze

NINE = np.array([(x, y) for y in (140, 540, 940) for x in (260, 960, 1660)], dtype=float)
CENTRE, SHIFT = NINE[4], np.array([1.0, 0.0])


def stage(start, error, targets=NINE):
    """Targets a tenth of a second apart, with gaze `error` to the right of each."""
    times = start + np.arange(len(targets)) / 10
    return GazeRecording(eyes={"gaze": targets + error * SHIFT}, targets=targets, times=times)


def fit(*stages, **options):
    return gaze.fit(stages, **{"model": "offset", "seed": 0, **options})


def removed(correction, times, **options):
    """How far to the left the correction moves the centre, at each time."""
    return CENTRE[0] - correction.apply(np.tile(CENTRE, (len(times), 1)), times=times, **options)[:, 0]


def test_stages_hold_are_blended_between_and_are_never_extrapolated():
    correction = fit(stage(100.8, 120), stage(0, 20))
    assert_allclose(
        removed(correction, [-50, 0.5, 25.8, 50.8, 101, 900]), [20, 20, 45, 70, 120, 120], atol=0.2
    )
    assert [(each.start, round(each.error.before)) for each in correction.stages] == [(0, 20), (100.8, 120)]


@pytest.mark.parametrize(("pause", "follows_time"), [(9.9, False), (10.1, True)])
def test_more_than_ten_seconds_without_a_target_start_a_stage(pause, follows_time, recwarn):
    assert fit(stage(0, 20), stage(0.8 + pause, 40)).follows_time == follows_time
    assert any("are one stage" in str(warning.message) for warning in recwarn) != follows_time


def test_times_do_not_change_a_single_calibration():
    samples, times = NINE * 1.03, np.arange(9.0)
    timed, plain = (gaze.fit(samples, NINE, model="affine", times=each, seed=0) for each in (times, None))
    assert_array_equal(timed.apply(samples), plain.apply(samples, times=times + 1e6))


def test_a_drift_check_shifts_the_last_full_fit():
    first = GazeRecording(eyes={"gaze": CENTRE + 1.1 * (NINE - CENTRE)}, targets=NINE, times=np.zeros(9))
    correction = fit(first, stage(60, 22, NINE[[4]]), stage(120, 55, NINE[[4]]), model="affine")
    for time, drift in ((0, 0), (60, 22), (90, 38.5), (500, 55)):
        assert_allclose(correction.apply(first.eyes["gaze"] + drift * SHIFT, times=time), NINE, atol=0.2)
    # Each check is judged by its neighbours alone: the first by half of 50, and the last by 20.
    assert [each.error.after for each in correction.stages[1:]] == pytest.approx([5, 30], abs=0.2)


def test_checks_alone_give_shifts():
    correction = fit(stage(0, 10, NINE[[4]]), stage(100, 30, NINE[[4]]), units="pixels")
    assert_allclose(removed(correction, [0, 50, 100]), [10, 20, 30])


@pytest.mark.parametrize(("jump", "share"), [(170, [0.4, 0.6]), (180, [0, 1])])
def test_a_jump_of_over_an_eighth_of_the_grid_is_a_slip(jump, share, recwarn):
    correction = fit(stage(0, 10), stage(100.8, 10 + jump))
    assert_allclose(removed(correction, [40.8, 60.8]), 10 + jump * np.array(share), atol=0.3)
    assert any("moment is unknown" in str(warning.message) for warning in recwarn) == (jump == 180)


def test_a_slow_calibration_is_not_taken_for_nine_drift_checks():
    with pytest.warns(UserWarning, match="one slow calibration"):
        assert not gaze.fit(NINE + 20, NINE, times=15 * np.arange(9), model="offset").follows_time


@pytest.mark.slow
def test_noisy_stages_of_one_shape_learn_from_each_other():
    rng, bent = np.random.default_rng(0), NINE + 30 * ((NINE - CENTRE) / 700) ** 2 + 0.03 * NINE[:, ::-1]
    together = alone = 0
    for _ in range(4):
        both = [bent + drift + rng.normal(0, 10, (9, 2)) for drift in (0, 40)]
        correction = gaze.fit(np.vstack(both), np.vstack([NINE] * 2), times=np.repeat([0, 60], 9))
        together += np.linalg.norm(correction.apply(bent, times=0) - NINE)
        alone += np.linalg.norm(gaze.fit(both[0], NINE).apply(bent) - NINE)
    assert together < 0.97 * alone


def test_samples_need_their_times():
    correction = fit(stage(0, 20), stage(100, 40))
    with pytest.raises(InputError, match="follows time"):
        correction.apply(CENTRE)
    with pytest.warns(UserWarning, match="1 samples have no time"):
        assert_allclose(removed(correction, [np.nan, 0]), [np.nan, 20], atol=0.1)
    with pytest.warns(UserWarning, match="same clock"):
        removed(correction, [1.7e9])
    assert_allclose(removed(correction, np.array([200_000], dtype="timedelta64[ms]")), 40, atol=0.1)


@pytest.mark.parametrize(
    ("other", "cause"),
    [
        (stage(0.3, 40), "not on one clock"),
        (GazeRecording(eyes={"gaze": NINE + 40 * SHIFT}, targets=NINE), "need their times"),
    ],
)
def test_calibrations_without_one_clock_are_refused_unless_pooled(other, cause):
    with pytest.raises(InputError, match=cause):
        fit(stage(0, 20), other)
    assert_allclose(removed(fit(stage(0, 20), other, pool=True), [0]), 30, atol=0.1)


def test_a_file_of_one_check_takes_the_calibrations_units_and_clock(tmp_path):
    for name, each in {
        "full": stage(0, 20, NINE - CENTRE),
        "check": stage(100, 40, np.zeros((1, 2))),
    }.items():
        cells = np.column_stack([each.times * 1000, each.eyes["gaze"], each.targets])
        np.savetxt(tmp_path / name, cells, "%g", header="time x y target_x target_y", comments="")
    assert_allclose(removed(fit(tmp_path / "check", tmp_path / "full"), [0, 100]), [20, 40], atol=0.1)


def calibration(second):
    return f"MSG\t{second * 1000} !CAL CALIBRATION HV9 L LEFT GOOD\n"


def validation(second, error):
    line = "MSG\t{} VALIDATE L POINT {} LEFT at {:g},{:g} OFFSET 1.0 deg. {},0.0 pix.\n"
    points = [line.format(second * 1000, number, *target, error) for number, target in enumerate(NINE)]
    return f"MSG\t{second * 1000} !CAL VALIDATION HV9 L LEFT GOOD\n" + "".join(points)


def block(second):
    return f"START\t{second * 1000} LEFT\n{second * 1000}\t960.0\t540.0\t9.0\t...\nEND\t{second * 1000}\n"


def test_each_calibration_of_an_asc_file_has_its_own_validations(tmp_path):
    parts = [
        block(1),
        calibration(5),
        block(6),
        validation(10, 20),
        block(60),
        validation(110, 40),
        block(111),
    ]
    parts += [calibration(112), block(113), validation(114, -70), calibration(200)]
    parts += ["MSG\t201000 !CAL VALIDATION L ABORTED\n", block(210)]
    (path := tmp_path / "s.asc").write_text("".join(parts))
    correction = fit(path)
    with pytest.warns(UserWarning, match="2 samples keep their raw values"):
        corrected = correction.apply(read_gaze(path))
    assert_allclose(960 - corrected.eyes["left"][:, 0], [0, 20, 30, 40, -70, 0], atol=0.1)
    with pytest.warns(UserWarning, match="calibrated anew"):
        fit(path, validation=1).apply_file(path, tmp_path / "out.tsv")


def test_a_calibration_that_was_repeated_before_any_recording_leaves_a_steady_correction(tmp_path):
    (path := tmp_path / "s.asc").write_text(calibration(1) + calibration(9) + validation(20, 30) + block(30))
    assert not fit(path).follows_time


@pytest.mark.slow
def test_version_2_comes_back_exactly_and_is_drawn_through_time(tmp_path):
    noise = np.random.default_rng(0).normal(0, 8, (19, 2))
    targets, times = np.vstack([NINE, NINE, CENTRE]), np.repeat([0, 50, 90], [9, 9, 1])
    saved = gaze.fit(1.05 * targets + noise, targets, times=times, seed=0)
    saved.save(tmp_path / "c.json")
    assert json.loads((tmp_path / "c.json").read_text())["format_version"] == 2
    loaded = gaze.Correction.load(tmp_path / "c.json")
    assert_array_equal(removed(loaded, [0, 20, 70]), removed(saved, [0, 20, 70]))
    before, after = loaded.plot().axes[1].lines
    assert_allclose(
        np.transpose([before.get_ydata(), after.get_ydata()]), [each.error for each in saved.stages]
    )
