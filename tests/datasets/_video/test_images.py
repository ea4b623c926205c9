import cv2
import numpy as np
import PIL.Image
import pytest
import tifffile
from hypothesis import given
from hypothesis import strategies as st

from wildtune import InputError
from wildtune.datasets import read_clips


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


def test_a_frame_within_our_limit_is_not_refused_by_pillow_s(tmp_path, frames, monkeypatch):
    monkeypatch.setattr(PIL.Image, "MAX_IMAGE_PIXELS", 100)
    cv2.imwrite(tmp_path / "1.png", frames[0])
    assert (next(read_clips(tmp_path)[0].frames()) == frames[0]).all()


@pytest.mark.parametrize(
    "options", [{}, {"compression": "zlib"}, {"imagej": True, "truncate": True}, {"bigtiff": True}, None]
)
def test_each_page_of_a_tiff_is_a_frame(tmp_path, frames, options):
    if options is None:
        cv2.imwritemulti(str(tmp_path / "stack.tif"), frames[:6])  # with LZW
    else:
        tifffile.imwrite(tmp_path / "stack.tif", np.array(frames[:6])[..., ::-1], **options)
    for source in (tmp_path, tmp_path / "stack.tif"):
        assert np.array_equal(list(read_clips(source)[0].frames()), frames[:6])


def test_a_tiff_that_is_cut_short_is_named(tmp_path, frames):
    cv2.imwritemulti(str(path := tmp_path / "stack.tif"), frames[:6])
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 3 // 5])
    with pytest.raises(InputError, match=r"stack\.tif: this frame is corrupt"):
        list(read_clips(path)[0].frames())


@pytest.mark.parametrize(
    ("name", "kind", "gain", "offset"),
    [
        ("1.png", "u2", 1, 7424),
        ("1.pgm", "u2", 16, 0),
        ("1.tif", "i2", 1, -300),
        ("1.tif", "u4", 1, 2**31),
        ("1.tif", "f4", 0.01, 293),
    ],
)
def test_deep_frames_keep_their_detail(tmp_path, frames, name, kind, gain, offset):
    grey = frames[0][..., 1]
    deep = (grey * float(gain) + offset).astype(kind)
    (tifffile.imwrite if name == "1.tif" else cv2.imwrite)(tmp_path / name, deep)
    frame = next(read_clips(tmp_path)[0].frames())
    assert frame.dtype == np.uint8 and np.corrcoef(frame[..., 2].ravel(), grey.ravel())[0, 1] > 0.999
