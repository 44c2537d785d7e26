"""The cheap path: samples that only move the swing's tip and peak, and add energy.

``_take`` says which samples those are. ``_glide`` does exactly the same for most of them, with so
few values that all stay in registers; it leaves any doubtful sample to ``_take``.
"""

from numba import types

from labapp.analysis.kernel.compiling import compiled
from labapp.analysis.kernel.state import State, Table
from labapp.analysis.kernel.swings import mark


@compiled
def coast(s: State, deformation: Table, force: Table, index: int) -> int:
    """Run through the samples that stay within the bounds; return the first that does not."""
    while True:
        index = _glide(s, deformation, force, index)
        if index == len(deformation) or not _take(s, deformation[index], force[index]):
            break
        index += 1
    s.raw_x, s.raw_p = s.x, s.p
    s.x_min, s.x_max = min(s.x_min, s.direction * s.tip_u), max(s.x_max, s.direction * s.tip_u)
    return index


@compiled
def _take(s: State, x: float, p: float) -> bool:
    u, q = s.direction * x, s.direction * p
    # Written so that NaN fails.
    if not (s.tip_u - s.gate <= u <= s.u_stop and s.q_low <= q <= s.q_stop):
        return False
    if q < s.peak - s.band or (u > s.tip_u and q < s.peak - s.sag_band):
        return False
    if abs(x - s.x) > s.x_jump or abs(p - s.p) > s.p_jump + 2 * abs(s.p_step):
        return False
    if u > s.next_mark:
        if s.marks == 0:
            mark(s, s.direction * s.x, s.direction * s.p)
        mark(s, u, q)
    s.energy += 0.5 * (p + s.p) * (x - s.x)
    if u > s.tip_u:
        s.tip_sample, s.tip_u, s.tip_q, s.tip_energy = s.samples, u, q, s.energy
    s.peak = max(s.peak, q)
    s.x_step, s.p_step, s.x, s.p = x - s.x, p - s.p, x, p
    s.samples += 1
    return True


@compiled
def _glide(s: State, deformation: Table, force: Table, start: int) -> int:
    direction, gate, x_jump, p_jump = s.direction, s.gate, s.x_jump, s.p_jump
    u_stop, q_stop, q_low = min(s.u_stop, s.next_mark), s.q_stop, s.q_low
    band = min(s.band, s.sag_band)
    last_u, last_q = direction * s.x, direction * s.p
    tip_u, tip_energy, peak, energy = s.tip_u, s.tip_energy, s.peak, s.energy
    # Unsigned, to spare each read the test for a negative index.
    index, end = types.uint64(start), types.uint64(len(deformation))
    tip = end
    while index < end:
        u, q = direction * deformation[index], direction * force[index]
        if not (u <= u_stop and q <= q_stop) or u < tip_u - gate or q < peak - band or q < q_low:
            break
        if abs(u - last_u) > x_jump or abs(q - last_q) > p_jump:
            break
        energy += 0.5 * (q + last_q) * (u - last_u)
        if u > tip_u:
            tip, tip_u, tip_energy = index, u, energy
        peak = q if q > peak else peak
        last_u, last_q = u, q
        index += types.uint64(1)
    stop: int = types.int64(index)
    if tip != end:
        s.tip_sample = s.samples + types.int64(tip) - start
        s.tip_u, s.tip_q, s.tip_energy = tip_u, direction * force[tip], tip_energy
    if stop > start + 1:
        s.x, s.p = deformation[stop - 2], force[stop - 2]
    if stop > start:
        s.x_step, s.p_step = deformation[stop - 1] - s.x, force[stop - 1] - s.p
        s.x, s.p = deformation[stop - 1], force[stop - 1]
    s.samples += stop - start
    s.peak, s.energy = peak, energy
    return stop
