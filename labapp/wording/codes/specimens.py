"""Specimen files, specimen models, the fibre pier and design checks."""

from labapp.wording.catalogue import N_

TEXTS = {
    "specimen-value-range": N_("“{key}” is {text}. Give a value from {least} to {most}."),
    "model-lacks": N_(
        "The specimen “{name}” cannot be simulated without its {keys}. Add that to the specimen."
    ),
    "model-terms": N_("“{key}” has too many terms. Give {most} at most."),
    "model-loss-order": N_(
        "The strength cannot be lost in this order. Give a “peak” of 1 dy or more, and an "
        "“at_95” beyond it."
    ),
    "model-state-unknown": N_(
        "The simulated specimen was saved by another release of labapp. Start a new test."
    ),
}
