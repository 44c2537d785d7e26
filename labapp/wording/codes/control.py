"""Why the rig stands, what the guards found, and what was commanded."""

from labapp.wording.catalogue import N_

TEXTS = {
    "owner-protocol": N_("the protocol's limit"),
    "owner-specimen": N_("the specimen's limit"),
    "owner-rig": N_("the rig's limit"),
    "limit-passed": N_(
        "“{channel}” reached {value:.5g} {unit}, beyond {owner} of {level:.5g} {unit}. Unload, or "
        "jog back."
    ),
    "limit-passed-monitoring": N_(
        "“{channel}” reached {value:.5g} {unit}, beyond {owner} of {level:.5g} {unit}. labapp "
        "cannot stop the rig: use its own controls."
    ),
    "limit-near": N_("“{channel}” is near {owner} of {level:.5g} {unit}: {value:.5g} {unit}."),
    "limit-changed": N_(
        "Limit changed: {owner} on “{name}” is now {low:.6g} to {high:.6g} {unit}. It was "
        "{old_low:.6g} to {old_high:.6g} {unit}."
    ),
    "limit-kept": N_(
        "As changed earlier in this test, {owner} on “{name}” is {low:.6g} to {high:.6g} {unit}."
    ),
    "limit-unknown": N_("This test has no such limit on “{name}”. Nothing was changed."),
    "limit-reversed": N_("The lower level must be below the upper one. Check their signs."),
    "limit-beyond-rig": N_(
        "The rig's own limit is {low:.6g} to {high:.6g} {unit}. Keep both levels within that."
    ),
    "limit-behind": N_(
        "“{channel}” reads {value:.5g} {unit}, which is outside these levels. Unload or jog back "
        "first, or choose wider levels."
    ),
    "limit-cuts-plan": N_(
        "The rest of the plan goes to {value:.5g} {unit}, beyond these levels. Change the protocol "
        "first, or choose wider levels."
    ),
    "limit-too-narrow": N_(
        "The rest of the plan does not fit these levels. Change the protocol first, or choose "
        "wider levels."
    ),
    "stroke-limit-ahead": N_(
        "The stroke would pass {owner} of {level:.5g} mm. Move the other way."
    ),
    "gauge-frozen": N_(
        "Gauge “{channel}” is frozen: it stood still while the stroke advanced {stroke:.2f} mm "
        "under load. Check its tip, its holder and its cable, and its “slope” and “unit” in the "
        "rig file."
    ),
    "gauge-reversed": N_(
        "Gauge “{channel}” is reversed: it went back {retreat:.2f} mm while the actuator went on. "
        "Check its sign and its holder."
    ),
    "gauge-jumped": N_(
        "Gauge “{channel}” jumped by {step:.2f} mm. Check whether it was knocked or has come off."
    ),
    "gauge-at-end": N_("Gauge “{channel}” is at the end of its travel. Re-seat it."),
    "gauges-parting": N_(
        "The gauges {gauges} are parting, by {difference:.2f} mm. Look for a slipping holder, or "
        "bending."
    ),
    "gauges-parted": N_(
        "The gauges {gauges} differ by {difference:.2f} mm: one has drifted, stuck or come off. "
        "Check both; re-seat or drop the faulty one."
    ),
    "load-vanished": N_(
        "Fracture, or load signal lost: the specimen shows no force. Look at the specimen and at "
        "the load cell's cable. If there never was a force, check the cell's “slope” and “unit” "
        "in the rig file."
    ),
    "fractured": N_("Fracture: the load vanished and the frame sprang back."),
    "load-reversed": N_(
        "The force grows against the motion. Check the sign of the load cell in the rig file."
    ),
    "load-frozen": N_(
        "The load signal is frozen: it did not change over {travel:.2f} mm of motion. Check the "
        "load cell and its amplifier."
    ),
    "actuator-stalled": N_(
        "Actuator “{actuator}” has stalled, or does not follow: it is {error:.2f} mm from its "
        "command. Check the pressure, the controller's mode and its limits, and the stroke's "
        "sensor. If the servo always gives so much under load, set “following” under “guards”."
    ),
    "read-back-astray": N_(
        "The controller of “{actuator}” reports a command that is {error:.2f} mm from the one that "
        "was sent. It may have restarted, or missed a move. If not, check the device's “setpoint” "
        "or “readback”."
    ),
    "gauges-creeping": N_(
        "“{channel}” has moved by {moved:.2f} mm while the stroke and the force stood. A gauge's "
        "holder may be sliding. Check it before you go on: the targets count from this reading."
    ),
    "gauges-sliding": N_(
        "“{channel}” moved {moved:.2f} mm for only {sent:.2f} mm of stroke. The gauges' holder may "
        "have been knocked. Check it before you go on: the targets count from this reading."
    ),
    "load-stepped": N_(
        "“{channel}” went from {then:.1f} kN to {now:.1f} kN while the stroke and the gauges "
        "stood. Check the load cell, its cable and its amplifier. Do not unload by a false reading."
    ),
    "not-unloaded": N_(
        "The rig holds and does not unload, because the force reading has jumped from {then:.1f} "
        "kN to {now:.1f} kN. Check the load cell. Do not unload by a false reading."
    ),
    "quiet-force-large": N_(
        "Nothing may move: forces under {quiet:.4g} kN count as no load, but the specimen yields "
        "at {yield_force:.4g} kN. In the rig file, check “quiet_force” under “guards”, and the "
        "load cell's “noise” and “resolution”."
    ),
    "force-step-yields": N_(
        "The specimen moved {moved:.2f} mm while the force stayed near {force:.1f} kN. Either it "
        "yields, or the load signal is frozen. Check the load cell, its “slope” and “offset” in "
        "the rig file, and the specimen's yield force."
    ),
    "actuators-skewed": N_(
        "The actuators are {skew:.2f} mm out of step, and {limit:g} mm is allowed. Check each one."
    ),
    "joint-slipped": N_(
        "A joint has slipped: load and deformation went back while the actuator went on."
    ),
    "stroke-budget": N_(
        "The stroke budget is spent: {used:.2f} mm of stroke moved the specimen only {moved:.2f} "
        "mm. Look for a loose joint or a faulty gauge."
    ),
    "force-not-reached": N_(
        "The force has not reached {goal:.4g} kN after {used:.2f} mm of stroke. Check the load "
        "cell, and whether the specimen has yielded."
    ),
    "hold-unconfirmed": N_(
        "The actuator still moves although it was told to stand. Use the rig's own stop. If it "
        "only dithers, give its stroke channel a “noise” in the rig file."
    ),
    "actuator-drifting": N_(
        "Actuator “{actuator}” has moved {error:.2f} mm by itself: the pressure is lost, or its "
        "valve drifts. labapp cannot stop that. Use the rig's own stop."
    ),
    "stroke-frozen": N_(
        "The stroke reading “{channel}” is frozen: it stood still while the specimen moved "
        "{moved:.2f} mm. Check its sensor and its cable."
    ),
    "stroke-jumped": N_(
        "The stroke reading “{channel}” jumped by {step:.2f} mm, which the actuator cannot have "
        "done. Check its sensor and its cable."
    ),
    "reference-lost": N_(
        "The controller of “{actuator}” suddenly reports a position {step:.2f} mm away. It has "
        "restarted and counts from a new zero, or its reading is false. Set its position again "
        "before going on: the stroke limits depend on it."
    ),
    "stroke-implausible": N_(
        "The stroke “{channel}” reads {value:.6g} mm, far outside its limits. Check “word_order”, "
        "“step” and the register of its device, and the channel's “slope” and “unit”."
    ),
    "sources-disagree": N_(
        "Nothing may move: the controller of “{actuator}” holds {read_back:.2f} mm, but the stroke "
        "reads {stroke:.2f} mm. Check both signals. In the rig file, check the device's “step”, "
        "“setpoint” or “readback”, and the stroke channel's “offset”, “slope” and “sign”. If the "
        "servo always stands so far from its command, set “servo_offset” under “guards”."
    ),
    "first-move-sign": N_(
        "The first move failed: “{actuator}” was sent {sent:+.3f} mm and reads {moved:+.3f} mm. "
        "Check the “sign” of its stroke channel, and its device's “full_scale”."
    ),
    "first-move-size": N_(
        "The first move failed: “{actuator}” was sent {sent:+.3f} mm and reads {moved:+.6g} mm. "
        "Check its device's “word_order” and “step” or “full_scale”, and the “slope” and “noise” "
        "of its stroke channel."
    ),
    "actuator-reversed": N_(
        "The actuator moves the wrong way: {sent:.2f} mm of stroke took the gauges {moved:.2f} mm "
        "back, and the force too. Reverse its direction in its controller, or reverse the “sign” "
        "of the gauges and of the load cell in the rig file."
    ),
    "gauges-outrun": N_(
        "“{channel}” moved {moved:.2f} mm for only {sent:.2f} mm of stroke. Check the actuator's "
        "“step” or “full_scale”, and the gauges' “slope” and “unit”. If a lever does this, set "
        "“lever” under “guards”."
    ),
    "gauges-slipping": N_(
        "The gauges of “{channel}” see too little: the stroke or the force shows at least "
        "{unseen:.2f} mm more. Check their holders, and their “slope” and “unit” in the rig file."
    ),
    "stiffness-far": N_(
        "The first stiffness is {measured:.4g} kN/mm, and the specimen's Py/δy is {expected:.4g} "
        "kN/mm. Check the calibration of the gauges {gauges} and of the load cell {cells}."
    ),
    "stiffness-wrong": N_(
        "The first stiffness is {measured:.4g} kN/mm, but the specimen's Py/δy is {expected:.4g} "
        "kN/mm. Check “slope” and “unit” of the gauges {gauges} and of the load cell {cells}, and "
        "the specimen's file."
    ),
    "force-unanswered": N_(
        "The force did not change over {travel:.2f} mm of stroke, so it cannot steer. The load "
        "signal is frozen, or the specimen has yielded. Check the load cell and its amplifier."
    ),
    "move-refused": N_(
        "A move was refused before it was sent, as it was not a short step. Send the record with a "
        "bug report."
    ),
    "one-source": N_(
        "Only one signal says where “{actuator}” is: {stroke:.2f} mm. If that is wrong, the first "
        "move is a jump. Confirm it against the controller's own display."
    ),
    "gauges-moved": N_(
        "The gauges may have moved. “{channel}” reads {now:.2f} mm, and the targets count from "
        "this reading. Measure the specimen, and confirm only if the reading is true."
    ),
    "differs": N_(
        "“{channel}” read {then:.2f} {unit} before the interruption, and reads {now:.2f} {unit} "
        "now. Confirm only if the present reading is true."
    ),
    "differs-unknown": N_(
        "“{channel}” reads {now:.2f} {unit}, and there is no earlier value to compare it with. "
        "Confirm only if the reading is true."
    ),
    "gauge-lost-zero": N_(
        "Gauge “{channel}” read {then:.2f} mm before the interruption, and reads {now:.2f} mm now, "
        "although stroke and force agree with then. It has lost its zero. If you confirm, it "
        "counts on from {then:.2f} mm, which may be out by {error:.2f} mm."
    ),
    "plan-item-malformed": N_("Item {number} of the plan is not valid, so nothing was changed."),
    "plan-item-fast": N_(
        "Item {number} of the plan asks for {rate:g} mm/s, and this rig allows {most:.3g} mm/s. "
        "Nothing was changed."
    ),
    "plan-item-beyond": N_(
        "Item {number} of the plan goes to {value:.5g} {unit}, beyond a limit of {level:.5g} "
        "{unit}. Nothing was changed."
    ),
    "photos-waiting": N_("{count} photos are still being read. Wait for them, and try again."),
    "axial-astray": N_(
        "The axial load is {value:.1f} kN, and must be {wanted:.1f} kN within {band:g} %. Check "
        "that its load cell works, and only then adjust the load."
    ),
    "apply-axial-load": N_("The gauges are zeroed. Now the axial load of {load:g} kN must go on."),
    "release-axial-load": N_("The axial load is released last, once the lateral load is off."),
    "outside-calibration": N_(
        "“{channel}” reads {raw:.6g}, outside its calibration table. Check the sensor, or extend "
        "the table."
    ),
    "device-late": N_(
        "The device “{device}” gave no fresh reading in time. Check its cable; if it is only slow, "
        "give it a longer poll."
    ),
    "pc-stalled": N_("The PC stood still for {seconds:.1f} s. The rig waited."),
    "held": N_("Held by the operator."),
    "held-at-peak": N_("Held at the peak, as asked."),
    "held-at-zero-force": N_("Held at zero force, as asked."),
    "paused": N_("Pause: {text}"),
    "unloaded": N_("Unloaded to zero force."),
    "returned": N_("Returned to zero deformation."),
    "jogged": N_("The jog is done."),
    "jog-met-force": N_("The jog stopped at its force limit."),
    "trip-cleared": N_("The trip is cleared. Nothing moves until you say so."),
    "test-completed": N_("The protocol is completed."),
    "test-stopped": N_("Stopped by the operator."),
    "test-unanswered": N_("{cause} The test has stopped, since it has no terminal to ask at."),
    "check-passed": N_(
        "The check passed: signs and gauges agree. At {force:.1f} kN the stiffness was "
        "{stiffness:.1f} kN/mm."
    ),
    "check-force-sign": N_(
        "The check failed: “{channel}” fell as the stroke advanced. Reverse its sign in the rig "
        "file."
    ),
    "check-no-force": N_(
        "The check failed: {stroke:.2f} mm of stroke raised no force. Check the bolts and the load "
        "cell. If the gauges span pins that have play, jog through the play first."
    ),
    "check-gauge-still": N_(
        "The check failed: gauge “{channel}” did not move. Check its tip and its cable."
    ),
    "check-gauge-sign": N_(
        "The check failed: “{channel}” counts the wrong way. Reverse its sign in the rig file."
    ),
    "check-gauges-differ": N_(
        "The check failed: the gauges {gauges} moved from {low:.3f} mm to {high:.3f} mm. Check "
        "their holders and calibrations."
    ),
    "start-under-load": N_(
        "The load cell reads {force:.1f} kN. Unload first; if nothing is loaded, zero the load "
        "cell."
    ),
    "command-not-now": N_("“{command}” is not possible now."),
    "jog-refused": N_(
        "A jog may go up to {longest:g} mm, at up to {fastest:g} mm/s, with a force limit above "
        "zero."
    ),
    "override-refused": N_("The speed override must be from 1 % to 100 % of the protocol's rate."),
    "command-start": N_("Start"),
    "command-hold": N_("Hold"),
    "command-continue": N_("Continue"),
    "command-unload": N_("Unload"),
    "command-return": N_("Return"),
    "command-release": N_("Release the axial load"),
    "command-stop": N_("Stop"),
    "command-clear": N_("Clear the trip"),
    "command-confirm": N_("Confirmed by the operator"),
    "command-check": N_("Elastic check"),
    "command-jog": N_("Jog by {distance:+g} mm"),
    "command-override": N_("Speed override: {percent:.0f} %"),
    "command-hold-at-peak": N_("Hold at the next peak"),
    "command-hold-at-zero-force": N_("Hold at the next zero force"),
    "command-hold-at-none": N_("Planned hold cancelled"),
}
