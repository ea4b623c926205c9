import json
import shutil
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

from wildtune import Choice, InputError, Problem, Real, Study, compare, optimizers
from wildtune.study._execution._folder import claim

pytestmark = pytest.mark.usefixtures("no_report")

VERSION_1 = Path(__file__).with_name("version_1")
JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=3),
    max_leaves=4,
)


def bowl(shift=1, bound=5, calls=None):
    def fun(x):
        if calls is not None:
            calls.append(len(x))
        return ((x - shift) ** 2).sum(axis=1)

    return Problem(fun, [(-bound, bound)] * 2, batch=True, name="bowl")


def study(out, **changes):
    usual = {"problems": bowl(), "methods": {"ours": "sfs"}, "runs": 3, "max_evals": 100, "seed": 0}
    return compare(**usual | changes, out=out, centre_bias=False)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_what_is_loaded_equals_what_was_run(tmp_path):
    def broken(fun, bounds, max_evals, seed):
        raise RuntimeError("\N{GREEK SMALL LETTER PI}")

    with pytest.warns(UserWarning, match="failed runs are kept"):
        ran = study(tmp_path, problems=["spring", "step_cone_pulley", bowl()], methods=["sfs", broken])
    assert_frame_equal(Study.load(tmp_path).runs, ran.runs, check_exact=True)


def test_runs_and_methods_can_be_added_and_nothing_is_run_twice(tmp_path):
    calls = []
    study(tmp_path)
    study(tmp_path, runs=4, seed=None)
    grown = study(tmp_path, problems=bowl(calls=calls), runs=4, methods="paddy")
    whole = study(None, runs=4, methods={"ours": "sfs", "paddy": "paddy"})
    assert_frame_equal(grown.summary(), whole.summary(), check_exact=True)
    assert sum(calls) == 4 * 100 + 1  # one stored point is tried again, to see that the problem is the same


@pytest.mark.parametrize("lost", [1, 2, 40])
def test_a_line_cut_short_is_run_again(tmp_path, lost):
    whole = study(tmp_path).summary()
    records = tmp_path / "runs.jsonl"
    records.write_bytes(records.read_bytes()[:-lost])
    assert_frame_equal(study(tmp_path).summary(), whole, check_exact=True)
    assert [json.loads(line)["run"] for line in records.read_text().splitlines()] == [0, 1, 2]


def test_ctrl_c_keeps_the_finished_runs_and_not_the_broken_one(tmp_path):
    calls = []

    def fun(x):
        calls.append(x)
        if len(calls) == 250:
            raise KeyboardInterrupt
        return x[0]

    with pytest.raises(KeyboardInterrupt):
        study(tmp_path, problems=Problem(fun, [(0, 1)]))
    assert Study.load(tmp_path).runs["nfev"].tolist() == [100, 100]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"max_evals": 200}, "max_evals 100, not 200"),
        ({"seed": 1}, "seed 0, not 1"),
        ({"tolerance": 0.1}, "tolerance 0.0001, not 0.1"),
        ({"problems": "spring"}, "other problems: bowl"),
        ({"problems": bowl(bound=6)}, "'bowl' differs in lower"),
        ({"problems": bowl(shift=2)}, "'bowl' no longer gives the values"),
        ({"methods": {"ours": optimizers.SFS(population=11)}}, "method 'ours' has changed"),
    ],
)
def test_other_settings_are_refused_and_change_nothing(tmp_path, change, message):
    study(tmp_path)
    before = contents(tmp_path)
    with pytest.raises(InputError, match=message):
        study(tmp_path, **change)
    assert contents(tmp_path) == before


def test_choices_are_stored_by_value_and_a_change_of_kind_is_refused(tmp_path):
    def problem(metals=("steel", "brass"), log=True, weight=1):
        def cost(x):
            return weight * x[0] + (x[1] == "steel")

        return Problem(cost, [Real(1e-6, 1, log=log), Choice(metals)], variables=["gap", "metal"])

    ran = study(tmp_path, problems=problem(), methods=["sfs", "de"], runs=1)
    assert [x[1] for x in ran.runs["x"]] == ["'brass'"] * 2
    assert_frame_equal(Study.load(tmp_path).runs, ran.runs)
    for changed, message in [
        (problem(metals=("brass", "steel")), "differs in choices"),
        (problem(log=False), "differs in log"),
        (problem(weight=2), "no longer gives"),
    ]:
        with pytest.raises(InputError, match=message):
            study(tmp_path, problems=changed)


def test_an_edited_function_is_another_method(tmp_path):
    def first(fun, bounds, max_evals, seed):
        fun([0, 0])

    def second(fun, bounds, max_evals, seed):
        fun([1, 1])

    second.__name__ = "first"
    study(tmp_path, methods=first)
    with pytest.raises(InputError, match="method 'first' has changed"):
        study(tmp_path, methods=second)


