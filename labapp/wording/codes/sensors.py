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
