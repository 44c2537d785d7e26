"""Messages about problems in rig files and in records."""

from labapp.wording.catalogue import N_

TEXTS = {
    "device-not-listed": N_("There is no device “{name}”. Use one of: {known}."),
    "device-cannot-move": N_(
        "The device “{device}” ({driver}) cannot move an actuator as it is set up. Name the "
        "device that commands the actuator, and give it its output settings."
    ),
    "device-cannot-trigger": N_(
        "The device “{device}” has no trigger output. Name a DAQ or a serial-trigger device."
    ),
    "port-shared": N_(
        "The devices “{other}” and “{device}” are both on {port}. Give each a port of its own."
    ),
    "no-emulator": N_("The driver of “{device}” has no emulator. Leave it out of an emulated rig."),
    "simulated-among-real": N_(
        "The device “{device}” is simulated, but others in this rig are real. Use one kind only."
    ),
    "simulated-silence": N_("The device “{device}” does not answer. Check its cable and power."),
    "simulated-input-open": N_("An input of {device} is open. Check the gauge and its leads."),
    "signal-unknown": N_("The simulated machine has no signal “{name}”. Use one of: {known}."),
    "channel-unknown": N_("There is no channel “{name}”. Add it, or use one of: {known}."),
    "formula-loop": N_("These formulas depend on each other: {path}. Break the loop."),
    "formula-chain": N_(
        "“{name}” ends a chain of more than {most} formulas that each use the one before. Write "
        "it from the measured channels."
    ),
    "too-many-formulas": N_("A rig may have {most} formulas at most. Remove those not needed."),
    "formula-constant": N_("The formula of “{name}” uses no channel. Name at least one in it."),
    "range-mismatch": N_(
        "There are {names} names for {inputs} inputs. Give two ranges of the same length, such "
        "as sg1..sg60 with input: 0..59."
    ),
    "limit-never-scanned": N_(
        "“{name}” has a limit, but is never scanned during the test. Give “at” or “every”."
    ),
    "position-range": N_("One channel has one position. Give a length, such as 120 mm."),
    "position-columns": N_(
        "“{text}” names no column, or too many. Give positions to {most} columns at most, with the "
        "lower number first in a range."
    ),
    "profile-no-positions": N_(
        "No channel has a position along the specimen. Give “positions” in an import file, or "
        "“position” in the rig file before a test."
    ),
    "profile-unknown": N_("There is no profile “{name}”. Use one of: {known}."),
    "profile-no-peaks": N_(
        "The profile “{name}” has no value at any peak. A scanned channel needs a scan at the peak."
    ),
    "profile-peak-unreadable": N_(
        "“{text}” is not a peak. Write cycles with or without a sign, such as: 2, 5+, last-"
    ),
    "profile-peak-lacking": N_(
        "The profile “{name}” has no value at the peak “{text}”. Choose another, from cycle "
        "{first} to cycle {last}."
    ),
    "profile-too-many-peaks": N_("A figure can show {most} peaks at most. Choose fewer."),
    "too-many-channels": N_("A rig may have {most} channels at most. Check the ranges."),
    "channel-table-titles": N_(
        "The first row of the table must name its columns, each once and with “name” among them, "
        "between tabs. Write “channel_table: |” and paste the cells below it, indented."
    ),
    "channel-table-row": N_("This row has no name, or more cells than there are titles. Mend it."),
    "calibration-flat": N_("A slope of zero makes every reading the same. Give the real slope."),
    "calibration-twice": N_("Both points and a slope or offset are given. Keep one calibration."),
    "calibration-points": N_(
        "Give two or more points as [raw, value], with the values all rising or all falling as "
        "the raw readings rise."
    ),
    "class-too-low": N_(
        "The test relies on “{name}”, so its class is at least “{least}”. Remove the class."
    ),
    "role-unit": N_(
        "“{name}” has the unit “{unit}”, but must come out in {needed}. Correct its unit; use "
        "slope or points to turn volts or counts into it."
    ),
    "role-twice": N_("“{name}” is the specimen's force. Give the axial load a channel of its own."),
    "role-scanned": N_(
        "“{name}” steers or guards the test, but its device is only scanned now and then. Measure "
        "it on a device that is read all the time, or load in steps with “stepwise”."
    ),
    "stepwise-no-logger": N_(
        "Step-wise loading needs the gauges or the load cell on a scanned logger. Give their "
        "device “scanned: true”, or remove “stepwise”."
    ),
    "stepwise-stroke": N_(
        "The logger “{device}” is read only between steps, so it cannot watch an actuator. "
        "Command the actuator and measure its stroke on another device."
    ),
    "stepwise-actuator": N_(
        "Step-wise loading does not work with a hand jack or an axial actuator. Remove one of "
        "the two."
    ),
    "rig-limit-missing": N_(
        "A rig with an actuator needs a limit on {key}. Add “{key}: [low, high]” under “limits”."
    ),
    "no-following-gauge": N_(
        "No gauge in “{name}” is marked as following the specimen, so a failed one would go "
        "unseen. Add “follows: true” to each gauge that moves with the specimen."
    ),
    "name-reserved": N_("Records use the name “{name}” for another column. Rename this channel."),
    "rig-period": N_("The control period must be from {low} s to {high} s. The default is 20 ms."),
    "rig-sample-rate": N_("The sample rate must be from {low:g} Hz to {high:g} Hz. Change it."),
    "record-exists": N_("This record exists, and is never overwritten. Choose another name."),
    "record-too-new": N_(
        "The record has format {found}, and this labapp knows up to {known}. Update labapp."
    ),
    "record-not-one": N_("This is not a labapp record. Name a file that a test has written."),
    "record-headless": N_("The record was cut off before its description, and holds no samples."),
    "record-damaged": N_(
        "The record is damaged at byte {offset}: {size} bytes were skipped. Everything else was "
        "read."
    ),
    "record-changed": N_(
        "The record has been replaced or damaged since it was opened. Open it again."
    ),
    "record-gap": N_("Samples missing from the damaged parts of the record: {count}."),
    "record-unfinished": N_(
        "The record has no ending: its test is still running, or was interrupted."
    ),
}
