"""How far each term may stray from no correction, and how far each target is trusted.

A candidate gives each term a size relative to the noise. It is scored by sequential cross-validation:
the probability with which it predicts each target from those before it, which does not depend on the
order and has a closed form, the marginal likelihood. The candidates' sizes are averaged by that score.
"""

from dataclasses import dataclass

import numpy as np

from wildtune._support import Array

from .._geometry import lengths

_OUTLYING = 2.0  # times the median; past it, a target's weight falls with the square of its miss
_PASSES = 6
_ROUNDING = 1e-12


@dataclass(frozen=True)
class Shrinkage:
    """The size of each term and the noise at each target, in the data's units."""

    sizes: Array
    noise: Array


def shrink(terms: list[Array], wanted: Array, scatter: Array, candidates: Array) -> Shrinkage:
    """Average the `candidates`, which are rows of sizes, one for each of the `terms`.

    A first candidate of zeros stands for leaving the data alone. It wins outright unless another
    predicts better.
    """
    unit = float(lengths(wanted).mean())
    if unit == 0:
        return Shrinkage(np.zeros(len(terms)), np.ones(len(wanted)))
    wanted, scatter = wanted / unit, scatter / unit
    signal = np.tensordot(candidates**2, [columns @ columns.T for columns in terms], axes=1)
    unsteady = _doubt(scatter, max(np.median(scatter), np.median(lengths(wanted)) / 3))
    doubt = unsteady
    for remaining in reversed(range(_PASSES)):
        weights, variances, misses = _cross_validate(signal, doubt, wanted)
        misses = misses * np.sqrt(doubt / unsteady)
        revised = unsteady * _doubt(misses, np.median(misses))
        if not remaining or np.allclose(revised, doubt, rtol=0.1):
            break
        doubt = revised
    noise = unit * np.sqrt(weights @ variances * doubt)
    if not candidates[0].any() and weights.argmax() == 0:
        return Shrinkage(np.zeros(len(terms)), noise)
    return Shrinkage(unit * np.sqrt(weights * variances @ candidates**2), noise)


def _doubt(values: Array, usual: float) -> Array:
    """By how much to multiply each target's variance."""
    return np.maximum(1, values / (_OUTLYING * max(usual, 1e-4))) ** 2


def _cross_validate(signal: Array, doubt: Array, wanted: Array) -> tuple[Array, Array, Array]:
    """Each candidate's weight and noise variance, and the standardised miss at each target left out."""
    whitening = _inverse_roots(signal + np.diag(doubt))
    white = whitening @ wanted
    variances = (white**2).sum(axis=(1, 2)) / wanted.size
    log_determinants = -2 * np.log(np.einsum("kii->ki", whitening)).sum(axis=1)
    scores = -len(wanted) * np.log(variances) - log_determinants
    weights = np.exp(scores - scores.max())
    weights /= weights.sum()
    left_out = whitening.mT @ white / np.sqrt(np.einsum("kij,kij->kj", whitening, whitening))[..., None]
    return weights, variances, lengths(np.tensordot(weights, left_out, axes=1))


def _inverse_roots(covariances: Array) -> Array:
    """The inverse of each one's Cholesky factor. Their diagonals are raised, so that each has one."""
    from scipy.linalg.lapack import dtrtri

    np.einsum("kii->ki", covariances)[...] *= 1 + _ROUNDING
    return np.array([dtrtri(root.T, overwrite_c=True)[0].T for root in np.linalg.cholesky(covariances)])
