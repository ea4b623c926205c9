import control
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import signal

from wildtune import InputError
from wildtune.applications.avr._model._conversion import convert

s = control.tf("s")
STANDARD = 10 / ((0.1 * s + 1) * (0.4 * s + 1) * (s + 1))
PLANTS = {
    "standard": STANDARD,
    "double integrator": 4 / (s**2 * (0.05 * s + 1)),
    "undamped": -1 / (s**2 + 1),
    "unstable": 0.1 * (s + 3) / ((s - 0.5) * (s + 2) ** 2),
    "direct term": (2 * s**2 - s + 1) / (s**2 + s + 4),
    "washout": s / (s + 1) ** 2,
}


def moved(plant, change):
    return control.similarity_transform(control.ss(plant), change)


def mixed(plant):
    return moved(plant, np.random.default_rng(0).normal(size=control.ss(plant).A.shape))


def observable(plant):
    return control.canonical_form(control.ss(plant), "observable")[0]


def matrices(plant):
    return control.ssdata(control.ss(plant))


FORMS = {
    "transfer function": lambda plant: plant,
    "observable": observable,
    "mixed": mixed,
    "badly scaled": lambda plant: moved(plant, np.diag(1e7 ** np.arange(len(plant.poles())))),
    "not minimal": lambda plant: mixed(control.ss(plant) + control.ss(-7, 0, 1, 0) + control.ss(-3, 1, 0, 0)),
    "converted back": lambda plant: control.tf(mixed(plant)),
    "scipy polynomials": lambda plant: signal.lti(plant.num[0][0], plant.den[0][0]),
    "scipy roots": lambda plant: signal.lti(plant.num[0][0], plant.den[0][0]).to_zpk(),
    "scipy matrices": lambda plant: signal.lti(*matrices(plant)),
    "sampled": lambda plant: control.c2d(plant, 0.02),
    "sampled fast": lambda plant: control.c2d(control.ss(plant), 1e-4),
    "scipy sampled": lambda plant: signal.lti(*matrices(plant)).to_discrete(0.02),
}


def assert_same(converted, plant):
    """The same degrees, the same integrators and the same coefficients."""
    numerator, denominator = converted.fraction
    above, below = plant.num[0][0], plant.den[0][0]
    assert_allclose(numerator / denominator[0], above / below[0], rtol=1e-5)
    assert_allclose(denominator / denominator[0], below / below[0], rtol=1e-5, atol=1e-9)
    assert len(np.trim_zeros(denominator)) == len(np.trim_zeros(below))
    assert not converted.notes


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_transfer_function(form):
    for plant in PLANTS.values():
        converted = convert(FORMS[form](plant), "plant")
        assert_same(converted, plant)
        assert converted.delay == 0
        assert (converted.sample_time is not None) == ("sampled" in form)


def test_random_plants_in_observable_form():
    rng = np.random.default_rng(1)
    for _ in range(30):
        poles = -(10 ** rng.uniform(-1, 2, rng.integers(2, 6)))
        zeros = -(10 ** rng.uniform(-1, 2, rng.integers(0, 2)))
        plant = control.zpk(zeros, poles, np.prod(-poles))
        assert_same(convert(observable(plant), "plant"), plant)


@pytest.mark.parametrize(
    "blocks",
    [
        [1 / (1e3 * s + 1)] * 3 + [1 / (1e-3 * s + 1)],
        [(s + 1) / (s + 1e-3)] * 3 + [1 / (s + 1e-3)],
        [(s**2 + s + 1) / s**2, 1 / (s + 1e-4), 1 / (s + 10)],
        [1e-12 * (s + 1000) / (s + 1), 1 / (s + 2)],
    ],
)
def test_real_poles_and_zeros_far_apart_are_kept(blocks):
    plant = control.series(*blocks)
    assert_same(convert(plant, "plant"), plant)
    assert_same(convert(control.series(*map(control.ss, blocks)), "plant"), plant)


def test_poles_at_zero_become_a_delay():
    held, late = control.c2d(STANDARD, 0.05), control.tf(1, [1] + [0] * 40, 0.05)
    roots = signal.dlti(held.zeros(), [*held.poles(), *[0] * 40], held.num[0][0][0], dt=0.05)
    for system in (
        held * late,
        control.ss(held) * control.ss(late),
        control.ss(late) * control.ss(held),
        roots,
    ):
        converted = convert(system, "plant")
        assert_same(converted, STANDARD)
        assert (converted.delay, converted.sample_time) == pytest.approx((2, 0.05))


def test_a_delay_between_samples_is_recovered():
    pole, partly = np.exp(-1 / 5), np.exp(-0.7 / 5)  # a lag of 5 s behind 2.3 s, sampled each second
    converted = convert(control.tf([1 - partly, partly - pole], [1, -pole, 0, 0, 0], 1), "plant")
    assert_same(converted, 1 / (5 * s + 1))
    assert converted.delay == pytest.approx(2.3)


@pytest.mark.parametrize("fraction", [([1], [1, -0.4, -0.45]), ([1, 2, 1], [1, 0, 0, 0, 0, 0])])
def test_a_model_that_no_hold_gives_is_approximated_with_a_warning(fraction):
    system, points = control.tf(*fraction, 0.1), 1j * np.array([0.01, 0.3, 3])
    converted = convert(system, "plant")
    response = control.tf(*converted.fraction)(points) * np.exp(-points * (converted.delay + 0.05))
    assert_allclose(response, system(np.exp(0.1 * points)), rtol=0.025)
    assert "Tustin" in converted.notes[0]


def test_a_static_gain_is_a_system():
    for system in (control.tf(2, 1), control.ss([], [], [], 2), signal.lti([], [], 2), control.tf(2, 1, 0.1)):
        assert_same(convert(system, "sensor"), control.tf(2, 1))


@pytest.mark.parametrize(
    ("system", "cause"),
    [
        (3.0, "python-control or scipy.signal"),
        (control.frd(STANDARD, [1, 2]), "not FrequencyResponseData"),
        (s + 1, "improper"),
        (0 * STANDARD, "is zero"),
        (control.ss(np.diag([-1, -2]), [[1], [0]], [[0, 1]], 0), "is zero"),
        (control.tf(np.nan, [1, 1]), "NaN"),
        (signal.lti([], [-1 + 1j], 1), "in pairs"),
        (signal.lti([[1], [2]], [1, 1]), "2 outputs"),
        (control.ss(-1, [[1, 1]], 1, [[0, 0]]), "2 inputs"),
        (1 / (s + 1) ** 31, "above the limit of 30"),
        (mixed(control.ss(np.diag([1, -1]), [[0], [1]], [[1, 1]], 0)), "unstable mode"),
        (signal.dlti([1], [1, -0.5]), "set its dt"),
        (control.tf(1, [1, 1], 0.1), "z = -1"),
        (control.tf(1e-20, np.poly(np.exp(-1e-4 * np.arange(1, 6))), 1e-4), "sampled so fast"),
    ],
)
def test_what_cannot_be_converted_names_its_cause(system, cause):
    with pytest.raises(InputError, match=cause):
        convert(system, "plant")
