"""Fit a correction to a synthetic calibration, apply it to a recording, and measure what it gains."""

import pandas as pd

from wildtune import datasets
from wildtune.applications import gaze

screen = gaze.Screen(pixels=(1920, 1080), mm=(528, 297), distance_mm=650)
calibration = datasets.synthetic_gaze(seed=0)  # your own: datasets.read_gaze("calibration.tsv")

correction = gaze.fit(calibration, screen=screen, seed=0)
for eye in correction.models:
    before, after = correction.error(eye=eye, units="degrees")
    print(f"{eye} eye, at targets left out of the fit: {before:.2f} degrees before, {after:.2f} after")
correction.save("correction.json")
correction.plot("correction.png")

# Arrays are corrected in memory.
print("(500, 400) from the left eye becomes", correction.apply((500, 400), eye="left").round(1))

# Files are corrected a block at a time, however long they are.
pd.DataFrame(calibration.eyes["left"], columns=["left_x", "left_y"]).to_csv("recording.csv", index=False)
rows = gaze.Correction.load("correction.json").apply_file("recording.csv", "corrected.csv")
print(f"Wrote {rows} rows to corrected.csv")

for eye, measures in gaze.quality(calibration, screen=screen).eyes.items():
    print(f"{eye} eye: {measures.data_loss:.1f}% of the samples were lost")
