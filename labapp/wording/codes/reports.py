"""Errors and warnings from writing reports and drawing figures."""

from labapp.wording.catalogue import N_

TEXTS = {
    "font-unusable": N_(
        "{variable} names “{file}”, which is not a TrueType font that can be embedded. IPAexGothic "
        "was used instead. Name a .ttf or .ttc file, or remove the variable."
    ),
    "font-lacks": N_("The fonts of figures and PDFs cannot show these characters: {characters}"),
    "font-missing": N_(
        "This PC has no TrueType font “{font}”, so the usual font was used. Install it, or choose "
        "one that comes with labapp: {fonts}."
    ),
    "figure-crowded": N_(
        "The texts of this figure do not fit its size. Make it larger, or its font smaller, or "
        "move the legend."
    ),
    "figure-range-logarithmic": N_("This axis is logarithmic. Give {key} two numbers above zero."),
    "figure-range-empty": N_(
        "No curve lies within the ranges of the axes. Give each range in the unit of its axis, or "
        "leave it out."
    ),
    "figure-no-values": N_("“{y}” against “{x}” has no point with two numbers. Check the formula."),
    "figure-cycle-lacking": N_(
        "There is no cycle {cycle}: the test has {count} finished cycles. Choose earlier ones."
    ),
    "figure-curves-differ": N_(
        "“{own}” and “{first}” differ in their units. Draw them in separate figures."
    ),
    "figure-test-left-out": N_("“{label}” is not drawn. {why}"),
    "figure-no-confidence": N_(
        "There is no confidence band or design curve. They need three failures, and the "
        "logarithmic method."
    ),
    "figure-no-parts": N_(
        "The elastic and plastic parts are not drawn, as the plastic strain ranges give no curve."
    ),
    "figure-needs-shaking": N_(
        "The expected damage needs a specimen with random_shaking, length and yield_deformation. "
        "Give the series or a test one."
    ),
    "figure-impossible": N_("This figure cannot be drawn. {why}"),
    "figure-unknown": N_("There is no figure “{kind}”. Choose one of: {kinds}."),
    "figure-no-tests": N_("There is nothing to draw. Choose at least one test."),
    "figure-no-samples": N_("There is nothing to draw: this record has no samples yet."),
    "figure-no-cycles": N_("The test has no finished cycle. Draw its history instead."),
    "figure-no-curve": N_("The test gives no envelope. Analyse it, and read the warnings."),
    "figure-no-beta": N_("No cycle has a β: that takes a whole, inelastic, symmetric cycle."),
    "figure-no-cracks": N_("No crack was logged in this test."),
    "figure-needs-keys": N_(
        "These axes need a specimen with {keys}. Give one, or use force and deformation."
    ),
    "figure-pier-stress": N_("A pier has no one stress or strain. Use normalised axes."),
    "figure-channel-unknown": N_("There is no channel “{name}”. Choose one of: {channels}."),
    "figure-units-differ": N_(
        "This test has “{own}” where the first has “{first}”. Give them the same units, or draw "
        "them apart."
    ),
    "figure-or-table": N_(
        "A table is written as .csv, .xlsx, .mat or .parquet, and a figure as .png, .svg or .pdf. "
        "Leave out {option}, or change the ending."
    ),
    "figure-not-channels": N_("--x and --y belong to the figure “channels”. Leave out --figure."),
    "figure-not-profile": N_(
        "--profile and --peaks belong to the figure “profile”. Leave out --figure."
    ),
    "figure-no-axes": N_("The figure “{kind}” has its own axes. Leave out --axes."),
    "report-section-unknown": N_(
        "There is no section “{name}” that can be left out. Choose from: {names}."
    ),
    "report-lab-long": N_("The lab's name is too long. Shorten it to {limit} characters."),
    "report-number-long": N_("The report's number is too long. Shorten it to {limit} characters."),
    "report-logo-unreadable": N_(
        "The lab's logo is not a picture that labapp can read. Save it as PNG or JPEG, or choose "
        "another logo."
    ),
    "report-logo-missing": N_(
        "The lab's logo is not at this place. Choose it again, or choose none."
    ),
    "report-photo-unreadable": N_(
        "The photo “{caption}” is left out: it is damaged, or not a JPEG, PNG, TIFF, BMP or WebP."
    ),
}
