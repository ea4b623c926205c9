from types import SimpleNamespace

import numpy as np

from wildtune.applications.tracking._records import Estimate, Step
from wildtune.applications.tracking._report import FailureLog


def test_the_longest_failures_are_kept_with_their_first_frames():
    states = "..x.xxx.ll.x.xxxx.x.llll"  # off the target, or lost
    log, truth = FailureLog(), np.array([0.0, 0, 9, 9])
    for number, state in enumerate(states, 1):
        estimate = Estimate((0 if state == "." else 20, 0, 9, 9), 0.5, state != "l")
        log.watch(Step(number, np.full((60, 80), number, np.uint8), [estimate], truth))
    failures = log.failures([SimpleNamespace(name="a", overlap=[])])["a"]
    assert [(each.first, each.last) for each in failures] == [(5, 7), (9, 10), (14, 17), (21, 24)]
    assert [each.picture[-1, -1, 0] for each in failures] == [5, 9, 14, 21]
    assert [each.cause for each in failures[:2]] == ["off the target", "reported lost"]
    without_truth = log.failures([SimpleNamespace(name="a", overlap=None)])["a"]
    assert [each.first for each in without_truth] == [9, 21]
