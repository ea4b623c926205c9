"""Cluster synthetic points, and set the result beside ten runs of SciPy's k-means."""

import numpy as np
from scipy.cluster.vq import kmeans

import wildtune
from wildtune.applications import learning

rng = np.random.default_rng(0)
groups = {(0, 0): 150, (6, 1): 100, (2, 7): 50, (12, 9): 10, (14, 2): 10}
points = np.vstack([rng.normal(center, 0.8, (size, 2)) for center, size in groups.items()])

problem = learning.Clustering(points, clusters=len(groups))
result = wildtune.minimize(problem, max_evals=5000, seed=0)

for center, size in zip(problem.centers(result.x), np.bincount(problem.labels(result.x)), strict=True):
    print(f"{size:4d} points around ({center[0]:5.2f}, {center[1]:5.2f})")

rivals = [
    problem(kmeans(points, rng.choice(points, len(groups), replace=False))[0].ravel()) for _ in range(10)
]
print(f"Mean squared distance: {result.fun:.4f}")
print(f"k-means from ten random starts: {min(rivals):.4f} to {max(rivals):.4f}")
