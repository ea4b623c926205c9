"""Small synthetic copies of each benchmark, scored by us and by the got10k toolkit."""

import json
from pathlib import Path

import cv2
import numpy as np
import pytest
from scipy.io import savemat

from wildtune.datasets import read_clips

PICTURE = cv2.imencode(".png", np.zeros((2, 2), np.uint8))[1].tobytes()


@pytest.fixture
def got10k():
    return pytest.importorskip("got10k.experiments", reason="got10k is not installed")


def save(path, rows):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    np.savetxt(path, rows, "%g", ",")


def frames(folder, count):
    Path(folder).mkdir(parents=True, exist_ok=True)
    for number in range(1, count + 1):
        Path(folder, f"{number:06}.jpg").write_bytes(PICTURE)


def truth_and_result(count):
    rng = np.random.default_rng(count)
    truth = rng.integers([-9, -9, 20, 20], [150, 100, 70, 70], (count, 4)).astype(float)
    return truth, (truth + rng.normal(0, 5, truth.shape)).round(1)


def ours(cli, *words):
    return cli("track", "score", *words, "--json").json


def test_got_10k_pools_visible_frames_and_repetitions(cli, got10k):
    names = {"GOT-10k_Val_000001": 20, "GOT-10k_Val_000002": 45}
    for name, count in names.items():
        (truth, result), folder = truth_and_result(count), Path("got/val", name)
        frames(folder, count)
        save(folder / "groundtruth.txt", truth)
        for label in ("cover", "absence", "cut_by_image"):
            save(folder / f"{label}.label", np.arange(count) % 9 * (label == "cover"))
        (folder / "meta_info.ini").write_text("[METAINFO]\nresolution: (160, 120)")
        save(f"results/GOT-10k/mine/{name}/{name}_001.txt", result)
        save(f"results/GOT-10k/mine/{name}/{name}_002.txt", result + count / 9)
        save(f"results/GOT-10k/mine/{name}/{name}_time.txt", np.ones(count))
    Path("got/val/list.txt").write_text("\n".join(names))
    experiment = got10k.ExperimentGOT10k("got", "val")
    experiment.plot_curves = lambda *_: None
    theirs, result = experiment.report(["mine"])["mine"]["overall"], ours(cli, "results/GOT-10k", "got")
    expected = theirs["ao"], theirs["sr"], theirs["succ_curve"][75]
    assert (result["ao"], result["sr50"], result["sr75"]) == pytest.approx(expected, abs=1e-9)
    assert "SR 0.75" in cli("track", "score", "results/GOT-10k/mine", "got/val").stdout
    assert [len(list(clip.frames())) for clip in read_clips("got")] == [20, 45]


@pytest.mark.slow
def test_uav123_skips_hidden_frames_and_cuts_shared_folders(cli, got10k, capsys):
    frames("uav/data_seq/UAV123/truck4", 1261)
    for name, count in {"truck4_1": 577, "truck4_2": 685}.items():
        truth, result = truth_and_result(count)
        truth[9:99] = np.nan
        save(f"uav/anno/UAV123/{name}.txt", truth)
        save(f"results/UAV123/mine/{name}.txt", result)
    for name in "ab":  # got10k wants more than three entries in the root
        Path("uav", name).touch()
    experiment = got10k.ExperimentUAV123("uav")
    experiment.plot_curves = lambda _: None
    theirs, result = experiment.report(["mine"])["mine"]["overall"], ours(cli, "results/UAV123", "uav")
    expected = theirs["success_score"], theirs["precision_score"]
    assert (result["auc"], result["precision"]) == pytest.approx(expected, abs=1e-9)
    for clip, (files, _) in zip(read_clips("uav"), experiment.dataset, strict=True):
        assert [image.file for image in clip._footage.images] == [Path(file).resolve() for file in files]


