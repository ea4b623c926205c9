"""Write a synthetic session as a lab would have it, then measure it, fit a correction and apply that.

The tutorial in docs/gaze.md goes on with the three files that this leaves.
"""

import numpy as np
import pandas as pd

from wildtune import datasets
from wildtune.applications import gaze

DRIFT = np.array([0.02, 0.01])  # pixels a second

nine_targets = datasets.synthetic_gaze(seed=0)
for name, start in {"calibration": 0, "experiment": 300, "validation": 600}.items():
    times = start + np.arange(len(nine_targets.targets)) / 250
    table = pd.DataFrame({"time_s": times})
    for eye, points in nine_targets.eyes.items():
        table[[f"{eye}_x", f"{eye}_y"]] = points + times[:, None] * DRIFT
    if name != "experiment":
        table[["target_x", "target_y"]] = nine_targets.targets
    table.to_csv(f"{name}.tsv", sep="\t", index=False, float_format="%.3f")

screen = gaze.Screen(pixels=(1920, 1080), mm=(528, 297), distance_mm=650)
for eye, measures in gaze.quality("calibration.tsv", screen=screen, skip=0.3).eyes.items():
    print(f"{eye} eye: accuracy {measures.accuracy:.2f} degrees, data loss {measures.data_loss:.1f}%")

correction = gaze.fit(["calibration.tsv", "validation.tsv"], screen=screen, seed=0)
print(correction)
correction.save("correction.json")
correction.plot("correction.png")

# Arrays are corrected in memory, and files a block at a time, however long they are.
print(
    "(500, 400) from the left eye at 300 s becomes",
    correction.apply((500, 400), eye="left", times=300).round(1),
)
rows = gaze.Correction.load("correction.json").apply_file("experiment.tsv", "corrected.tsv")
print(f"Wrote {rows} rows to corrected.tsv")
