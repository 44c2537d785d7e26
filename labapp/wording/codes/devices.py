"""What the drivers report. ``device`` is the device's name in the rig file."""

from labapp.wording.catalogue import N_

TEXTS = {
    # Settings and inputs
    "device-setting-missing": N_("{device} needs the setting “{setting}”. Add it to the rig file."),
    "device-setting-choice": N_(
        "{device} cannot use “{value}” as its “{setting}”. Write one of: {choices}."
    ),
    "device-setting-range": N_(
        "{device} cannot use {value:g} as its “{setting}”. Give a value from {low:g} to {high:g}."
    ),
    "device-input-number": N_(
        "{device} has no input “{input}”. Give a number from {low} to {high}."
    ),
    "device-input-choice": N_("{device} has no input “{input}”. Write one of: {choices}."),
    "device-input-invalid": N_(
        "{device} has no input “{input}”. Write it like one of these: {examples}."
    ),
    "device-line-invalid": N_(
        "The device “{device}” has no digital line “{line}” free for this use. Write it like one "
        "of: {examples}."
    ),
    "device-line-twice": N_(
        "The line “{line}” of the device “{device}” is used twice. Give each signal its own line."
    ),
    "device-input-twice": N_(
        "The input “{input}” of {device} is also used with another range or kind. Write it the "
        "same way in both places."
    ),
    "device-no-inputs": N_(
        "{device} measures nothing, so it has no input “{input}”. Take this channel from another "
        "device."
    ),
    "device-input-absent": N_(
        "{device} sends no value for input {input}. Check the input's number, and that it is "
        "connected and switched on at the device."
    ),
    # Ports
    "device-port-invalid": N_(
        "“{port}” is not a port for {device}. Write a serial port such as COM3 or /dev/ttyUSB0, or "
        "socket://ADDRESS:NUMBER for a device on the network."
    ),
    "device-port-missing": N_(
        "The port {port} of {device} does not exist. Plug in its cable, or set “port” to one of "
        "those present: {present}."
    ),
    "device-no-ports": N_(
        "The port {port} of {device} does not exist, and this PC shows no serial port at all. Plug "
        "in the cable, and check that its USB adapter's driver is installed."
    ),
    "device-port-busy": N_(
        "The port {port} of {device} is in use. Close the other program that has it, and check "
        "that no other device of the rig names the same port."
    ),
    "device-port-denied": N_(
        "You may not open the port {port} of {device}. On Linux, join the group “dialout” and log "
        "in again."
    ),
    "device-port-unusable": N_(
        "The port {port} of {device} cannot be opened ({reason}). Check that it is a serial port "
        "and that it supports this baud rate."
    ),
    "device-unreachable": N_(
        "{device} cannot be reached at {port} ({reason}). Check its power, its network cable and "
        "its address, and close other programs that are connected to it."
    ),
    "device-unplugged": N_(
        "The connection to {device} on {port} is broken. Check its cable and its power, and that "
        "no other program is connected to it."
    ),
    "device-no-pty": N_(
        "Windows has no pseudo-terminal on which to emulate {device}. Use a loopback port."
    ),
    # Replies
    "device-silent": N_(
        "{device} did not answer on {port} within {timeout:g} s. Check its power and its cable, "
        "and that “baud”, “data_bits” and “parity” are as set on the device."
    ),
    "device-silent-network": N_(
        "{device} did not answer at {port} within {timeout:g} s. Check its power and its cable; "
        "behind a serial converter, check the baud rate too."
    ),
    "device-reply-garbled": N_(
        "{device} sent something unreadable ({reply}). Check that “baud”, “data_bits” and “parity” "
        "are as set on the device, and keep its cable away from power cables."
    ),
    "device-reply-cut": N_(
        "{device} sent only part of a reply within {timeout:g} s ({reply}). Check its cable, its "
        "baud rate and its line ending, or raise “timeout”."
    ),
    "device-echo": N_(
        "The adapter of {device} sends every request back (an echo). Add “echo: true” to the "
        "device in the rig file, or switch the echo off on the adapter."
    ),
    "device-echo-missing": N_(
        "{device} has “echo: true”, but other bytes came in place of the echo ({reply}). Remove "
        "“echo” if the adapter does not send requests back; otherwise check the cable."
    ),
    "device-out-of-range": N_(
        "An input of {device} is beyond its range. Check the sensor's travel or load, and its "
        "cable."
    ),
    "device-no-value": N_(
        "An input of {device} has no valid value. Check that the sensor is connected and within "
        "its range."
    ),
    "device-not-live": N_(
        "{device} is sending a stored value ({mode}), not the present one. Switch it to show the "
        "present value."
    ),
    "device-unit-changed": N_(
        "The unit of {device} changed from “{before}” to “{now}”. Switch it back on the device."
    ),
    # Makes
    "device-keyence-error": N_(
        "{device} answered with error {number}. For 29, check the baud rate and the parity; "
        "otherwise check that the amplifiers are pushed together and powered."
    ),
    "device-keyence-amplifier": N_(
        "An amplifier of {device} reports an error. Read its display, and check the head's cable."
    ),
    "device-keyence-units": N_(
        "{device} now reports {now} amplifiers instead of {before}, so their numbers may have "
        "shifted. Check that all are pushed together and powered."
    ),
    "device-mitutoyo-error": N_(
        "{device} gets no proper data from a gauge (error {number}). Switch the gauge on, and "
        "check its battery and its cable."
    ),
    "device-mitutoyo-layout": N_(
        "The digits of a gauge on {device} changed from {before} to {now}. Set its mm/inch key and "
        "its resolution back."
    ),
    "device-and-busy": N_("{device} is busy. Leave its menu, so that it shows the load."),
    "device-and-command": N_(
        "{device} did not understand the request. Set it to command mode, and check the baud rate "
        "and “address”."
    ),
    "device-gsv-error": N_(
        "{device} refused a command (status {number}). Switch it off and on, and check that it is "
        "a GSV-8 or GSV-6."
    ),
    "device-gsv-format": N_(
        "{device} sends whole numbers. Set its data type to float with the maker's software."
    ),
    "device-gsv-overloaded": N_(
        "{device} reports an overloaded input or a sensor error. Check every sensor and cable on "
        "it, and the inputs that are not in use."
    ),
    "device-keysight-error": N_(
        "{device} refused its set-up (error {number}: {text}). Check that each input's slot holds "
        "a multiplexer with that channel."
    ),
    "device-tml-error": N_(
        "{device} answered with an error ({reply}). Read the logger's display, and check its "
        "output settings."
    ),
    "device-tml-value": N_(
        "A channel of {device} gave “{reply}” instead of a number. Check the gauge and its leads."
    ),
    "device-line-text": N_(
        "The “{setting}” of {device} may hold only ASCII characters. Replace full-width ones, and "
        "write other bytes like \\x02."
    ),
    "device-line-template": N_(
        "The “reply” of {device}, “{template}”, has no place for a number. Write {{}} where each "
        "number stands, and put the whole in quotes."
    ),
    "device-line-mismatch": N_(
        "{device} sent “{reply}”, which does not fit its “reply”, “{template}”. Read the device's "
        "display for an error, or correct the setting."
    ),
    # Modbus
    "device-register-invalid": N_(
        "“{register}” is not a register of {device}. Write holding or input, the address counted "
        "from 0, and one of {kinds}. A manual's 40008 is “holding 7 int32”, for example."
    ),
    "device-register-read-only": N_(
        "The “{setting}” of {device} is written to, so it must be a holding register. Correct it."
    ),
    "device-register-overlap": N_(
        "The registers “{one}” and “{other}” of {device} overlap. Correct the addresses; a 32-bit "
        "number takes two."
    ),
    "device-register-overflow": N_(
        "{value:g} does not fit the {kind} register {address} of {device}, so nothing was sent. "
        "Check “step”, “speed_scale” and the register's type."
    ),
    "device-status-needed": N_(
        "A sign bit or “fault_mask” of {device} lies outside its “status” register. Set “status” "
        "to a whole-number register that has those bits, such as “holding 6 uint16”."
    ),
    "device-status-apart": N_(
        "The “status” of {device} must be read together with its inputs. Choose registers of one "
        "table, within {most} addresses."
    ),
    "device-status-fault": N_(
        "{device} reports a fault (status bits {bits}). Look them up in its manual, and check the "
        "sensor's cable."
    ),
    "device-modbus-silent": N_(
        "{device} did not answer on {port} within {timeout:g} s, as Modbus {framing} unit {unit}. "
        "Check its power and its cable, and its unit number, framing, baud rate and parity."
    ),
    "device-modbus-address": N_(
        "{device} has no such register at address {address}. Addresses count from 0: a manual's "
        "40008 is 7."
    ),
    "device-modbus-exception": N_(
        "{device} refused a request for address {address} (Modbus exception {number}). Look the "
        "number up in its manual, and check “unit_id”."
    ),
    "device-positioner-alarm": N_(
        "{device} reports alarm {number}. Look it up in its manual, remove the cause, and reset it "
        "on the controller."
    ),
    "device-move-invalid": N_(
        "{device} was asked to move to {position:g} mm at {speed:g} mm/s, and was sent nothing. "
        "Check the rig's calibrations."
    ),
    # Analogue commands and triggers
    "device-command-incomplete": N_(
        "{device} has an “output”, so it needs “{setting}” too. “readback” is the input that the "
        "output is wired to, and “full_scale” the travel that +10 V commands."
    ),
    "device-command-range": N_(
        "{device} can command {low:g} to {high:g} mm, so {position:g} mm was not sent. Widen the "
        "controller's span and “full_scale” together, or use smaller targets."
    ),
    "device-command-step": N_(
        "A step of {step:.3g} mm is above the “max_step” of {device}, {most:g} mm, and was not "
        "sent. Lower the rate, and check “full_scale” and “centre” against the controller."
    ),
    "device-readback-unsteady": N_(
        "The readback of {device} reads {low:.3f} to {high:.3f} V, so the command that it holds is "
        "unknown. Wire the output to the “readback” input, and check the ground."
    ),
    "device-readback-differs": N_(
        "The readback of {device} is {read:.3f} V, but {written:.3f} V was written: the wire is "
        "off, or the device was reset. Take the controller off external command, check both, and "
        "start labapp again."
    ),
    "device-trigger-network": N_(
        "{device} needs the RTS or DTR line of a serial port, which {port} does not have. Use a "
        "port such as COM3."
    ),
    "device-labjack-model": N_(
        "{device} is not a LabJack T7: its product number is {product:g}. Check the address."
    ),
    "device-labjack-watchdog": N_(
        "The watchdog of {device} is on, and could change the command when labapp stops or the "
        "network fails ({actions}). Set WATCHDOG_ENABLE_DEFAULT to 0 in LabJack's program Kipling, "
        "and start labapp again."
    ),
    "device-ni-package": N_(
        "{device} needs the Python package nidaqmx. Install it beside labapp with “pip install "
        "nidaqmx”."
    ),
    "device-ni-driver": N_(
        "{device} needs NI's driver, NI-DAQmx, which is missing or too old. Install it from "
        "ni.com; it runs on Windows and Linux."
    ),
    "device-ni-terminal": N_(
        "{device} cannot use “{value}” as its “{setting}”. Name one terminal, such as {example}."
    ),
    "device-ni-name": N_(
        "NI-DAQmx does not know a terminal of {device}. Plug the device in, and compare the names "
        "with NI MAX. ({reason})"
    ),
    "device-ni-busy": N_(
        "{device} is in use. Close NI MAX's test panels and other programs, and keep all inputs of "
        "one card under one device of the rig."
    ),
    "device-ni-unsupported": N_(
        "{device} does not support one of its settings. Check the rate, the ranges, the excitation "
        "and the resistances. ({reason})"
    ),
    "device-ni-overrun": N_(
        "{device} was not read in time, and samples were lost. Close other programs, or lower "
        "“rate”."
    ),
    "device-ni-silent": N_("{device} has stopped sending samples. Check its cable and its power."),
    "device-ni-closed": N_("{device} is not connected. Check its cable and its power."),
    "device-ni-error": N_(
        "{device} failed with NI-DAQmx error {number}. Check its cable and its power. ({reason})"
    ),
    # Drivers of other packages, which belong to no device
    "device-plugin-broken": N_(
        "The driver {plugin} could not be loaded ({reason}). Update or remove its package."
    ),
    "device-plugin-no-driver": N_(
        "{plugin} is listed as a driver but is none. Update or remove its package."
    ),
    "device-plugin-name": N_(
        "The driver {plugin} was left out, as the name “{name}” is taken. Remove its package, or "
        "have it renamed."
    ),
}
