"""The loop over the samples, and the kernel's one entry point. Importing this loads it.

Whether a sample coasts or takes a full step depends only on the state, never on where a chunk
ends, and both add in the same order. That makes results identical for any chunking.
"""

from typing import Any

from numba import from_dtype, njit, types

from labapp.analysis.kernel.coasting import coast
from labapp.analysis.kernel.compiling import OPTIONS, compiled, source_digest
from labapp.analysis.kernel.screening import NOISE_SAMPLES, is_reading, is_suspect, note_raw, tame
from labapp.analysis.kernel.state import HEADROOM, STATE, TABLES, State, Table
from labapp.analysis.kernel.step import finish, step
from labapp.analysis.kernel.swings import damage_with_tip, plastic_part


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
                index = coast(s, x32, p32, index) if single else coast(s, x64, p64, index)
            if not _has_room(s, tables):
                return index
            if index == count:
                break
            x, p = (x32[index], p32[index]) if single else (x64[index], p64[index])
            index += 1
            s.samples += 1
            s.calm = 0
            note_raw(s, x, p)
            if not is_reading(x):
                continue
            whole = is_reading(p)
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
