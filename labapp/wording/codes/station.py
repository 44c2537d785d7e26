"""What a station says: of its clients, its record, its gauges and its early warnings."""

from labapp.wording.catalogue import N_

TEXTS = {
    "rig-in-use": N_(
        "Another labapp station is using the device “{device}”. Open the window to attach to it, "
        "or end that test first."
    ),
    "lock-unusable": N_(
        "labapp cannot use this lock file ({reason}), so it cannot tell whether another test is "
        "running. Ask the PC's administrator to let every account create and read files in this "
        "folder."
    ),
    "record-in-use": N_(
        "A station is still writing this record. Open the window to attach to it, or end that test "
        "first."
    ),
    "station-died": N_(
        "The station has stopped unexpectedly. The actuator stands where it was and the record is "
        "kept: resume the test from it. Details are in {log}."
    ),
    "monitor-died": N_(
        "The station has stopped unexpectedly, so labapp records and warns no more. The rig's own "
        "controller may still be loading. The record is kept. To go on, start monitoring again. "
        "Details are in {log}."
    ),
    "station-refuses": N_(
        "The station refuses this client's key. Attach as the user who started it."
    ),
    "not-in-control": N_("Another window has control of this test. From here you can only hold."),
    "client-lost": N_("The window or command that had control is lost."),
    "held-unattended": N_("Held, because nobody was in control."),
    "unattended-on": N_("Unattended: the test goes on if the window is lost."),
    "unattended-off": N_("Attended: the rig holds if the window is lost."),
    "command-malformed": N_("The values given with “{command}” are not valid. Check them."),
    "driver-crashed": N_(
        "The driver of “{device}” has failed. Close the test and resume it; send the station's log "
        "with a bug report."
    ),
    "sleep-not-prevented": N_(
        "labapp could not keep the PC awake ({reason}). Turn off sleep in the system's power "
        "settings: while the PC sleeps, nothing is watched or recorded."
    ),
    "restart-pending": N_(
        "Windows is waiting to restart for an update, and may do so during this test. If the test "
        "has not begun, restart the PC first. Otherwise, pause updates in Windows' settings."
    ),
    "shutdown-refused": N_(
        "Windows asked to shut down or sign out, and labapp refused. Finish the test first."
    ),
    "shutdown-forced": N_(
        "Windows was forced to shut down or sign out, so labapp held the rig and closed the record."
    ),
    "shutdown-not-blocked": N_(
        "labapp could not block a shutdown of Windows (error {reason}). Do not shut down or sign "
        "out during the test."
    ),
    "lid-not-ignored": N_(
        "labapp could not keep a closed lid from putting the PC to sleep ({reason}). If the PC has "
        "a lid, keep it open."
    ),
    "no-answer": N_("no answer"),
    "disk-low": N_("Only {megabytes:.0f} MB are free on the record's disk. Make room."),
    "disk-refuses": N_(
        "The record cannot be written ({reason}). Make room on the disk; the samples wait in "
        "memory until then."
    ),
    "disk-slow": N_("The disk cannot keep up with the record. Wait for it, or use a local disk."),
    "ended-at-load-drop": N_("The load has dropped, in cycle {cycle}."),
    "monitoring-ended": N_("Monitoring has ended."),
    "monitor-not-zeroed": N_(
        "The specimen was already loaded, so no channel was zeroed: all are recorded as they read."
    ),
    "resumed": N_(
        "Taken up again. The record ended at {deformation_then:.2f} mm and {force_then:.1f} kN; "
        "the rig is now at {deformation:.2f} mm and {force:.1f} kN."
    ),
    "simulating-other": N_(
        "The test's specimen does not say enough to be simulated, so the machine holds this one: "
        "{name}."
    ),
    "axial-unwatched": N_(
        "The specimen has an axial load, but the rig names no “axial_force” channel to watch it."
    ),
    "fault-simulated": N_("Simulated fault: {name}"),
    "faults-mended": N_("The simulated faults are mended."),
    "zeroed": N_("Zeroed at the readings {zeros}"),
    "zero-undone": N_("Zeroing undone for {channels}"),
    "zero-refused": N_("These channels cannot be zeroed: {channels}. Choose measured channels."),
    "not-a-gauge": N_("“{channel}” is not a displacement gauge. Use one of: {gauges}."),
    "reseat-begun": N_("Gauge “{channel}” is set aside to be re-seated."),
    "reseat-open": N_("Gauge “{channel}” is being re-seated. Finish that before going on."),
    "reseat-unsteady": N_("Gauge “{channel}” still moves. Let go of it, and try again."),
    "reseat-done": N_("Gauge “{channel}” is re-seated; its zero moved by {shift:+.3f} mm."),
    "drop-refused": N_("Gauge “{channel}” has no sound partner to go on with. Re-seat it instead."),
    "gauge-dropped": N_("Gauge “{channel}” is dropped; “{partner}” stands in for it."),
    "plan-changed": N_("Protocol changed: {change}"),
    "note": N_("Note: {text}"),
    "photo": N_("Photo: {caption}"),
    "crack": N_(
        "Crack at {place}: {length:g} mm long, {width:g} mm wide (half cycle {half_cycle})"
    ),
    "scan-skipped": N_("A scan was skipped, because the last one was not finished."),
    "scan-failed": N_("A scan failed, and its row is empty. {cause}"),
    "scan-channels-bad": N_("These scanned channels give no value: {channels}."),
    "scan-unanswered": N_("The device “{device}” has not answered. Check its cable and power."),
    "scan-outdated": N_(
        "“{channel}” went on between two scans while the rig stood. The logger “{device}” may "
        "give old values: set it to measure when it is asked, or lengthen “settle” in the rig "
        "file. Check the gauges too."
    ),
    "scan-too-late": N_(
        "The device “{device}” answers again, but the specimen had moved on before it did."
    ),
    "scan-zero-failed": N_(
        "The first scan of “{device}” failed, so its gauges have no zero. Check the logger, and "
        "scan again before you continue."
    ),
    "scan-limit-unread": N_(
        "A limit is unwatched: {channels}. Check the gauge and scan again, or drop it under Scans."
    ),
    "scan-gauge-dropped": N_("The scanned gauge “{channel}” is dropped."),
    "scan-limit-dropped": N_("The limits of these channels are no longer watched: {channels}."),
    "dead-gauge": N_("{channel} ({mark})"),
    "mark-open": N_("open circuit"),
    "mark-over-range": N_("over range"),
    "mark-no-value": N_("no value"),
    "mark-no-answer": N_("no answer"),
    "mark-no-zero": N_("no zero"),
    "mark-dropped": N_("dropped"),
    "beta-near": N_("β is {beta:.2f}, near or over its limit of {limit:g}."),
    "peak-falling": N_("The peak load has fallen by {loss:.0f} % at this amplitude."),
    "stiffness-falling": N_(
        "The unloading stiffness has fallen by {loss:.0f} % at this amplitude."
    ),
    "compression-stiffening": N_(
        "The compression peak has grown by {gain:.0f} % at this amplitude. Look for contact or "
        "buckling."
    ),
    "option-needs-simulator": N_(
        "{option} works only on a simulated or emulated rig, and this rig is real. Leave it out."
    ),
    "speed-unreadable": N_("The speed cannot be “{text}”. Give a number from 0.01 up, or max."),
    "fault-unreadable": N_(
        "“{text}” is not a fault. Write NAME@SECONDS, such as fracture@30, with one of: {known}."
    ),
    "duration-unreadable": N_("The duration must be a number of seconds above zero."),
    "rig-has-no-actuator": N_(
        "This rig has no actuator, so it can only be monitored. Add “actuators” to its file, or "
        "use labapp monitor."
    ),
    "not-confirmed": N_(
        "Nothing has moved: the start was not confirmed. Answer yes at the question, or give --yes."
    ),
    "emulation-overwrites": N_(
        "This is the rig's own file. Write the emulated one under a new name."
    ),
    "includes-earlier": N_(
        "The Miner sum (from {miner:.3f}), the cumulative plastic deformation and Eη include the "
        "specimen's earlier tests."
    ),
    "earlier-no-specimen": N_(
        "Neither this test nor the earlier one names a specimen, so no damage can carry over. Give "
        "a specimen."
    ),
    "earlier-other-specimen": N_(
        "This record is of the specimen “{then}”, not of “{now}”. Choose the last record of the "
        "same specimen."
    ),
    "earlier-negative": N_("“{key}” cannot be negative. Give zero or more."),
    "resume-completed": N_("This test was completed, and cannot be resumed. Start a new one."),
    "resume-headless": N_("This record was cut off before its test began. Start a new one."),
    "resume-monitored": N_("This test was only monitored. Monitor into a new record."),
    "resume-calibration": N_(
        "The calibration of channel “{channel}” was {then}, and is now {now}."
    ),
    "resume-other-rig": N_(
        "The rig's channels or roles differ from the record's: it had {then}, and now has {now}. "
        "Restore the file, or use “--rig recorded”."
    ),
}
