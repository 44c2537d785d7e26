"""The compiled loop over the samples. Only ``state`` can be imported without loading numba.

A sample passes through ``screening`` (gaps, wild readings), ``swings`` (reversals, rainflow),
``excursions`` (pauses left out), ``skeleton`` and ``load_drop``. Most samples change little, and
``coasting`` runs through those until one crosses a bound that the last full step set.
"""
