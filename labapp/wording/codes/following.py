"""What is said of a file that labapp follows while another program writes it."""

from labapp.wording.catalogue import N_

TEXTS = {
    "follow-never-steers": N_(
        "“{device}” is a file that another program writes, and its rows may come late or not at "
        "all. A rig with it can never move an actuator. Leave out the actuators and the protocol, "
        "and monitor the test."
    ),
    "follow-alone": N_(
        "“{device}” is a file with a time of its own, which labapp cannot match with that of "
        "other devices. Make it the only device of this rig."
    ),
    "follow-not-scanned": N_("Every row of a followed file is recorded. Leave out “scanned”."),
    "follow-not-zeroed": N_(
        "labapp does not zero the numbers of a followed file. Zero the channel at the logger, or "
        "give it an “offset”."
    ),
    "follow-not-text": N_(
        "This is not a table in plain text, and only such a file can be followed. Set the "
        "logger's program to write CSV."
    ),
    "follow-no-numbers": N_(
        "No rows of numbers were found at the start of this file. Check that it is the one to "
        "which the logger writes its readings."
    ),
    "follow-unit-differs": N_(
        "The column “{name}” cannot be converted to {unit}. Choose another column, or give the "
        "channel a “slope” in a rig file."
    ),
    "follow-unit-assumed": N_(
        "The column “{name}” has no unit, and is recorded as {unit}. If that is wrong, start again "
        "with {option}."
    ),
    "follow-columns-unknown": N_(
        "This file has no rows of readings yet, so its columns are not known. Start the logger "
        "first. No row is lost by that."
    ),
    "follow-or-rig": N_("Give either --rig or --follow. The options for the file need --follow."),
    "follow-no-force": N_(
        "No column seems to be a force. Choose one with --force from: {columns}."
    ),
    "follow-missing": N_("The file {path} is not there. labapp waits for it."),
    "follow-no-rows": N_("{name} has no rows of readings yet."),
    "follow-unreadable": N_("{name} cannot be followed now, and labapp keeps trying. {cause}"),
    "follow-silent": N_("{name} has had no new row for over {seconds:g} s. Check the logger."),
    "follow-gap": N_(
        "The last row of {name} has no deformation or no force, so the readings shown are older. "
        "Check the sensors."
    ),
    "follow-gaps": N_("Line {line} has no deformation or no force. Such rows are skipped."),
    "follow-fresh-file": N_(
        "{name} has been replaced by a file with other rows. The record keeps the earlier rows, "
        "and goes on with these."
    ),
    "follow-time-went-back": N_(
        "The time in {name} has gone back. The record's time goes on from the row before."
    ),
    "follow-other-header": N_(
        "A header with other columns has come in the file. The rows under it are skipped."
    ),
    "follow-encoding": N_("{name} is not Unicode, and is read as {encoding}."),
    "follow-no-time": N_("{name} has no time, so each row gets the time at which it was read."),
    "follow-cut-line": N_("Line {line} of the file was not finished, so it was not recorded."),
}
