"""The standard model's optima and responses, as found with SciPy and python-control."""

import math
from itertools import product

import pytest

import wildtune
from wildtune.applications import avr
from wildtune.applications.avr._catalogue import TUNINGS, problem
from wildtune.applications.avr._tuning import compared
from wildtune.datasets._avr._built_in import model_text

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::UserWarning")]

FIVE = ["sfs", "cuttlefish", "paddy", "caterpillar", "cat-swarm"]
OPTIMA = {
    "avr_itse_2s": ((1.283666, 1.339246, 0.777968), 0.00526607),
    "avr_itse": ((1.438115, 1.220411, 0.736130), 0.00553128),
    "avr_itae": ((1.269567, 0.873472, 0.406998), 0.03280385),
    "avr_iae": ((1.859758, 1.303599, 0.811741), 0.1573649),
    "avr_ise": ((1.153463, 2.0, 1.403629), 0.06532244),
    "avr_zlg": ((0.6780, 0.6113, 0.2666), 0.05781),
    "avr_damped": ((0.7360, 0.5130, 0.2292), 0.0374931),
    "avr_robust": ((2.0, 1.0246, 0.7486), 0.0978156),
}
COLUMNS = (
    "overshoot",
    "rise_time",
    "settling_time",
    "settling_5",
    "peak_time",
    "phase_margin",
    "gain_margin",
    "ms",
)
RESPONSES = {
    (1, 0, 0): "65.72 0.2607 6.9866 5.5745 0.7532 16.10 4.62 4.348",
    (1.2837, 1.3392, 0.7780): "22.78 0.1036 0.9533 0.5848 0.2340 41.50 16.70 1.824",
    (0.6570, 0.5389, 0.2458): "1.16 0.2719 0.4110 0.3756 0.5224 67.58 25.83 1.327",
    (1.6524, 0.4083, 0.3654): "25.04 0.1555 3.0939 0.9197 0.3626 42.27 20.55 1.712",
    (2.7784, 1.8521, 0.9997, 0.07394): "0.00 0.0929 0.1635 0.1266 0.4571 79.64 inf 1.120",
}


@pytest.mark.parametrize(
    ("name", "method"),
    [*product(OPTIMA, ["auto"]), *product(["avr_itse_2s", "avr_itae", "avr_damped"], FIVE)],
)
def test_method_finds_the_optimum(tmp_path, name, method):
    tuning = TUNINGS[name]
    ranges = "".join(f"{key} = {list(span)}\n" for key, span in tuning.ranges)
    (model := tmp_path / "model.toml").write_text(f"{model_text('standard')}[ranges]\n{ranges}")
    design = avr.tune(
        model, criterion=tuning.criterion, horizon=tuning.horizon, bounds=(0.2, 2), method=method, seed=0,
        max_evals=None if name == "avr_zlg" else 1000,        **dict(tuning.specifications),
    )  # fmt: skip
    assert design.success
    assert design.cost == pytest.approx(OPTIMA[name][1], rel=5e-3 if name == "avr_zlg" else 1e-3)


@pytest.mark.parametrize("name", OPTIMA)
def test_catalogued_problem_has_the_known_cost_at_the_known_gains(name):
    gains, cost = OPTIMA[name]
    assert problem(name).best_known == cost
    assert problem(name)(gains) == pytest.approx(cost, rel=1e-3)


def test_catalogued_problems_can_be_compared_by_name():
    study = wildtune.compare(["avr_itse_2s"], ["sfs"], runs=2, max_evals=1500, seed=0)
    assert study.summary()["best"].item() == pytest.approx(0.00526607, rel=1e-2)


@pytest.mark.parametrize("gains", RESPONSES)
def test_response_table(gains):
    controller = "pidd2" if len(gains) == 4 else "pid"
    figures = vars(avr.check(gains, controller=controller).metrics)
    settling_5 = avr.check(gains, controller=controller, settling_band=5).metrics.settling_time
    for column, text in zip(COLUMNS, RESPONSES[gains].split(), strict=True):
        last_digit = 10.0 ** -len(text.partition(".")[2])
        assert figures.get(column, settling_5) == pytest.approx(float(text), rel=2e-3, abs=last_digit), column


def test_zlg_has_a_cliff_beside_its_optimum():
    assert avr.check([0.6781, 0.6116, 0.2667], criterion="zlg").cost == pytest.approx(0.2137, abs=1e-4)


def test_gains_on_the_cliff_score_as_printed_in_either_form():
    design = avr.tune(criterion="zlg", bounds=(0.2, 2), seed=1)
    assert all(gain == float(f"{gain:.6g}") for gain in design.gains.values())
    assert avr.check(design.gains, criterion="zlg").cost == design.cost
    assert avr.check(design.standard_form, criterion="zlg").cost == pytest.approx(design.cost, rel=1e-3)


def test_pole_cancellation_rule(tmp_path):
    (model := tmp_path / "m.toml").write_text("exciter.time_constant = 1\ngenerator.time_constant = 6")
    worked = {"kp": 21.97, "ki": 3.139, "kd": 18.83}
    design = avr.check(worked, model)
    assert design.metrics.rise_time == pytest.approx(0.7, rel=1e-3)
    assert design.metrics.overshoot < 0.01
    assert compared(design)["pole cancellation"].gains == pytest.approx(worked, rel=1e-3)


def test_ziegler_nichols_rule(tmp_path):
    (model := tmp_path / "m.toml").write_text("plant.denominator = [1, 3, 3, 1]")
    gain, period = 8, 2 * math.pi / math.sqrt(3)
    rule = compared(avr.check([1, 0.3, 0.5], model))["Ziegler-Nichols"].standard_form
    assert rule == pytest.approx({"kp": 0.6 * gain, "ti": period / 2, "td": period / 8}, rel=1e-3)
