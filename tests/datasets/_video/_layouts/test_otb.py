import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wildtune import InputError
from wildtune.datasets import read_clips


def sequence(folder, numbers, boxes=None, name="{:04}.png"):
    """Each frame's first two pixels hold its number."""
    (folder / "img").mkdir(parents=True)
    for number in numbers:
        pixels = np.array([divmod(number, 256)], np.uint8)
        (folder / "img" / name.format(number)).write_bytes(cv2.imencode(".png", pixels)[1])
    for suffix, count in ({"": len(numbers)} if boxes is None else boxes).items():
        (folder / f"groundtruth_rect{suffix}.txt").write_text("1,1,2,1\n" * count)
    return folder


def numbers_in(clip):
    return [256 * int(frame[0, 0, 0]) + int(frame[0, 1, 0]) for frame in clip.frames()]


@pytest.mark.parametrize("name", ["{:04}.png", "{:05}.png", "{}.png", "frame {}.PNG"])
def test_frames_come_in_numeric_order_from_any_start(tmp_path, name):
    folder = sequence(tmp_path / "Blur Café", range(95, 105), name=name)
    (folder / "img" / "._0001.png").write_text("left by macOS")
    (folder / "img" / "Thumbs.db").write_text("left by Windows")
    [clip] = read_clips(folder)
    assert (clip.name, numbers_in(clip)) == ("Blur Café", list(range(95, 105)))


@pytest.mark.parametrize(
    ("name", "copy", "first", "last"),
    [
        ("David", range(1, 771), 300, 770),
        ("David", range(300, 771), 300, 770),
        ("david", range(1, 472), 1, 471),
        ("Football1", range(1, 82), 1, 74),
        ("Freeman3", range(1, 475), 1, 460),
        ("Freeman4", range(1, 298), 1, 283),
        ("Diving", range(1, 232), 1, 215),
        ("Tiger1", range(1, 355), 6, 354),
    ],
)
def test_known_sequences_use_their_labelled_frames(tmp_path, name, copy, first, last):
    [clip] = read_clips(sequence(tmp_path / name, copy, {"": last - first + 1}))
    assert numbers_in(clip) == list(range(first, last + 1))


def test_an_unknown_sequence_with_fewer_boxes_needs_its_cfg(tmp_path):
    folder = sequence(tmp_path / "Mine", range(1, 9), {"": 3})
    with pytest.raises(InputError, match="3 boxes for 8 frames"):
        read_clips(folder)
    (folder / "cfg.json").write_text('{"startFrame": 4, "endFrame": 6, "attributes": ["sv"]}')
    [clip] = read_clips(folder)
    assert (numbers_in(clip), clip.attributes) == ([4, 5, 6], ("SV",))


@pytest.fixture
def otb(tmp_path):
    sequence(tmp_path / "Jogging", [1, 2], {".1": 2, ".2": 2})
    sequence(tmp_path / "Human4", [1, 2], {".1": 0, ".2": 2})
    (tmp_path / "Human4" / "attrs.txt").write_text("IPR, OPR, BC\n")
    return tmp_path


def test_targets_are_named_as_each_toolkit_names_them(otb):
    assert [clip.name for clip in read_clips(otb)] == ["Human4", "Jogging.1", "Jogging.2"]
    assert [clip.name for clip in read_clips(otb, pysot=True)] == ["Human4-2", "Jogging-1", "Jogging-2"]
    assert read_clips(otb)[0].attributes == ("IPR", "OPR", "BC")


@pytest.mark.parametrize("name", ["Jogging.2", "Jogging-2", "jogging_2", "Jogging/groundtruth_rect.2.txt"])
def test_one_of_two_targets_can_be_named(otb, name):
    assert [clip.name for clip in read_clips(otb / name)] == ["Jogging.2"]


def test_pysot_starts_tiger1_five_frames_late(tmp_path):
    folder = sequence(tmp_path / "Tiger1", range(1, 355))
    [clip] = read_clips(folder, pysot=True)
    assert (len(read_clips(folder)[0].truth), len(clip.truth), numbers_in(clip)[0]) == (354, 349, 6)


def test_a_sequence_without_truth_is_left_out_with_a_warning(otb):
    sequence(otb / "Bare", [1], {})
    with pytest.warns(UserWarning, match="Bare has no groundtruth"):
        assert len(read_clips(otb)) == 3
    assert read_clips(otb / "Bare")[0].truth is None


@pytest.mark.parametrize(("name", "message"), [("Jogging.3", "no such"), ("Human4/img/0001.png", "a folder")])
def test_what_is_not_a_source_is_refused(otb, name, message):
    with pytest.raises(InputError, match=message):
        read_clips(otb / name)


@given(st.binary(max_size=60) | st.text('{}[]":,0123 startFramend', max_size=40).map(str.encode))
def test_any_settings_and_attributes_give_a_clip_or_our_error(otb, content):
    for name in ("cfg.json", "attrs.txt"):
        (otb / "Jogging" / name).write_bytes(content)
        try:
            assert len(read_clips(otb / "Jogging")) == 2
        except InputError as error:
            assert name in str(error)
        (otb / "Jogging" / name).unlink()


def test_real_sequences_have_a_frame_for_each_box(data):
    clips = {clip.name: clip for clip in read_clips(data / "otb")}
    assert sum(1 for _ in clips["Football1"].frames()) == len(clips["Football1"].truth) == 74
    assert clips["Crossing"].truth[0].tolist() == [204, 150, 17, 50]
    assert next(clips["Jumping"].frames()).shape == (288, 352, 3)
