"""Messages about the handshake with the rig's controller."""

from labapp.wording.catalogue import N_

TEXTS = {
    "handshake-on": N_("The input “{name}” is on."),
    "handshake-off": N_("The input “{name}” is off."),
    "handshake-unknown": N_("The input “{name}” cannot be read."),
    "handshake-lost": N_(
        "The controller's input “{name}” went off. Find the cause at the controller."
    ),
    "handshake-needed": N_(
        "The controller's input “{name}” is off. Switch it on before the rig is to move."
    ),
    "handshake-unreadable": N_("The handshake with the controller is lost. {cause}"),
    "handshake-no-lines": N_(
        "The device “{device}” ({driver}) has no digital lines. Name a DAQ or a Modbus device."
    ),
    "handshake-scanned": N_(
        "The device “{device}” is only scanned now and then. Put the handshake on a device that "
        "is read all the time."
    ),
    "handshake-too-many": N_("A handshake may have {most} inputs at most. Wire some in series."),
}
