"""How far a fit can be trusted, judged from its residuals."""

import numpy as np
from scipy import signal

from dynsim.kernels.jit.dtypes import Floats

# Slopes are found by differences, so directions this much weaker than the rest are noise.
WEAKEST_DIRECTION = 1e-7
MAD_TO_DEVIATION = 1.4826
MOST_FILTERED = 4.0  # times the noise from sample to sample


def rms(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2)))


def sample_noise(residuals: Floats) -> float:
    """The part of the residuals that is new in each sample: what no better model would remove."""
    return rms(np.diff(residuals, 2)) / 6**0.5


def robust_noise(values: Floats) -> float:
    """`sample_noise` of a signal, which its few sharp bends do not raise."""
    bends = np.abs(np.diff(values, 2))
    return float(np.median(bends)) * MAD_TO_DEVIATION / 6**0.5 if len(bends) else 0.0


def steady_noise(residuals: Floats, noise: float) -> float:
    """Noise that was filtered is larger than `noise`, and is as large in any stretch of the log."""
    stretches = np.array_split(residuals, min(8, max(len(residuals) // 20, 1)))
    calm = float(np.quantile([rms(each) for each in stretches], 0.25))
    return min(max(calm, noise), MOST_FILTERED * noise) if len(stretches) >= 4 else noise


def persistence(residuals: Floats) -> float:
    """How many samples are worth one independent one: the integrated autocorrelation.

    It is above 1 for a filtered signal, and for a model that misses for a stretch of time.
    """
    count = len(residuals)
    products = signal.fftconvolve(residuals, residuals[::-1])[count - 1 :]
    if products[0] <= 0:
        return 1.0
    correlation = products[1:] / products[0]
    faded = np.flatnonzero(correlation < 2 / count**0.5)
    return float(1 + 2 * correlation[: faded[0] if len(faded) else None].sum())


def covariance(slopes: Floats) -> Floats:
    """Of the unknowns, from the slopes of residuals that have unit variance.

    What the log does not determine gets a huge variance; a pseudo-inverse would give it none.
    """
    sizes = np.linalg.norm(slopes, axis=0)
    sizes = np.where(sizes > 0, sizes, WEAKEST_DIRECTION)
    _, strengths, directions = np.linalg.svd(slopes / sizes, full_matrices=False)
    spread = directions.T / np.maximum(strengths, WEAKEST_DIRECTION)
    return np.asarray(spread @ spread.T / np.outer(sizes, sizes))


def local_loudness(slopes: Floats, spread: Floats, loudness: Floats) -> Floats:
    """For each unknown: the mean `loudness` of the samples, weighted by their say in it."""
    say = (slopes @ spread) ** 2
    total = say.sum(axis=0)
    return np.asarray(loudness @ say / np.where(total > 0, total, 1.0))
