"""Hybrid tests: their step in a protocol, their run, and the link to OpenSees."""

from labapp.wording.catalogue import N_

TEXTS = {
    "hybrid-needs-yield": N_(
        "A hybrid step needs a specimen with “yield_force” and “yield_deformation”. Name one."
    ),
    "hybrid-no-dampers": N_(
        "Storey {storey} has no damper for the specimen to replace. Give it “dampers”, or choose "
        "another storey."
    ),
    "hybrid-storey-chosen": N_(
        "The dampers of storey {storey} work hardest, so the specimen replaces them. Give “storey” "
        "to choose another."
    ),
    "hybrid-too-long": N_(
        "The earthquake would take more than {most} time steps of {dt:.3g} s. Shorten the motion, "
        "or the gap between motions."
    ),
    "hybrid-too-large": N_(
        "A hybrid step computes at most {storeys} storeys, and at most {modelled} whose dampers "
        "are a specimen's model. Simplify the frame, or let OpenSees lead."
    ),
    "hybrid-unlike": N_(
        "After similitude, the specimen has {stiffness:.3g} times the stiffness and {strength:.3g} "
        "times the strength of the member that it replaces. Check “similitude” and “support”."
    ),
    "hybrid-axial-unlike": N_(
        "The specimen's axial load is {own:.4g} kN, but the pier's is {needed:.4g} kN after "
        "similitude. Only the specimen gives the P-Δ effect, so check both axial loads."
    ),
    "hybrid-key-not-served": N_(
        "“{key}” does not apply with “serve”, since OpenSees computes the structure. Remove it."
    ),
    "hybrid-key-served": N_("“{key}” applies only with “serve”. Remove it."),
    "hybrid-served-by-yield": N_(
        "labapp does not know the yield point of a member in OpenSees. Give the similitude as a "
        "factor."
    ),
    "hybrid-shares": N_(
        "“shares” needs a number for each degree of freedom of the element: at most {most}, and "
        "not all zero."
    ),
    "hybrid-unit-unknown": N_("The unit “{unit}” is not known here. Use one of these: {units}."),
    "hybrid-open-ended": N_(
        "A hybrid step cannot be repeated until failure. Give the block a count; a load drop still "
        "ends the test."
    ),
    "hybrid-too-many": N_("A protocol may run at most {most} hybrid steps. Divide the test."),
    "hybrid-rig-unfit": N_(
        "A hybrid step needs an actuator that labapp drives continuously, not a hand jack or "
        "step-wise loading. Choose another rig."
    ),
    "hybrid-no-stops": N_(
        "A hybrid step makes no dwells or inspection pauses at its peaks. To look at the specimen, "
        "hold at the next peak or at zero force."
    ),
    "hybrid-unrehearsed": N_(
        "OpenSees chooses the targets, so they are not known beforehand. Each is checked against "
        "the limits when it comes. Set “limits” a little beyond what you expect."
    ),
    "hybrid-units-unchecked": N_(
        "The step has no “rehearsal”, so its “units” are unchecked. In your script's numbers, they "
        "make the specimen yield at a force of about {force:.9g} and a deformation of "
        "{deformation:.4g}. If the spring that it replaces had other numbers, the units are wrong."
    ),
    "rehearsal-columns": N_(
        "A rehearsal needs three columns, with a row for each time step: time, deformation and "
        "force. This file has {columns} in {rows} rows. Record “deformationsANDforces” of one "
        "spring with “-time”, and end the script with wipe()."
    ),
    "rehearsal-unit-differs": N_(
        "The header gives “{name}” in {unit}. The columns must be the time in s, and then the "
        "deformation and the force in the step's “units”. Correct the file or the units."
    ),
    "rehearsal-time": N_(
        "The time in the first column must rise from zero. Record with “-time”, and begin the "
        "recorder after any gravity analysis."
    ),
    "rehearsal-no-stiffness": N_(
        "The spring has no deformation, or no force. Check which element was recorded."
    ),
    "rehearsal-too-long": N_(
        "The rehearsal has more than {most} time steps, counted from time zero. Shorten the "
        "analysis, or give its recorder a longer “-dT”."
    ),
    "rehearsal-faint": N_(
        "With the step's “units”, the rehearsal's spring moves only {peak:.2g} mm. Check the "
        "units, and the model's ground motion."
    ),
    "rehearsal-unlike": N_(
        "With the step's “units” and “similitude”, the rehearsal's spring has {stiffness:.9g} "
        "kN/mm and yields at about {strength:.9g} kN. The specimen has {own_stiffness:.4g} kN/mm "
        "and yields at {own_strength:.4g} kN."
    ),
    "rehearsal-unlike-elastic": N_(
        "With the step's “units” and “similitude”, the rehearsal's spring has {stiffness:.9g} "
        "kN/mm and is still elastic at {strength:.9g} kN. The specimen has {own_stiffness:.4g} "
        "kN/mm and yields at {own_strength:.4g} kN."
    ),
    "rehearsal-uncertain": N_("{found} So the test may differ much from the rehearsal."),
    "rehearsal-other-units": N_(
        "{found} They would agree if the model were in {length} and {force}. Correct “units”, or "
        "else the spring."
    ),
    "rehearsal-wrong": N_(
        "{found} Correct “units” or “similitude”, or else rehearse with a spring like the specimen."
    ),
    "hybrid-margin": N_(
        "{what} reaches {value:.4g} {unit} in the rehearsal. That leaves only {percent:.0f} % to "
        "the limit of {level:g} {unit} ({owner}), and the real specimen may go further."
    ),
    "hybrid-began": N_("The earthquake of the hybrid step has begun. It has {steps} time steps."),
    "hybrid-listening": N_("labapp waits for OpenSees at port {port} of this PC."),
    "hybrid-ended": N_(
        "The hybrid step has ended after {steps} time steps, with an energy error of {error:.2f} %."
    ),
    "hybrid-target-beyond": N_(
        "The next target, {value:.5g} mm, is beyond {owner} of {level:.5g} mm."
    ),
    "hybrid-target-not-number": N_(
        "The next target is not a number (NaN), so the computation has failed. Check the "
        "structure's model and its time step."
    ),
    "hybrid-collapsed": N_("Storey {storey} of the computed frame has collapsed, at {time:.2f} s."),
    "hybrid-error-grows": N_(
        "The energy error has reached {percent:.1f} % at {time:.2f} s of the earthquake. Lower the "
        "rate, so that the rig misses its targets by less."
    ),
    "hybrid-error-large": N_(
        "The energy error has reached {percent:.1f} % at {time:.2f} s of the earthquake, so the "
        "response is in doubt. Check the gauges, and lower the rate before you continue."
    ),
    "hybrid-analysis-refused": N_(
        "The analysis in OpenSees cannot go on. {cause} If you continue, the rig unloads and waits "
        "for a new analysis."
    ),
    "hybrid-port-taken": N_(
        "Port {port} could not be opened. Close the program that uses it, or choose another port."
    ),
    "hybrid-opening-wrong": N_(
        "The client's opening message is not that of a genericClient element. Check what connects "
        "to this port."
    ),
    "hybrid-size-huge": N_(
        "The client asks for messages of size {size}, and the limit is {most}. Leave out "
        "“-dataSize”."
    ),
    "hybrid-freedoms": N_(
        "The element has {count} degrees of freedom. Give the step as many “shares”, or give each "
        "node one degree of freedom."
    ),
    "hybrid-command-unknown": N_(
        "The client sent the unknown command {number}. Use the genericClient element."
    ),
    "hybrid-half-message": N_("The client sent only part of a message. Look at its output."),
    "hybrid-disconnected": N_(
        "The client disconnected before it had ended its analysis. Look at its output."
    ),
    "hybrid-iterating": N_(
        "OpenSees is iterating: it asked for two targets in one time step. Use the integrator "
        "AlphaOS or NewmarkExplicit, with the algorithm Linear."
    ),
    "hybrid-implicit": N_(
        "OpenSees asks for each force one time step late, as an implicit integrator does. That "
        "gives too small a response. Use the integrator AlphaOS or NewmarkExplicit."
    ),
    "hybrid-no-steps": N_(
        "The script ended before it had asked for any motion. Look at its output."
    ),
    "hybrid-ended-early": N_(
        "The script ended at {time:.4g} s of its analysis, but the rehearsal lasts {whole:.4g} s. "
        "Look at its output."
    ),
    "hybrid-silent": N_(
        "OpenSees has been silent for {seconds:g} s. Look at its output. If it is only slow, give "
        "the step a longer “timeout” next time. In the window, you can clear the trip and continue."
    ),
    "hybrid-second-client": N_(
        "A second client connected to port {port}, and was turned away. Run one analysis at a "
        "time, with one genericClient element."
    ),
    "hybrid-units-violent": N_(
        "It gives an acceleration of {acceleration:.3g} g. Check the step's “units” against the "
        "model's."
    ),
    "hybrid-units-jump": N_(
        "OpenSees asks for {jump:.3g} mm in one time step, and the specimen yields at "
        "{at_yield:.3g} mm. Check the step's “units” against the model's before you continue."
    ),
    "hybrid-units-light": N_(
        "The model follows the specimen's force as if it had almost no mass there. Check the "
        "step's “units” against the model's before you continue. If they are right, shorten its "
        "time step."
    ),
    "hybrid-yield-unchecked": N_(
        "At {time:.3g} s, OpenSees asks for {target:.3g} mm, and the specimen yields at "
        "{at_yield:.3g} mm. {units}"
    ),
    "hybrid-yield-unforeseen": N_(
        "At {time:.3g} s, OpenSees asks for {target:.3g} mm, and the specimen yields at "
        "{at_yield:.3g} mm. By then the rehearsal had not reached half as much. Before you "
        "continue, check that this is the same model, in the same units, and check “shares”."
    ),
    "hybrid-yield-departed": N_(
        "At {time:.3g} s, OpenSees asks for {target:.3g} mm, and the specimen yields at "
        "{at_yield:.3g} mm. The targets have differed from the rehearsal by up to {departure:.2g} "
        "mm. Check that this is the same model, in the same units, and check “shares”."
    ),
    "hybrid-beyond-rehearsal": N_(
        "At {time:.3g} s, OpenSees asks for {target:.3g} mm, which is well beyond the rehearsal's "
        "peak. The preview's margin no longer holds."
    ),
    "hybrid-below-rehearsal": N_(
        "The targets reached only {peak:.3g} mm, and the rehearsal {expected:.3g} mm. Check that "
        "this was the same model, in the same units."
    ),
    "hybrid-after-rehearsal": N_(
        "The analysis goes on after the {seconds:.4g} s of its rehearsal. The preview does not "
        "cover the rest."
    ),
    "hybrid-units-faint": N_(
        "In {seconds:.3g} s of its analysis, OpenSees has asked for only {peak:.2g} mm. If the "
        "ground is shaking, check the step's “units” against the model's."
    ),
    "stage-hybrid": N_("Hybrid step, at {rate:g} mm/s"),
    "hybrid-not-reversed": N_(
        "A hybrid step chooses its own targets, so it cannot be reversed. Skip it instead."
    ),
    "export-no-response": N_("This file has no hybrid step, so it has no table of a response."),
}
