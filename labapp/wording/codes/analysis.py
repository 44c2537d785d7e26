"""The analyser's verdicts, warnings, checks and refusals, and those of the fatigue fit."""

from labapp.wording.catalogue import N_

TEXTS = {
    "compiling": N_(
        "Compiling the fast calculations for this computer. This is done once for each kind of "
        "work, and takes up to half a minute."
    ),
    "side-positive": N_("positive"),
    "side-negative": N_("negative"),
    "load-drop-found": N_(
        "Load drop in cycle {cycle}: the load on the {side} side has fallen by {percent:.0f}%."
    ),
    "load-drop-suspected": N_(
        "The load on the {side} side has dipped by {percent:.0f}% in cycle {cycle}. It may yet "
        "come back."
    ),
    "load-drop-withdrawn": N_(
        "The load on the {side} side has come back, so its fall in cycle {cycle} was no load drop."
    ),
    "load-drop-was-breakaway": N_(
        "The fall on the {side} side in cycle {cycle} was from a breakaway peak to a steady "
        "sliding force, so it was no load drop."
    ),
    "drop-breakaway": N_(
        "The load peaks as movement begins, and then stays steady, as at the breakaway of a "
        "friction damper. Such a peak was not counted as strength when judging the load drop."
    ),
    "drop-may-be-breakaway": N_(
        "The load drop is uncertain: the load fell straight after the elastic rise, and then "
        "stayed steady. If this is the breakaway of a friction joint, clear the load drop by hand."
    ),
    "drop-taken-as-rate": N_(
        "The loops are round, as those of a viscous or viscoelastic damper are. A lower load near "
        "the tips, or in slower cycles, was not counted as a load drop. The speed was judged from "
        "the number of rows. If the specimen failed, set the load drop by hand."
    ),
    "drop-may-be-rate": N_(
        "The load drop is uncertain: the force may depend on the speed, as in a viscous or "
        "viscoelastic damper. Such a damper carries less when it is slower or warmer. If the "
        "specimen did not fail, clear the load drop by hand."
    ),
    "drop-taken-as-pinching": N_(
        "The loops are pinched, and the last smaller cycles carry as much of the larger cycle's "
        "load as earlier ones did. This was not counted as a load drop. If the specimen failed "
        "there, set the load drop by hand."
    ),
    "drop-may-be-pinching": N_(
        "The load drop is uncertain: it is in a smaller cycle after a larger one, where a sound "
        "specimen with pinched loops also carries less. If the specimen did not fail, clear the "
        "load drop by hand."
    ),
    "drop-before-return": N_(
        "The load drop is uncertain: the load fell further than unloading explains, but the "
        "deformation then went back, so the record does not show that the strength was lost. If "
        "the specimen did not fail, clear the load drop by hand."
    ),
    "drop-with-recoil": N_(
        "The load drop is uncertain: most of the load went in one row, while the deformation "
        "sprang back. A break does this, but so does a sudden release of the load. If the "
        "specimen did not fail, clear the load drop by hand."
    ),
    "drop-taken-as-unloading": N_(
        "The load fell quickly at sample {sample}, while the deformation went back. This was "
        "taken as unloading. If the specimen failed there, set the load drop by hand."
    ),
    "drop-in-last-rows": N_(
        "The load drop is uncertain: the load is {percent:.0f}% down, but the record ends too soon "
        "to show that it stays down (rows below the line: {rows}). If the specimen did not fail, "
        "clear the load drop by hand."
    ),
    "drop-at-standstill": N_(
        "The load drop is uncertain: the load fell by {percent:.0f}% at the end of the record, "
        "while the deformation hardly changed (rows below the line: {rows}). A machine that stops "
        "at the break does this, but so does a lost load signal. If the specimen did not fail, "
        "clear the load drop by hand."
    ),
    "drop-taken-as-relaxation": N_(
        "The load fell by {percent:.0f}% at the end of the record, while the deformation hardly "
        "changed. This was taken as relaxation. If the specimen failed there, set the load drop "
        "by hand."
    ),
    "drop-too-noisy": N_(
        "No load drop was looked for, because the force is too small beside its noise. If the "
        "specimen failed, set the load drop by hand."
    ),
    "drop-set-by-hand": N_(
        "The load drop was set by hand, at sample {sample} in cycle {cycle}. {found}"
    ),
    "drop-cleared-by-hand": N_("The load drop was cleared by hand. {found}"),
    "drop-rule-found": N_("The automatic rules found one at sample {sample} in cycle {cycle}."),
    "drop-rule-found-none": N_("The automatic rules found none."),
    "drop-at-unreadable": N_(
        "“{text}” is no place for the load drop. Give a sample number from 0, “none” or “auto”."
    ),
    "drop-at-outside": N_(
        "The load drop is set by hand at sample {sample}, but the samples in use are {first} to "
        "{last}. Set it at one of these, or go back to the automatic load drop."
    ),
    "drop-at-no-reading": N_(
        "The load drop is set by hand at sample {sample}, which lacks a deformation or a force. "
        "Set it at a sample that has both."
    ),
    "analysis-gaps": N_("Samples with a missing reading: {count}. The analysis bridges them."),
    "analysis-wild": N_(
        "Single wild readings: {count}. They count in the extremes and the energy, but not in "
        "the cycles or the load drop."
    ),
    "analysis-sorted": N_(
        "The rows seem to be sorted by deformation: the force jumps between the branches of the "
        "loops. This is no time history, so no verdict is given. Use the rows in the order in "
        "which they were measured."
    ),
    "analysis-backwards": N_(
        "The loops run backwards, or the force grows against the movement. Force and deformation "
        "probably have opposite signs, so no verdict is given. Flip the sign of one of them."
    ),
    "analysis-beta-under-one": N_(
        "β stays under 1 (at most {beta:.3f}). If this is a brace, compression was probably "
        "recorded as positive, and a bad brace would pass. If so, flip the sign of both force "
        "and deformation."
    ),
    "analysis-force-unjudged": N_(
        "No load drop was looked for: the greatest force, {force:.4g}, is under a tenth of the "
        "specimen's yield force, {yield_force:.4g} kN. Check the specimen and the unit of force."
    ),
    "analysis-specimen-misfit": N_(
        "The greatest force, {force:.4g}, does not suit the specimen's yield force, "
        "{yield_force:.4g} kN, so the measures that use the specimen may be wrong. Check the "
        "specimen and the unit of force."
    ),
    "analysis-stiffness-estimated": N_(
        "Plastic deformation uses an elastic stiffness of {stiffness:.4g}, estimated from the "
        "first loading. To set it, give the specimen yield_force and yield_deformation."
    ),
    "analysis-gate-estimated": N_(
        "Reversals of {gate:.3g} or less were taken as noise. This gate is an estimate; give "
        "another if it does not suit."
    ),
    "analysis-stiffness-with-unit": N_(
        "Plastic deformation uses an elastic stiffness of {stiffness:.4g} {unit}, estimated from "
        "the first loading. To set it, give the specimen yield_force and yield_deformation."
    ),
    "analysis-gate-with-unit": N_(
        "Reversals of {gate:.3g} {unit} or less were taken as noise. This gate is an estimate; "
        "give another if it does not suit."
    ),
    "analysis-bad-gate": N_("The gate is {value}. Give a number of millimetres, zero or more."),
    "analysis-bad-drop": N_(
        "The load drop is {value}. Give a fraction between 0 and 1, such as 0.10 for 10%."
    ),
    "analysis-bad-specimen": N_(
        "This is not a specimen. Load one first, with labapp.load_specimen."
    ),
    "samples-unequal": N_(
        "Deformation has {deformation} samples and force has {force}. Give as many of each."
    ),
    "samples-not-numbers": N_("Give {name} as one column of numbers, with NaN for a gap."),
    "samples-force-changed": N_(
        "Some samples came with a force and some without. Give it always or never, with NaN for "
        "a gap."
    ),
    "measure-needs-force": N_("Needs a force channel."),
    "measure-needs-keys": N_("Needs a specimen with {keys}."),
    "measure-not-for-pier": N_("Does not apply to a pier."),
    "accept-beta": N_("Compression-to-tension ratio β"),
    "accept-max-strain": N_("Greatest strain"),
    "accept-plastic-strain": N_("Cumulative plastic strain"),
    "accept-squared-strain": N_("Sum of squared strain ranges"),
    "accept-cumulative": N_("Cumulative inelastic deformation, in yield deformations"),
    "accept-peak-force": N_("Least peak force beyond yield, over the yield force"),
    "accept-stiffness": N_("Loss of force while advancing, over the yield force"),
    "accept-no-drop": N_("Load drops before qualifying"),
    "accept-damping": N_("Change of damping from the third cycle"),
    "accept-k2": N_("Change of post-yield stiffness from the third cycle"),
    "curve-steel-brace": N_("all-steel brace, mean strain"),
    "curve-mortar-brace": N_("mortar-filled brace, mean strain"),
    "curve-steel": N_("steel, local strain"),
    "fit-unknown-method": N_("There is no method '{method}'. Choose one of: {methods}."),
    "fit-bad-tests": N_("Each test needs a strain range and a number of cycles, both above zero."),
    "fit-too-few": N_(
        "A curve needs failures at two or more different strain ranges. Tests that failed: "
        "{count}. Add tests at another range."
    ),
    "fit-no-trend": N_(
        "Life does not fall with the strain range as a fatigue curve does. Check the columns, or "
        "add tests over a wider range."
    ),
    "fit-strain-unit": N_(
        "The strain range is in {unit}. Give it as a fraction, or head it 'strain_range [%]'."
    ),
    "fit-strain-too-large": N_(
        "A strain range of {value:g} is 100% or more. Give it as a fraction, such as 0.02, or head "
        "the column 'strain_range [%]'."
    ),
    "fit-rows-skipped": N_(
        "Rows without both numbers were left out, at lines {lines}. Write a life such as “>500” as "
        "500, with a 1 in the column runout."
    ),
    "fit-too-long": N_(
        "{cycles:g} cycles at a strain range of {percent:.3g} % is far more than steel lasts. If a "
        "table's ranges are in percent, head the column 'strain_range [%]'. For a test, check its "
        "unit and the specimen's length."
    ),
    "fit-same-data": N_(
        "{file} is left out of the fatigue curve, as it has the same data as {first}. Check its "
        "file."
    ),
    "fit-needs-length": N_(
        "{file} is left out of the fatigue curve, as its strain is unknown. Give it a specimen "
        "with a length."
    ),
    "fit-needs-millimetres": N_(
        "{file} is left out of the fatigue curve, as its deformation is not a length. Choose "
        "another column."
    ),
    "fit-needs-unit": N_(
        "{file} is left out of the fatigue curve, as its deformation has no unit and the other "
        "tests are in mm. Give it a unit."
    ),
    "fit-no-life": N_(
        "{file} is left out of the fatigue curve: it gives no life at a constant amplitude."
    ),
    "fit-runout-mark": N_(
        "The column runout has neither 1 nor 0 here. Write 1 for a test that was stopped unbroken, "
        "and 0 for one that failed."
    ),
    "fit-plastic-range": N_(
        "The plastic range is not between zero and the strain range. Check its unit."
    ),
    "fit-direct-runouts": N_(
        "The direct method leaves out the tests that were stopped unbroken. Use the logarithmic "
        "method to count them."
    ),
    "fit-no-elastic": N_("The elastic parts of the strain ranges give no curve."),
    "fit-no-plastic": N_("The plastic parts of the strain ranges give no curve."),
    "fit-bundled-specimen": N_(
        "This specimen comes with labapp. Copy the file, and save the curve into the copy."
    ),
    "fit-cannot-save": N_(
        "The specimen file cannot be changed without losing its layout. Add this line yourself: "
        "fatigue: {{c: {c}, m: {m}}}"
    ),
    "rule-from-paper": N_("From the paper."),
    "rule-from-secondary": N_("From a secondary source. Check your edition of the standard."),
    "rule-from-recollection": N_("Recalled without a source. Check your edition of the standard."),
    "rule-from-labapp": N_(
        "labapp's own reading of a secondary source. Check your edition of the standard."
    ),
}
