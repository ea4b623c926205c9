import json
import zipfile

import numpy as np
import pytest

from wildtune import compare


def exported(study, path):
    """The index and the runs' rows of each method on each problem."""
    study.to_iohanalyzer(path)
    with zipfile.ZipFile(path) as archive:
        for name in archive.namelist():
            if name.endswith(".json"):
                index = json.loads(archive.read(name))
                text = archive.read(f"{name.rpartition('/')[0]}/{index['scenarios'][0]['path']}").decode()
                yield (
                    index,
                    [np.loadtxt(run.splitlines(), ndmin=2) for run in text.split("evaluations raw_y\n")[1:]],
                )


def keys(value):
    if isinstance(value, dict):
        return {key: keys(item) for key, item in value.items()}
    return keys(value[0]) if isinstance(value, list) else None


def test_the_export_is_what_iohs_own_logger_writes_of_the_same_run(tmp_path):
    ioh = pytest.importorskip("ioh")
    points = np.random.default_rng(0).uniform(-5, 5, (40, 2))

    def replay(fun, *_):
        for point in points:
            fun(point)

    function, logger = ioh.get_problem(1, 1, 2), ioh.logger.Analyzer(root=str(tmp_path))
    function.attach_logger(logger)
    replay(function)
    function.reset()
    logger.close()
    theirs = json.loads(next(tmp_path.rglob("*.json")).read_text())
    their_rows = np.loadtxt(next(tmp_path.rglob("*.dat")), skiprows=1)

    study = compare("bbob_f1:dimension=2", replay, runs=1, max_evals=40)
    ((ours, (rows,)),) = exported(study, tmp_path / "study.zip")
    assert keys(ours) == keys(theirs)
    np.testing.assert_allclose(rows[:-1], their_rows[:-1], atol=1e-9)
    assert rows[-1, 0] == their_rows[-1, 0] == 40
    our_run, their_run = (index["scenarios"][0]["runs"][0] for index in (ours, theirs))
    for key, value in their_run["best"].items():
        assert our_run["best"][key] == pytest.approx(value)


def test_failed_and_infeasible_runs_stay_in_and_a_maximum_becomes_a_gap(study_of, tmp_path):
    runs = [[(3, 1.0), (9, 1.5)], ("violation", 1), "Error"]
    study = study_of({"../p": {"a/b": runs, "a:b": runs}}, best_known=2.0, maximize=True)
    (index, rows), (other, _) = exported(study, tmp_path / "study.zip")
    assert (index["function_name"], index["maximization"]) == ("../p", False)
    assert [each["algorithm"]["name"] for each in (index, other)] == ["a/b", "a:b"]
    assert rows[0].tolist() == [[3, 0.5], [9, 0.25], [100, 0.25]]
    assert rows[1].tolist() == rows[2].tolist() == [[1, 1e30], [100, 1e30]]
    assert not any(".." in name or ":" in name for name in zipfile.ZipFile(tmp_path / "study.zip").namelist())
