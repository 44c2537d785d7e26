"""Errors and warnings about a series of tests."""

from labapp.wording.catalogue import N_

TEXTS = {
    "series-test-left-out": N_("The test “{label}” cannot be read, and is left out."),
    "series-test-changed": N_(
        "This file has changed since the series was opened. Open the series again."
    ),
    "series-specimen-replaced": N_(
        "The series' specimen is used in place of the record's own, “{name}”. Remove the series' "
        "“specimen” if that is not meant."
    ),
    "series-fit-lacks": N_("The fatigue curve lacks the test “{label}”, which cannot be read."),
    "series-no-tests": N_("The series has no test that can be read. Add one."),
    "series-table-empty": N_(
        "The table “{table}” has no rows. It needs tests with a specimen that has a length, and "
        "“curves” needs failures at two amplitudes."
    ),
    "series-table": N_(
        "--table needs an --out that ends in .csv, .xlsx, .mat or .parquet, and no --figure."
    ),
    "series-figure-needs-out": N_("--figure needs the file to write. Add --out."),
    "series-label-twice": N_("Two tests have the label “{label}”. Give each its own."),
    "series-label-unknown": N_("No test has the label “{label}”. Use one of: {labels}."),
    "series-figure": N_("Figure “{name}”: {why}"),
    "series-figure-left-out": N_("It cannot be drawn, and is left out."),
    "series-figure-old": N_("{file} is an older file, and was not replaced. Do not use it."),
    "series-figure-twice": N_("Two figures have the name “{name}”. Give each its own."),
    "series-figure-name": N_(
        "“{name}” cannot be the name of a figure's file. Use up to 80 letters, digits, spaces "
        "and hyphens."
    ),
    "series-figure-needs-test": N_(
        "The figure “{name}” shows only these tests. Remove or change that figure first."
    ),
    "series-key-unused": N_(
        "A figure of the kind “{kind}” has no “{key}”. Remove the key, or change the kind."
    ),
    "series-too-many": N_("“{key}” may have {limit} items at most. Divide them."),
    "series-text-long": N_("“{key}” is too long. Shorten it to {limit} characters."),
    "series-cycles": N_("“cycles” must be one cycle, or the first and the last, such as [3, 5]."),
    "series-size": N_("“size” must be the width and the height, such as [87 mm, 68 mm]."),
    "series-range": N_(
        "“{key}” must be two numbers in the unit of the axis, the lower first, such as [-5, 5]."
    ),
    "series-over-other": N_("This file is not a series, so it is kept. Choose another name."),
}
