import itertools

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wildtune import InputError
from wildtune.datasets import read_clips, synthetic_clip
from wildtune.datasets._video._footage import video_writer


@pytest.fixture(scope="module")
def frames():
    return [frame[100:220, :160].copy() for frame in itertools.islice(synthetic_clip().frames(), 40)]


def film(path, frames):
    with video_writer(path, 25) as write:
        for frame in frames:
            write(frame)
    return path


@pytest.mark.parametrize("suffix", [".mp4", ".avi", ".mkv", ".MOV"])
def test_a_video_comes_back_as_it_was_written(tmp_path, frames, suffix):
    [clip] = read_clips(film(tmp_path / "vidéos 100%d" / f"l'été 日本{suffix}", frames))
    assert clip.name == "l'été 日本"
    assert abs(np.array(list(clip.frames()), float) - frames).mean() < 6


@pytest.mark.parametrize("suffix", [".mp4", ".avi", ".mkv"])
def test_a_truncated_video_is_named(tmp_path, frames, suffix):
    path = film(tmp_path / f"cut{suffix}", frames)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    with pytest.raises(InputError, match=rf"cut\{suffix}: .*cut short"):
        list(read_clips(path)[0].frames())


def test_a_video_trimmed_by_an_edit_list_plays_with_a_warning(tmp_path, frames):
    path = film(tmp_path / "trimmed.mp4", frames)
    content = bytearray(path.read_bytes())
    start = content.rindex(b"elst") + 16  # of the first edit, in ticks of which a frame has 512
    content[start : start + 4] = (5 * 512).to_bytes(4)
    path.write_bytes(content)
    with pytest.warns(UserWarning, match="trimmed.*35 of its 40"):
        assert len(list(read_clips(path)[0].frames())) == 35


def test_a_corrupt_frame_within_a_video_is_named(tmp_path, frames):
    path = film(tmp_path / "holed.mp4", frames)
    content = bytearray(path.read_bytes())
    tenth = len(content) // 10
    content[4 * tenth : 6 * tenth] = bytes(2 * tenth)
    path.write_bytes(content)
    with pytest.raises(InputError, match=r"holed.mp4: frame \d+ is corrupt"):
        list(read_clips(path)[0].frames())


def test_a_video_that_fails_midway_leaves_no_file(tmp_path, frames):
    with pytest.raises(RuntimeError), video_writer(tmp_path / "out.mp4", 25) as write:
        write(frames[0])
        raise RuntimeError
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("suffix", [".jpg", ".png"])
def test_an_image_that_is_cut_short_is_named_after_the_good_ones(tmp_path, frames, suffix):
    whole = cv2.imencode(suffix, frames[0])[1].tobytes()
    (tmp_path / f"1{suffix}").write_bytes(whole)
    (tmp_path / f"2{suffix}").write_bytes(whole[: len(whole) // 2])
    playing = read_clips(tmp_path)[0].frames()
    assert next(playing).shape == frames[0].shape
    with pytest.raises(InputError, match=rf"2\{suffix}: this frame is corrupt"):
        next(playing)


@pytest.mark.parametrize(
    ("shape", "message"), [((8, 9), "9x8, but the first is 8x8"), ((1, 16_385), "limit")]
)
def test_a_frame_of_the_wrong_size_is_refused(tmp_path, shape, message):
    cv2.imwrite(tmp_path / "1.png", np.zeros((8, 8), np.uint8))
    cv2.imwrite(tmp_path / "2.png", np.zeros(shape, np.uint8))
    with pytest.raises(InputError, match=message):
        list(read_clips(tmp_path)[0].frames())


@given(st.sampled_from([".png", ".jpg", ".bmp", ".tif", ".ppm"]), st.integers(0, 80), st.binary(max_size=12))
def test_any_damage_gives_a_frame_or_our_error(tmp_path, frames, suffix, place, damage):
    whole = cv2.imencode(suffix, frames[0][:8, :8])[1].tobytes()
    (tmp_path / "1.png").write_bytes(whole[:place] + damage + whole[place + len(damage) :])
    try:
        assert next(read_clips(tmp_path)[0].frames()).shape[2] == 3
    except InputError as error:
        assert "1.png" in str(error)


def test_the_synthetic_clip_depends_on_its_seed_alone():
    first, again, other = (synthetic_clip(seed=seed) for seed in (1, 1, 2))
    assert (next(first.frames()) == next(again.frames())).all()
    assert (first.truth == again.truth).all() and (first.truth != other.truth).any()
