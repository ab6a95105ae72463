"""Decode simulated batches in a loop, for the time and the calibration: python benchmarks/decoding.py DESIGN."""

import json
import sys
import time

import numpy as np

import fsep
from fsep.screening.batches import draw
from fsep.screening.procedure import Procedure, setting_of

BANDS = (0.01, 0.1, 0.5, 0.9)
DECODED = 100

design = fsep.load_design(sys.argv[1])
procedure = Procedure(setting_of(design.problem), design.rows, design.retest_rule)
samples = list(draw(procedure.setting.infection, 2_000_000 // len(design.people), [99]))
infected = np.concatenate([batches.infected for batches in samples], axis=1)
results = np.concatenate([batches.results(procedure) for batches in samples], axis=1)
positives = [(np.flatnonzero(batch) + 1).tolist() for batch in results.T[:DECODED]]

began = time.perf_counter()
for positive in positives:
    fsep.decode(design, positive)
milliseconds = 1000 * (time.perf_counter() - began) / DECODED

chances = procedure.probabilities(results)
band = np.digitize(chances, BANDS)
filled = [band == k for k in range(1, len(BANDS) + 1) if np.count_nonzero(band == k) >= 200]
calibration = ", ".join(f"{100 * chances[each].mean():.1f} / {100 * infected[each].mean():.1f}" for each in filled)
print(json.dumps({"ms": round(milliseconds, 1), "positive": max(positives, key=len), "calibration": calibration}))
