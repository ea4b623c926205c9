import dataclasses
import tracemalloc

import cv2
import numpy as np
import pytest
import skimage.data

from wildtune import InputError, optimizers
from wildtune.applications.tracking import Tracker, score, track
from wildtune.applications.tracking._demo import demo
from wildtune.datasets import read_clips, synthetic_clip

FIVE = ["sfs", "cuttlefish", "paddy", "caterpillar", "cat-swarm"]
SCENE = skimage.data.rocket()[..., ::-1].copy()  # 640 x 427
FACE = skimage.data.astronaut()[30:200, 155:295, ::-1].copy()
START = (100, 150, 42, 50)
SKY = (5, 5, 500, 10)
pytestmark = pytest.mark.slow  # the first frame compiles the inner loops
both_appearances = pytest.mark.parametrize("appearance", ["fused", "kernel"])


def picture(box, turn=0):
    """The scene with the face in a box, or without it."""
    frame = SCENE.copy()
    if box is not None:
        x, y, width, height = box
        place = np.array([[width / 140, 0, x], [0, height / 170, y], [0, 0, 1]])
        place = cv2.getRotationMatrix2D((x + width / 2, y + height / 2), turn, 1) @ place
        cv2.warpAffine(cv2.blur(FACE, (3, 3)), place, (640, 427), frame, borderMode=cv2.BORDER_TRANSPARENT)
    return frame


def follow(boxes, change=lambda frame: frame, **options):
    tracker = Tracker(**{"seed": 0, **options})
    tracker.init(change(picture(boxes[0])), boxes[0])
    found, seen = zip(
        (True, boxes[0]), *(tracker.update(change(picture(box))) for box in boxes[1:]), strict=True
    )
    return np.array(found), np.array(seen)


def path(end, frames=15):
    return np.linspace(START, end, frames)


@both_appearances
@pytest.mark.parametrize("method", [*FIVE, "auto", "sfs:paper", "random"])
def test_every_method_follows_a_moving_target(method, appearance):
    truth = path((170, 190, 42, 50))
    found, boxes = follow(truth, method=method, appearance=appearance)
    assert found.all() and score(boxes, truth).auc > 0.75


@pytest.mark.parametrize("factor", [0.6, 1.8])
def test_the_box_follows_the_target_s_size(factor):
    truth = path((140, 150, 42 * factor, 50 * factor), 50)
    assert follow(truth)[1][-1, 2:] == pytest.approx(truth[-1, 2:], rel=0.1)


@pytest.mark.parametrize("stretch", [(2, 2 / 3), (2 / 3, 2)])
def test_the_box_follows_the_target_s_proportions(stretch):
    truth = path((140, 150, *np.multiply(START[2:], stretch)), 40)
    assert follow(truth)[1][-1, 2:] == pytest.approx(truth[-1, 2:], rel=0.12)


def test_a_target_that_rolls_is_kept():
    tracker = Tracker(seed=0)
    tracker.init(picture(START), START)
    results = [tracker.update(picture(START, turn)) for turn in range(6, 200, 6)]
    x, y, width, height = results[-1][1]
    assert all(found for found, _ in results)
    assert (x + width / 2, y + height / 2) == pytest.approx((121, 175), abs=4)


@both_appearances
def test_a_jump_of_three_box_widths_is_followed_at_once(appearance):
    found, boxes = follow([START] * 4 + [(226, 150, 42, 50)] * 2, appearance=appearance)
    assert found[-1] and boxes[-1] == pytest.approx((226, 150, 42, 50), abs=5)


@both_appearances
def test_a_hidden_target_is_reported_lost_and_found_across_the_frame(appearance):
    far = (540, 330, 42, 50)
    found, boxes = follow([START] * 5 + [None] * 15 + [far] * 15, appearance=appearance)
    assert not found[5:20].any()
    assert found[-1] and boxes[-1] == pytest.approx(far, abs=6)


@both_appearances
@pytest.mark.parametrize("speed", [3, 10])
def test_a_target_that_leaves_the_frame_stays_lost(appearance, speed):
    truth = np.array([(40 - speed * step, 150, 42, 50) for step in range(45)])
    found, _ = follow(truth, appearance=appearance)
    assert found[truth[:, 0] > 0].all() and not found[truth[:, 0] < -42].any()


def test_a_target_is_kept_under_confetti_that_hides_half_of_it():
    rng, counts = np.random.default_rng(0), iter(np.clip(np.arange(-4, 36), 0, 8) * 800)

    def strew(frame):
        for index, place in enumerate(rng.integers((640, 427), size=(next(counts), 2)).tolist()):
            cv2.circle(frame, place, 3, (30, 30, 220) if index % 3 else (240, 240, 240), cv2.FILLED)
        return frame

    truth = path((190, 180, 42, 50), 40)
    assert score(follow(truth, strew)[1], truth).auc > 0.7


