"""The loop over the samples, and the kernel's one entry point. Importing this loads it.

Whether a sample coasts or takes a full step depends only on the state, never on where a chunk
ends, and both add in the same order. That makes results identical for any chunking.
"""

import math
from typing import Any

from numba import from_dtype, njit, types

from labapp.analysis.kernel.compiling import OPTIONS, compiled, source_digest
from labapp.analysis.kernel.screening import NOISE_SAMPLES, is_suspect, note_raw, tame
from labapp.analysis.kernel.state import HEADROOM, MARKS, STATE, TABLES, State, Table
from labapp.analysis.kernel.step import finish, step
from labapp.analysis.kernel.swings import damage_with_tip, plastic_part


@compiled
def _coast(s: State, deformation: Table, force: Table, start: int) -> int:
    """Run through the samples that stay within the bounds; return the first that does not."""
    direction, gate, band, x_jump, p_jump = s.direction, s.gate, s.band, s.x_jump, s.p_jump
    u_stop, q_stop, q_low = s.u_stop, s.q_stop, s.q_low
    last_u, last_q = direction * s.x, direction * s.p
    u_step, q_step = direction * s.x_step, direction * s.p_step
    tip_u, tip_q, tip_energy, peak, energy = s.tip_u, s.tip_q, s.tip_energy, s.peak, s.energy
    next_mark = s.next_mark
    # Unsigned, to spare each read the test for a negative index.
    index, end, one = types.uint64(start), types.uint64(len(deformation)), types.uint64(1)
    tip = end
    while index < end:
        u, q = direction * deformation[index], direction * force[index]
        # Written so that NaN fails.
        if not (tip_u - gate <= u <= u_stop and q_low <= q <= q_stop and q >= peak - band):
            break
        if abs(u - last_u) > x_jump or abs(q - last_q) > p_jump + 2 * abs(q_step):
            break
        if u > next_mark:
            if s.marks == 0:
                break
            s.mark_u[s.marks % MARKS], s.mark_q[s.marks % MARKS] = u, q
            s.marks += 1
            next_mark = u + s.spacing
        u_step, q_step = u - last_u, q - last_q
        energy += 0.5 * (q + last_q) * u_step
        if u > tip_u:
            tip, tip_u, tip_q, tip_energy = index, u, q, energy
        peak = q if q > peak else peak
        last_u, last_q = u, q
        index += one
    if tip != end:
        s.tip_sample = s.samples + types.int64(tip) - start
    s.samples += types.int64(index) - start
    s.tip_u, s.tip_q, s.tip_energy, s.peak, s.energy = tip_u, tip_q, tip_energy, peak, energy
    s.x = s.raw_x = direction * last_u
    s.p = s.raw_p = direction * last_q
    s.x_step, s.p_step, s.next_mark = direction * u_step, direction * q_step, next_mark
    s.x_min, s.x_max = min(s.x_min, direction * tip_u), max(s.x_max, direction * tip_u)
    return types.int64(index)  # type: ignore[no-any-return]


@compiled
def _has_room(s: State, tables: Table) -> bool:
    reversals, excursions, stack, counted, skeleton, events = tables
    spare = min(
        len(reversals) - s.reversals,
        len(excursions) - s.excursions,
        len(stack) - s.stacked,
        len(counted) - s.counted - s.stacked,
        len(skeleton) - s.skeleton,
        len(events) - s.events,
    )
    return bool(spare >= HEADROOM)


def _entry_point(digest: str) -> Any:
    # numba keys its cache on a closure's variables, so the digest retires a stale kernel.
    def advance(state, x64, p64, x32, p32, index, last, t1, t2, t3, t4, t5, t6):  # type: ignore[no-untyped-def]
        """Take the samples of one precision from ``index`` on, and end the record if ``last``.

        Returns −1 when done, or the index to go on from once the tables have been enlarged.
        """
        s, tables = state[0], (t1, t2, t3, t4, t5, t6)
        single, count = len(x32) > 0, len(x32) + len(x64)
        while digest is not None:
            if s.calm:
                index = _coast(s, x32, p32, index) if single else _coast(s, x64, p64, index)
            if not _has_room(s, tables):
                return index
            if index == count:
                break
            x, p = (x32[index], p32[index]) if single else (x64[index], p64[index])
            index += 1
            s.samples += 1
            s.calm = 0
            note_raw(s, x, p)
            if not math.isfinite(x):
                continue
            whole = math.isfinite(p)
            p = p if whole else s.raw_p
            if s.waiting:
                tame(s, x, p)
                step(s, s.waiting_sample, s.waiting_x, s.waiting_p, s.waiting_energy, tables)
            s.waiting = is_suspect(s, x, p)
            if s.waiting:
                s.waiting_sample, s.waiting_energy = s.samples - 1, s.energy
                s.waiting_x, s.waiting_p = x, p
            else:
                step(s, s.samples - 1, x, p, s.energy, tables)
                s.calm = whole and s.direction != 0 and s.steps >= NOISE_SAMPLES
        if last:
            if s.waiting:
                step(s, s.waiting_sample, s.waiting_x, s.waiting_p, s.waiting_energy, tables)
            finish(s, tables)
        elif s.direction != 0:
            s.damage_now, s.plastic_now = damage_with_tip(s, t3), s.plastic + plastic_part(s)
        return -1

    double, single = (types.Array(t, 1, "A", readonly=True) for t in (types.float64, types.float32))
    state, *tables = (from_dtype(kind)[::1] for kind in (STATE, *TABLES.values()))
    arguments = (state, double, double, single, single, types.int64, types.boolean, *tables)
    return njit(types.int64(*arguments), cache=True, nogil=True, **OPTIONS)(advance)


advance = _entry_point(source_digest())
