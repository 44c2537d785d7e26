"""Fitted models, the departure from a model, and the forecast of life."""

from labapp.wording.catalogue import N_

TEXTS = {
    "model-fit-unknown": N_("There is no model “{model}”. Choose one of {models}."),
    "model-fit-no-force": N_(
        "A model cannot be fitted without a force. Choose the force's column."
    ),
    "model-fit-still": N_(
        "A model cannot be fitted: the deformation or the force hardly changes. Check the columns."
    ),
    "model-fit-elastic": N_(
        "The record is elastic only, so a model cannot be fitted. Use a test that goes well "
        "beyond yield."
    ),
    "model-fit-to-drop": N_("The fit ends where the load began to drop, in cycle {cycle}."),
    "model-fit-no-cycle": N_(
        "The record has no whole cycle, so the model's reversed loading is a guess."
    ),
    "model-fit-first-cycles": N_(
        "The model is fitted to the first {cycles} cycles. Its errors cover the later ones too."
    ),
    "model-fit-poor": N_(
        "The model misses the force by {error:.0f} % of its peak. It is made for yielding steel, "
        "and does not suit these loops."
    ),
    "model-fit-poor-peak": N_(
        "Poor fit: the model misses the peak force by {error:.1f} %. It gives {fitted:.4g}, and "
        "the test {measured:.4g}. Do not use it to predict forces."
    ),
    "model-fit-poor-energy": N_(
        "Poor fit: the model's energy differs from the test's by {error:+.0f} %. Do not use it to "
        "predict damping."
    ),
    "model-fit-poor-beta": N_(
        "Poor fit: the model's greatest β is {fitted:.3f}, and the test's is {measured:.3f}. Only "
        "the brace model can be stronger in compression, and none can be stronger in tension."
    ),
    "model-fit-on-bounds": N_(
        "These parameters ended on a bound of the fit: {names}. The test does not settle them, so "
        "do not trust the model beyond the deformations that were tested."
    ),
    "model-fit-weaker": N_(
        "The test carried at most {peak:.4g} kN, but its specimen yields at {force:.4g} kN. Check "
        "the specimen and the units, since ductility and η refer to the specimen's yield point."
    ),
    "model-fit-stiffness": N_(
        "The test's elastic stiffness is about {measured:.3g} kN/mm, but its specimen's Py/δy is "
        "{stated:.3g} kN/mm. Check the specimen, the units and what the gauges span, since "
        "ductility and η refer to the specimen's yield point."
    ),
    "model-fit-of-test": N_("{name}: {warning}"),
    "model-fit-count": N_("A model is fitted to 1 to {most} tests. Choose fewer."),
    "model-fit-one-force-file": N_(
        "This force file cannot belong to several tests. Export each test with its force first."
    ),
    "model-fit-units-differ": N_(
        "This test is in {units}, but {file} is in {others}. One model needs the same units in "
        "all its tests: give the missing units, or leave this test out."
    ),
    "model-fit-specimens-differ": N_(
        "This test's specimen differs from that of {file} in “{key}”. One model suits only "
        "specimens of one design: leave this test out, or give one specimen for all."
    ),
    "model-fit-units": N_(
        "A specimen file is in mm and kN, and these data are not. Choose columns of length and "
        "force, or give their units and a specimen with its length and area."
    ),
    "model-fit-units-assumed": N_(
        "The fitted data lacked a unit. The model takes their numbers for mm and kN: check that."
    ),
    "model-fit-bundled": N_("A bundled file is never changed. Save the specimen somewhere else."),
    "model-fit-over-other": N_(
        "This file exists, and does not hold the specimen that was fitted. Choose another name, or "
        "give the file as the specimen."
    ),
    "opensees-no-friction": N_(
        "The OpenSees material has no friction, so it carries less in compression than the model."
    ),
    "opensees-no-loss": N_("The OpenSees material does not lose strength, as the model does."),
    "opensees-no-third-term": N_("The OpenSees material leaves out the third isotropic term."),
    "departure-weaker": N_(
        "The loop is leaving the predicted one: on the {side} side it has lost {change:.0f} % "
        "against the model."
    ),
    "departure-stronger": N_(
        "The loop is leaving the predicted one: on the {side} side it has gained {change:.0f} % "
        "against the model."
    ),
    "gauge-near-end": N_("Gauge “{channel}” is near the end of its travel. Re-seat it in a hold."),
    "crack-predicted": N_("The crack index has reached 1, so a crack is predicted at the base."),
    "live-models-failed": N_(
        "The forecast and the warnings that come with it have stopped after an unexpected error "
        "({reason}). The test goes on, and its guards are not affected."
    ),
    "forecast-no-specimen": N_(
        "There is no forecast without a specimen. Choose one that has a fatigue curve and a length."
    ),
    "forecast-lacks": N_("There is no forecast without these keys in the specimen's file: {keys}."),
    "forecast-no-protocol": N_(
        "There is no forecast without a protocol that says what is to come."
    ),
    "forecast-failed": N_("The specimen has failed."),
    "forecast-cycles": N_("Failure is expected in cycle {first} to {last}."),
    "forecast-cycle": N_("Failure is expected in cycle {cycle}."),
    "forecast-possible": N_(
        "Failure is possible from cycle {first}. Its chance within this protocol is {chance:.0f} %."
    ),
    "forecast-not-within": N_("Failure is not expected within this protocol."),
    "forecast-curve": N_(
        "The forecast is a 90 % interval on the fatigue curve c = {c:g}, m = {m:g}. A curve "
        "belongs to one kind of brace: Zhang's A-2 broke at half the life that Usami and Sato's "
        "curve gives."
    ),
    "forecast-scatter": N_("Life scatters about the curve by {scatter:.3g} %."),
    "forecast-scatter-assumed": N_(
        "The curve has no “scatter”, so {scatter:.3g} % is assumed. Give it to narrow the forecast."
    ),
    "forecast-peak-loss": N_("It allows for a recent loss of {loss:.1f} % in the peak load."),
    "forecast-outlived": N_("The specimen has outlived its curve, which may not suit it."),
    "forecast-pauses": N_("The times leave out the waits in pauses."),
}