def test_a_target_as_bright_as_its_background_is_followed_by_its_hue():
    tracker, frames = Tracker(seed=0), np.full((20, 120, 160, 3), 94, np.uint8)
    for step, frame in enumerate(frames):
        frame[40:70, 30 + 3 * step : 60 + 3 * step] = (200, 70, 100)
    assert np.ptp(cv2.cvtColor(frames[0], cv2.COLOR_BGR2GRAY)) == 0
    tracker.init(frames[0], (30, 40, 30, 30))
    found, box = [tracker.update(frame) for frame in frames[1:]][-1]
    assert found and box == pytest.approx((87, 40, 30, 30), abs=2)


def test_a_fading_light_does_not_lose_the_target():
    truth, levels = path((160, 170, 42, 50), 30), iter(np.geomspace(1, 0.2, 30))
    found, boxes = follow(truth, lambda frame: (frame * next(levels)).astype(np.uint8))
    assert found.all() and score(boxes, truth).auc > 0.8


@both_appearances
def test_the_optimizer_is_what_moves_the_box(appearance):
    @dataclasses.dataclass(frozen=True, kw_only=True)
    class Idle(optimizers.Optimizer):
        def search(self, box, rng):
            yield np.zeros((1, box.dimension))

    _, boxes = follow(path((110, 155, 50, 60)), method=Idle(), appearance=appearance)
    assert boxes[:8] == pytest.approx(np.tile(START, (8, 1)), abs=0.2)


def test_a_seed_repeats_a_track_and_another_does_not():
    first, again, other = (follow(path((120, 160, 42, 50), 5), seed=seed)[1] for seed in (3, 3, 4))
    assert (first == again).all() and (first != other).any()


@both_appearances
def test_four_channels_grey_and_views_track_as_their_plain_copies_do(appearance):
    truth = path((120, 160, 42, 50), 4)

    def boxes(change):
        return follow(truth, change, appearance=appearance)[1]

    colour, grey = boxes(np.array), boxes(lambda frame: frame[..., [1, 1, 1]].copy())
    assert boxes(lambda frame: cv2.cvtColor(frame, cv2.COLOR_BGR2BGRA)) == pytest.approx(colour, abs=0.5)
    assert boxes(np.asfortranarray) == pytest.approx(colour, abs=0.5)
    assert boxes(lambda frame: frame[..., 1]) == pytest.approx(grey, abs=0.5)
    assert boxes(lambda frame: frame[..., 1:2].copy()) == pytest.approx(grey, abs=0.5)


@both_appearances
@pytest.mark.parametrize(
    "box",
    [(100.4, 150.7, 41.5, 50.25), SKY, (-20, 380, 60, 70), (0, 0, 640, 427), (120, 170, 2, 2)],
)
def test_awkward_boxes_stay_on_a_still_picture(box, appearance):
    tracker, frame = Tracker(appearance=appearance, seed=0), picture(START)
    tracker.init(frame, box)
    for _ in range(4):
        found, latest = tracker.update(frame)
    if appearance == "kernel" and box == SKY:  # which colours alone cannot place
        assert np.isfinite(latest).all() and latest[2:] == SKY[2:]
    else:
        assert found and latest == pytest.approx(box, abs=max(1, 0.05 * max(box[2:])))


@both_appearances
@pytest.mark.parametrize("shape", [(1, 1), (60, 80, 3)])
def test_blank_frames_give_finite_boxes(shape, appearance):
    tracker, blank = Tracker(appearance=appearance, seed=0), np.zeros(shape, np.uint8)
    tracker.init(blank, (0, 0, 5, 5))
    assert np.isfinite([tracker.update(blank)[1] for _ in range(4)]).all() and 0 <= tracker.confidence <= 1


@pytest.mark.parametrize(
    ("frame", "box", "message"),
    [
        (SCENE, (5, 5, 0, 10), "each side"),
        (SCENE, (5, 5, 10, -10), "each side"),
        (SCENE, (700, 5, 10, 10), "outside the frame"),
        (SCENE, (0, 0, 1e308, 1e308), "outside the frame"),
        (SCENE, (5, np.nan, 10, 10), "NaN"),
        (SCENE, (5, 5, 10), "four numbers"),
        (None, START, "None"),
        ("frame.png", START, "rows by columns"),
        (SCENE[..., :2], START, "1, 3 or 4 channels"),
        (SCENE * 1j, START, "real numbers"),
        (np.zeros((2, 20_000), np.uint8), START, "limit"),
    ],
)
def test_unusable_frames_and_boxes_are_refused(frame, box, message):
    with pytest.raises(InputError, match=message):
        Tracker().init(frame, box)


