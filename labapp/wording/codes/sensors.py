"""Messages of the sensor library, and of the checks of sensors and devices before a test."""

from labapp.wording.catalogue import N_

TEXTS = {
    "date-unreadable": N_(
        "“{text}” is not a date. Write the year, the month and the day, such as 2026-04-01."
    ),
    "date-ambiguous": N_("“{text}” may be {first} or {second}. Write it in one of those ways."),
    "date-short-year": N_(
        "In “{text}” it is not clear which number is the year. Write the year first and in full, "
        "such as 2026-04-01."
    ),
    "too-many-sensors": N_("A library may have {most} sensors. Split it into several files."),
    "sensor-uncalibrated": N_(
        "This sensor has no calibration. Give its slope or its points. The slope is 1 for an "
        "instrument that sends true values."
    ),
    "sensor-due-early": N_(
        "The due date, {due}, is not after the calibration on {calibrated}. Correct one of them."
    ),
    "shunt-value-zero": N_("A shunt value cannot be zero. Give the one on the certificate."),
    "library-unusable": N_("The sensor library cannot be used. {place}: {cause}"),
    "sensor-unusable": N_("The sensor “{serial}” cannot be used. {place}: {cause}"),
    "sensor-without-library": N_(
        "A channel names a sensor, but the rig has no library. Give its file as “sensor_library”."
    ),
    "sensor-unknown": N_(
        "The library {file} has no sensor “{serial}”. Add it there, or correct the serial number."
    ),
    "sensor-misspelt": N_(
        "The library {file} has no sensor “{serial}”. Did you mean “{nearest}”? A serial number "
        "is text, so every zero counts."
    ),
    "sensor-and-own-key": N_(
        "This channel takes “{key}” from its sensor in the library. Remove “{key}” or “sensor”."
    ),
    "gain-without-sensor": N_(
        "“gain” is only for a channel that has a “sensor”. Put the gain into “slope” instead."
    ),
    "sensor-other-unit": N_(
        "The sensor “{serial}” measures in {unit}, but this channel in {own}. Check the serial "
        "number and the unit."
    ),
    "sensor-twice": N_(
        "The sensor “{serial}” is already on the channel “{channel}”. Give each channel the "
        "serial number of its own sensor."
    ),
    "library-exists": N_("This file exists. Open it, or give the new library another name."),
    "library-changed": N_(
        "The library was changed meanwhile, so nothing was written. Paste again."
    ),
    "serial-taken": N_("Two sensors would have the serial number “{serial}”. Correct one of them."),
    "serial-unfit": N_("Give each sensor a serial number, of up to {most} characters."),
    "sensor-refused": N_("Sensor “{serial}”: {cause}"),
    "sensor-paste-unfit": N_(
        "These cells are no list of sensors. Copy them with a first row of titles, such as serial, "
        "unit, slope, calibrated and due."
    ),
    "shunt-tolerance": N_("Give a tolerance above 0 % and up to {most:g} %."),
    "shunt-unsettled": N_(
        "The reading still varies by {spread:.3g} {unit}, which is too much for the tolerance. "
        "Let it settle, and take it again."
    ),
    "shunt-unseen": N_(
        "The reading has not changed. Switch the shunt on. If it is on, check that this is the "
        "sensor's channel."
    ),
    "shunt-still-on": N_("The shunt still seems to be on. Switch it off, and take the reading."),
    "shunt-found": N_(
        "The shunt changed the reading by {reading:.5g} {unit}. That is {deviation:+.2f} % from "
        "{expected:.5g} {unit}, and ±{tolerance:g} % is allowed."
    ),
    "shunt-passed": N_("Passed. {found}"),
    "shunt-failed": N_("Failed. {found}"),
    "shunt-gain-wrong": N_(
        "Check the amplifier's range and excitation, the cable, and the channel's calibration."
    ),
    "shunt-zero-shifted": N_(
        "Without the shunt, the reading stayed {shift:+.3g} {unit} from where it had been. Let "
        "the amplifier warm up, and check that the load is steady."
    ),
    "timing-enough": N_("The rig file allows for what was measured."),
    "timing-too-few": N_(
        "The device gave {count} readings, and {least} are needed. Check that it answers, or "
        "measure for longer."
    ),
    "timing-followed": N_("A file that another program writes has no replies to measure."),
    "timing-failures": N_(
        "Requests without a good reply: {count}. Check the cable and the settings, and measure "
        "again."
    ),
    "timing-poll": N_("The device cannot be read as often as the file says. {effect}"),
    "timing-reply": N_("95 % of the replies took up to {reply:.0f} ms."),
    "timing-reply-renewal": N_(
        "95 % of the replies took up to {reply:.0f} ms, and the device has a new value only every "
        "{renewal:.0f} ms."
    ),
    "timing-latency-covered": N_(
        "{basis} A filter's delay comes on top of that and was not measured, so a shorter latency "
        "is not offered."
    ),
    "timing-latency": N_(
        "{basis} A filter's delay was not measured: add it from the instrument's manual. {effect}"
    ),
    "timing-effect": N_(
        "With the offered value, labapp nears a target more slowly, which is safer. But the "
        "guards allow a larger jump, and notice a silent device after {new:.2f} s (now "
        "{old:.2f} s)."
    ),
    "noise-unreadable": N_("Some readings had no value. Check the sensor, and measure again."),
    "noise-moved": N_(
        "The value moved or drifted, so its noise is not known. Let the rig stand still, and "
        "measure again."
    ),
    "noise-more": N_(
        "The offered value prevents false trips, but makes the guards less sensitive: they take a "
        "change of up to {new:.2g} {unit} for noise (now {old:.2g} {unit}). First look for a "
        "cause, such as a loose shield."
    ),
    "noise-less": N_(
        "With the offered value, the guards take only {new:.2g} {unit} for noise (now {old:.2g} "
        "{unit}). A sound test may then trip, if the pump or the servo's dither was off during "
        "this measurement."
    ),
    "jog-needs-actuator": N_(
        "labapp cannot move this rig. Choose a rig with an actuator, or add one in the rig editor."
    ),
    "jogging-ended": N_("The rig was only jogged, with no protocol."),
    "resume-jogged": N_("The rig was only jogged, so there is no test to resume."),
    "sensor-on-channel": N_("“{serial}” (channel “{channel}”)"),
    "sensor-alone": N_("“{serial}”"),
    "sensor-overdue": N_(
        "The calibration of the sensor {sensor} is overdue: it was valid until {due}. Take the "
        "sensor for calibration, and enter the new certificate in the library."
    ),
    "sensor-shunt-failed": N_(
        "The sensor {sensor} failed its last shunt check, on {day}. Check its cable and its "
        "amplifier, and repeat the shunt check."
    ),
}
