"""The noise gate of a record that does not bring one."""

import numpy as np

from labapp.domain.dataset import Samples

_MOST_PLACES = 20_000
_GOLDEN = (5**0.5 - 1) / 2


def estimate_gate(deformation: Samples) -> float:
    """The greater of 0.5% of the range and 8 σ of the noise; 0 for a sparse record.

    σ = 1.48 median|second difference| / √6. A record is sparse if its median step is over 1% of
    its range. A long record is judged at 20,000 places spread over it.
    """
    before, middle, after = _triples(deformation)
    if len(middle) == 0:
        return 0.0
    steps = np.abs(after - middle)
    step = float(np.median(steps))
    span = float(np.ptp([before, middle, after]))
    medians = np.clip(middle, np.minimum(before, after), np.maximum(before, after))
    tame_span = float(np.ptp(medians))
    if span > 1.1 * tame_span + 20 * step and tame_span > 0:  # a wild sample
        span = tame_span
    noise = 8 * 1.48 * float(np.median(np.abs(after - 2 * middle + before))) / 6**0.5
    # Noise with steps under 1% of the range cannot come to 10% of it: such steps are signal.
    if step > 0.01 * span or noise > 0.1 * span:
        return 0.0
    flicker = 0.0
    if step == 0 and steps.any():  # most readings repeat, so the last digit hides the noise
        digit = float(steps[steps > 0].min())
        flicker = 2.5 * digit if digit <= 0.02 * span else 0.0
    return max(0.005 * span, noise, flicker)


def _triples(deformation: Samples) -> Samples:
    """Three rows of neighbouring samples, without gaps."""
    count = len(deformation) - 2
    if count > _MOST_PLACES:
        # Steps of the golden ratio fall in with no period of the loading.
        places = (np.sort(np.arange(_MOST_PLACES) * _GOLDEN % 1) * count).astype(np.intp)
        triples = deformation[places + np.arange(3)[:, None]].astype(np.float64)
        whole = np.isfinite(triples).all(axis=0)
        if whole.mean() > 0.5:
            return triples[:, whole]
    values = deformation[np.isfinite(deformation)].astype(np.float64)
    return (
        np.array([values[:-2], values[1:-1], values[2:]]) if len(values) > 2 else np.empty((3, 0))
    )
