"""Tune a regulator for a generator whose time constant is uncertain, and write a report."""

import control

from wildtune.applications import avr

s = control.tf("s")
exciter = 1 / ((1 + 0.02 * s) * (1 + 0.8 * s))
plants = [exciter / (1 + open_circuit * s) for open_circuit in (6, 4.5, 8)]  # the nominal one first
sensor = 1 / (1 + 0.02 * s)
present = {"kp": 40, "ki": 20, "kd": 5, "tf": 0.03}
bounds = {"tf": (0.03, 0.03)}  # the filter stays as it is; the other bounds come from the plant

design = avr.tune(plants, sensor, delay=0.01, bounds=bounds, present=present, max_rise_time=0.5, seed=0)

print(design.message)
print(design.gains)
for name, metrics in (
    ("present", avr.check(present, plants, sensor, delay=0.01).metrics),
    ("tuned", design.metrics),
):
    print(f"{name}: overshoot {metrics.overshoot:.1f}%, phase margin {metrics.phase_margin:.0f} degrees")
design.report("avr-report.html")
