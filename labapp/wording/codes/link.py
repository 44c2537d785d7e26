"""What is said of a station's clients: who has control, questions, and holding from outside."""

from labapp.wording.catalogue import N_

TEXTS = {
    "client-back": N_("The window or command that has control answers again."),
    "control-taken": N_("Another window or command has taken control."),
    "control-released": N_("The window or command that had control has left the test."),
    "control-refused": N_(
        "Another window or command has control of this test, and it is still running. Use that "
        "one, or close it first. From here you can only hold."
    ),
    "control-is-yours": N_("You have control of this test already."),
    "control-displaced": N_(
        "Another window or command has taken control, because this one did not answer. From here "
        "you can only hold."
    ),
    "message-unreadable": N_(
        "The station could not read a message from this client. Use the same version of labapp "
        "for both."
    ),
    "notify-url-unknown": N_(
        "Notification URL {number} is not one that Apprise can use. Check how it begins, such as "
        "mailtos:// or slack://, and that no part of it is missing."
    ),
    "notify-stray-url": N_(
        "A URL stands where none is expected. Put --notify before each URL, and the URL in quotes."
    ),
    "notify-failed": N_("At {time}, a notification to URL {number} ({service}) failed. {why}"),
    "notify-refused": N_("Its server answered with error {status}. Check the URL."),
    "notify-unanswered": N_(
        "Its server did not answer, or did not accept it. Check the network and the URL."
    ),
    "notify-pending": N_(
        "The last notification has not been delivered yet. labapp goes on trying in the "
        "background, for an hour at most."
    ),
    "notify-none-saved": N_(
        "No notification URL is saved. Save one in the window, under Test > Away from the rig."
    ),
    "notifications-died": N_(
        "Notifications have stopped unexpectedly, and no more will be sent. Start them again in "
        "the window, under Test > Away from the rig."
    ),
    "page-died": N_(
        "The read-only page has stopped unexpectedly. Start it again in the window, under Test > "
        "Away from the rig."
    ),
    "page-no-record": N_("The record cannot be read, so the loop and the log are not shown."),
    "watch-unreadable": N_(
        "--watch takes a port up to 65535, or a host and a port, such as 8765 or 0.0.0.0:8765."
    ),
    "watch-port-taken": N_(
        "The page cannot use port {port}: another program has it, or the system forbids it. "
        "Choose another port."
    ),
    "watch-host-unknown": N_(
        "The page cannot be served on “{host}”, which is not an address of this PC. Give one of "
        "its own, or 0.0.0.0 for all of them."
    ),
    "away-settings-unreadable": N_(
        "The saved settings for notifications and the page cannot be read, so both are off. Set "
        "them again in the window, under Test > Away from the rig."
    ),
    "too-many-commands": N_(
        "“{command}” was not carried out, because too many commands were waiting. Send it again."
    ),
    "run-unanswered": N_(
        "Nothing has moved, because this was not confirmed. Run the test from a terminal or from "
        "the window, and answer there. --yes also confirms the actuator's position."
    ),
    "resume-unanswered": N_(
        "Nothing has moved, because this was not confirmed. Resume the test from a terminal or "
        "from the window, and answer there. --yes does not confirm a difference from the record."
    ),
    "hold-no-test": N_("No test is running on this PC under your user name, so nothing was held."),
    "hold-no-such-test": N_(
        "No running test writes this record, so nothing was held. Check the name, or leave it out "
        "to hold every test."
    ),
    "hold-unanswered": N_(
        "The station did not answer within {seconds:g} s, so the rig may still be moving. Stop it "
        "at the rig's own controls."
    ),
    "hold-still-moving": N_(
        "The station took the hold, but the rig did not stand within {seconds:g} s. Stop it at the "
        "rig's own controls."
    ),
    "hold-link-broken": N_(
        "The link to the station broke before the rig was seen to stand. Look at the rig, and stop "
        "it at its own controls if it moves."
    ),
    "hold-only-monitored": N_(
        "labapp only monitors this test, and cannot hold its rig. Stop it at the controller that "
        "runs the test."
    ),
}
