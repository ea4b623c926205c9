import cv2
import numpy as np
import pytest

from wildtune import InputError
from wildtune.datasets import read_clips
from wildtune.datasets._video import video_writer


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


@pytest.mark.parametrize("suffix", [".mp4", ".avi", ".mkv"])
def test_a_disk_that_fills_at_any_point_leaves_the_old_video(tmp_path, frames, suffix, file_size_limit):
    old = (path := film(tmp_path / f"v{suffix}", frames)).read_bytes()
    for room in (10, len(old) // 2, len(old) - 200, len(old) - 1):
        with file_size_limit(room), pytest.raises((OSError, InputError), match=path.name):
            film(path, frames)
        assert path.read_bytes() == old and list(tmp_path.iterdir()) == [path]


def test_an_odd_last_row_and_column_are_kept(tmp_path):
    frame = np.zeros((39, 59, 3), np.uint8)
    frame[-1] = frame[:, -1] = 255
    played = next(read_clips(film(tmp_path / "odd.mp4", [frame]))[0].frames())
    assert abs(played[:39, :59] - frame.astype(float)).max() < 60


def test_a_duration_that_outlasts_the_frames_is_no_damage(tmp_path, frames):
    content = bytearray((path := film(tmp_path / "sound.mkv", frames)).read_bytes())
    start = content.index(b"\x44\x89\x88") + 3  # the duration, in milliseconds
    content[start : start + 8] = np.array(3000, ">f8").tobytes()
    path.write_bytes(content)
    with pytest.warns(UserWarning, match="40 of its 75"):
        assert len(list(read_clips(path)[0].frames())) == 40


def test_a_phone_s_video_is_upright(tmp_path, frames):
    content = bytearray((path := film(tmp_path / "phone.mp4", frames[:2])).read_bytes())
    start = content.rindex(b"tkhd") + 44  # the track's matrix
    content[start : start + 20] = np.array([0, 65536, 0, -65536, 0], ">i4").tobytes()
    path.write_bytes(content)
    assert abs(next(read_clips(path)[0].frames()) - np.rot90(frames[0], -1).astype(float)).mean() < 6


def test_a_16_bit_video_keeps_its_low_bits(tmp_path, frames):
    options = [cv2.VIDEOWRITER_PROP_DEPTH, cv2.CV_16U, cv2.VIDEOWRITER_PROP_IS_COLOR, 0]
    path, grey = tmp_path / "thermal.mkv", frames[0][..., 1]
    writer = cv2.VideoWriter(
        str(path), cv2.CAP_FFMPEG, cv2.VideoWriter.fourcc(*"FFV1"), 25, (160, 120), options
    )
    writer.write(grey + np.uint16(7424))
    writer.release()
    assert np.corrcoef(next(read_clips(path)[0].frames())[..., 0].ravel(), grey.ravel())[0, 1] > 0.999