@pytest.mark.parametrize(
    "deepen",
    [
        lambda frame: frame + np.uint16(7424),
        lambda frame: frame.astype(np.int32) - 10**9,
        lambda frame: frame / 255,
        lambda frame: np.where(np.arange(640)[:, None] < 600, 293 + frame / np.float32(99), np.nan),
        lambda frame: np.where(np.arange(640)[:, None] < 600, frame, np.uint16(60_000)),
    ],
    ids=["thermal counts", "negative", "float", "kelvin with gaps", "a furnace in view"],
)
def test_frames_of_any_depth_track_as_8_bits_do(deepen):
    truth = path((150, 170, 42, 50), 8)
    found, boxes = follow(truth, deepen)
    assert found.all() and boxes == pytest.approx(truth, abs=2)


def test_a_thermal_camera_may_recalibrate():
    truth, offsets = path((150, 170, 42, 50), 8), iter(np.uint16([7000] * 4 + [9000] * 4))
    assert follow(truth, lambda frame: frame + next(offsets))[1] == pytest.approx(truth, abs=3)


def test_the_paper_s_bare_tracker_follows_steps_but_never_searches_widely():
    steps = path((170, 190, 42, 50))
    found, boxes = follow([*steps, *[(400, 190, 42, 50)] * 5], appearance="kernel:paper")
    assert found.all() and score(boxes[:15], steps).auc > 0.75
    assert (abs(np.diff(boxes[:, :2], axis=0)) <= np.add(START[2:], 1e-9)).all() and (
        boxes[:, 2:] == START[2:]
    ).all()


def test_misuse_is_named():
    with pytest.raises(InputError, match="Did you mean 'fused'"):
        Tracker(appearance="fuse")
    tracker = Tracker()
    with pytest.raises(InputError, match="call init"):
        tracker.update(SCENE)
    tracker.init(SCENE, START)
    with pytest.raises(InputError, match="640x200, but the first was 640x427"):
        tracker.update(SCENE[:200])


def test_a_frame_costs_no_memory_that_lasts_and_a_large_one_is_not_copied():
    frame = np.zeros((2160, 3840, 4), np.uint8)[..., :3]
    frame[:427, :640] = picture(START)
    tracker = Tracker(seed=0)
    tracker.init(frame, START)
    for _ in range(4):
        tracker.update(frame)
    tracemalloc.start()
    for _ in range(20):
        tracker.update(frame)
    kept, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert kept < 1e6 and peak < frame.nbytes / 5


def test_the_synthetic_face_is_lost_only_behind_the_pillar():
    clip = synthetic_clip(seed=5)
    result = track(clip, seed=0)
    left, right = clip.truth[:, 0], clip.truth[:, 0] + clip.truth[:, 2]
    assert result.score.auc > 0.7
    assert not result.found[(left >= 205) & (right <= 275)].any()
    assert result.found[(right < 205) | (left > 275)].all()


def test_the_demo_leaves_its_picture(tmp_path):
    assert "AUC 0." in demo(tmp_path, 0)
    assert cv2.imread(tmp_path / "tracking.png").std() > 30


@pytest.mark.parametrize("method", FIVE)
def test_the_paper_s_tracker_follows_the_pedestrian_in_crossing(data, method):
    [clip] = read_clips(data / "otb" / "Crossing")
    assert track(clip, method=method, appearance="kernel", seed=0).score.auc >= 0.5


@pytest.mark.parametrize(("name", "csrt"), [("Crossing", 0.700), ("Jogging.1", 0.532), ("DragonBaby", 0.242)])
def test_fused_beats_csrt_s_score_on_real_sequences(data, name, csrt):
    assert track(read_clips(data / "otb" / name)[0], seed=0).score.auc > csrt


def test_a_track_and_its_score_print_as_tables_in_which_names_stay_text():
    clip = synthetic_clip()
    clip.name = "<b>"
    result = track(clip, end=3, seed=4)
    assert str(result).split()[-6:] == ["<b>", "3", "0", f"{result.score.auc:.3f}", "1.000", "4"]
    assert "<td>&lt;b&gt;</td>" in result._repr_html_()
    assert f"<td>auc</td><td>{result.score.auc:.3f}</td>" in result.score._repr_html_()