def test_uav123_s_starts_are_got10k_s(got10k):
    from wildtune.datasets._video._layouts._uav123 import _STARTS

    listed = json.loads((Path(got10k.__file__).parents[1] / "datasets/uav123.json").read_text())["UAV123"]
    starts = {f"{name}_{part}": start for name in _STARTS for part, start in enumerate(_STARTS[name], 2)}
    assert starts == {name: each["start_frame"] for name, each in listed.items() if each["start_frame"] > 1}


@pytest.mark.parametrize(("count", "first"), [(12, "000006"), (11, "000005"), (14, None)])
def test_other_parts_start_where_their_lengths_imply(cli, count, first):
    frames("uav/data_seq/UAV123/kite", count)
    for part, length in ((1, 5), (2, 7)):
        save(f"uav/anno/UAV123/kite_{part}.txt", truth_and_result(length)[0])
    if first:
        assert read_clips("uav")[1]._footage.images[0].file.stem == first
    else:
        assert "cannot tell" in cli("track", "score", ".", "uav", status=2).stderr


def test_lasot_counts_absent_frames_and_normalises_precision(cli):
    for name in ("cat-1", "kite-12"):
        folder = Path("lasot", name.partition("-")[0], name)
        frames(folder / "img", 4)
        save(folder / "groundtruth.txt", [[10, 10, 100, 40]] * 3 + [[0, 0, 0, 0]])
        save(folder / "out_of_view.txt", [[0, 0, 0, 1]])
        save(f"mine/{name}.txt", [[10, 10, 100, 40], [10, 10, 100, 40], [35.5, 10, 100, 40], [50, 50, 9, 9]])
    result = ours(cli, "mine", "lasot")
    assert result["benchmark"] == "LaSOT" and [clip.name for clip in read_clips("lasot")] == [
        "cat-1",
        "kite-12",
    ]
    assert result["auc"] == pytest.approx((20 + 20 + 12) / 21 / 4)  # the third overlaps by 0.594
    assert result["normalised_precision"] == pytest.approx((51 + 51 + 25) / 51 / 4)  # and is 0.255 widths off


@pytest.mark.parametrize("images", ["vot/ball", "vot/ball/color"])
def test_vot_s_corners_are_scored_as_their_enclosing_boxes(cli, got10k, images):
    truth, result = truth_and_result(30)
    x, y, w, h = truth.T
    frames(images, 30)
    save(
        "vot/ball/groundtruth.txt", np.column_stack([x, y + 8, x + 4, y, x + w, y + h - 8, x + w - 4, y + h])
    )
    save("mine/ball.txt", np.vstack([truth[:1], result[1:]]))
    expected = got10k.otb.rect_iou(np.loadtxt("mine/ball.txt", delimiter=","), truth).mean()
    assert ours(cli, "mine", "vot")["ao"] == pytest.approx(expected, abs=1e-9)
    assert len(list(read_clips("vot")[0].frames())) == 30


def test_matlab_results_score_as_their_text_does(cli):
    Path("OPE").mkdir()
    for folder, file, name in (("Car4", "", "car4"), ("Jogging", ".1", "Jogging-1")):
        truth, result = truth_and_result(len(name))
        save(f"otb/{folder}/groundtruth_rect{file}.txt", truth)
        save(f"text/{name}.txt", result)
        cell = np.empty((1, 1), object)
        cell[0, 0] = {"res": result, "type": "rect", "fps": 9.0}
        savemat(f"OPE/{name}_My_Net.mat", {"results": cell})
        savemat(f"OPE/{name}_Bare.mat", {"results": result})
    trackers = ours(cli, "text", "OPE", "otb")["trackers"]
    assert (
        trackers["text"] == trackers["My_Net"] == trackers["Bare"] and len(trackers["Bare"]["targets"]) == 2
    )
    savemat("car4_IVT.mat", {"results": {"res": np.ones((4, 6)), "type": "ivtAff"}})
    assert "'ivtAff'" in cli("track", "score", "car4_IVT.mat", "otb", status=2).stderr
    Path("car4_IVT.mat").write_bytes(Path("car4_IVT.mat").read_bytes()[:150])
    assert "damaged" in cli("track", "score", "car4_IVT.mat", "otb", status=2).stderr
