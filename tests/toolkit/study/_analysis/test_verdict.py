import pytest

from wildtune.study._analysis._verdict import seen_from

GOOD, FAIR, POOR = ([start + run for run in range(10)] for start in (1, 1.5, 100))
CASES = [
    (
        {"p": {"a": POOR, "b": GOOD, "c": FAIR}},
        "b is significantly better than a. b cannot be told apart from c.",
    ),
    (
        {"p": {"a": [1, 2], "b": [3, 4]}},
        "too few runs to test the differences on a problem; that takes at least 4",
    ),
    ({"p": {"a": GOOD, "b": GOOD}}, "a and b tie for first place."),
    ({"p": {"a": [0, 1]}}, "a, the only method, reached the target in 50% of its runs."),
    ({"p": {"a": [("violation", 1)], "b": ["Error"]}}, "no method can be recommended"),
    ({"p": {"a": [1, 1], "b": ["Error", "Error"]}}, "Failed, and ranked last: 2 runs of b."),
    ({name: {"a": GOOD, "b": POOR} for name in "pq"}, "better than b on both problems."),
    ({name: {"a": GOOD, "b": POOR} for name in "pq"}, "the order is not significant (Wilcoxon p = 0.5)."),
    (
        {name: {"a": POOR, "b": GOOD} for name in "pq"} | {"r": {"a": GOOD, "b": POOR}},
        "b is significantly better than a on 2 of the 3 problems. It is significantly worse than a on r.",
    ),
    ({name: {"a": GOOD, "b": FAIR, "c": POOR} for name in "pqrstu"}, "a leads all but b by more than"),
]


@pytest.mark.parametrize(("results", "words"), CASES)
def test_the_verdict_claims_what_the_tests_support(study_of, results, words):
    assert words in study_of(results).verdict()


def test_a_pair_reads_the_same_from_either_side(study_of):
    tests = study_of({name: {"a": POOR, "b": GOOD} for name in "pqrstu"}).pairwise_overall()
    columns = ["method", "other", "wins", "losses", "a12", "outcome"]
    assert seen_from("a", tests)[columns].values.tolist() == [["a", "b", 0, 6, 0, "worse"]]
    assert seen_from("b", tests)[columns].values.tolist() == [["b", "a", 6, 0, 1, "better"]]