def test_a_second_writer_is_refused_but_a_reader_is_not(tmp_path):
    study(tmp_path)
    with claim(tmp_path):
        with pytest.raises(InputError, match="another study is writing here"):
            study(tmp_path)
        assert len(Study.load(tmp_path).runs) == 3


def test_somebody_elses_files_are_not_overwritten(tmp_path):
    (tmp_path / "summary.csv").write_text("mine")
    with pytest.raises(InputError, match=r"summary\.csv would be overwritten"):
        study(tmp_path)
    with pytest.raises(InputError, match="not a study's folder"):
        Study.load(tmp_path)
    assert contents(tmp_path) == {"summary.csv": b"mine"}


def test_version_1_opens():
    summary = Study.load(VERSION_1).summary()
    assert summary["method"].tolist() == ["sfs", "broken"]
    assert summary["failed"].tolist() == [0, 2]
    assert summary["best"].iloc[0] == 270.67051155300754


def test_version_2_opens_with_its_published_results():
    published = Study.load(VERSION_1.with_name("version_2")).published()
    assert published["method"].tolist() == ["SASS", "COLSHADE", "sCMAgES"]
    assert published["best"].tolist() == pytest.approx([263.89584] * 3)


@pytest.mark.filterwarnings("ignore:.*other library versions", "ignore:2 of the runs failed")
def test_a_method_that_a_release_changed_is_kept_and_marked_if_it_gets_more_runs(tmp_path):
    shutil.copytree(VERSION_1, tmp_path, dirs_exist_ok=True)
    plan = json.loads((tmp_path / "study.json").read_text())
    plan["methods"][0]["settings"] = "SFS(as=it_was)"
    (tmp_path / "study.json").write_text(json.dumps(plan))
    again = {"problems": "three_bar_truss", "methods": "sfs", **plan["settings"]}
    finished = study(tmp_path, **again, runs=2)
    assert_frame_equal(finished.runs, Study.load(VERSION_1).runs)
    assert "mix" not in finished.verdict()
    with pytest.warns(UserWarning, match=r"sfs has changed .* SFS\(as=it_was\)"):
        study(tmp_path, **again, runs=3)
    assert "The runs of sfs mix two releases' settings" in Study.load(tmp_path).verdict()


def test_a_folder_that_an_editor_saved_again_opens(tmp_path):
    for name, text in contents(VERSION_1).items():
        (tmp_path / name).write_text(text.decode() + "\n", encoding="utf-8-sig", newline="\r\n")
    assert_frame_equal(Study.load(tmp_path).runs, Study.load(VERSION_1).runs)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("study.json", '"format_version": 1', '"format_version": 3', "upgrade wildtune"),
        ("study.json", '"settings": {', '"settings": ', r"study\.json, line \d+: .* damaged"),
        ("runs.jsonl", '"run": 1', '"run": "1"', r"runs\.jsonl, line 3: .* delete the line"),
    ],
)
def test_damage_is_named(tmp_path, name, old, new, message):
    shutil.copytree(VERSION_1, tmp_path, dirs_exist_ok=True)
    (tmp_path / name).write_text((VERSION_1 / name).read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        Study.load(tmp_path)


def opens_or_is_refused(folder, name, content):
    shutil.copytree(VERSION_1, folder, dirs_exist_ok=True)
    (folder / name).write_bytes(content)
    try:
        return len(Study.load(folder).summary()) > 0
    except InputError as error:
        return bool(str(error))


@given(st.sampled_from(["study.json", "runs.jsonl"]), st.binary())
@pytest.mark.slow
def test_any_bytes_give_a_study_or_our_error(tmp_path, name, content):
    assert opens_or_is_refused(tmp_path, name, content)


@pytest.mark.filterwarnings("ignore:left out")
@given(st.data(), JSON)
@pytest.mark.slow
def test_any_value_in_a_record_gives_a_study_or_our_error(tmp_path, data, value):
    records = [json.loads(line) for line in (VERSION_1 / "runs.jsonl").read_text().splitlines()]
    record = data.draw(st.sampled_from(records))
    record[data.draw(st.sampled_from(list(record)))] = value
    assert opens_or_is_refused(
        tmp_path, "runs.jsonl", "".join(f"{json.dumps(r)}\n" for r in records).encode()
    )


def test_a_full_disk_is_named_and_the_study_resumes(tmp_path):
    resource = pytest.importorskip("resource")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (2000, before[1]))
    try:
        with pytest.raises(OSError, match=r"runs\.jsonl"):
            study(tmp_path, runs=9)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
    assert 0 < len(Study.load(tmp_path).runs) < 9
    assert_frame_equal(study(tmp_path, runs=9).summary(), study(None, runs=9).summary())
