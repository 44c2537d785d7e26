"""Editing files in the window."""

from labapp.wording.catalogue import N_

TEXTS = {
    "edit-by-hand": N_(
        "The form cannot make this change to the text as it is laid out. Make it in the text."
    ),
    "draft-bundled": N_(
        "This folder holds the files that come with labapp, and an update replaces them. Save "
        "your copy in another folder."
    ),
    "draft-wrong-type": N_(
        "This is a {found} file. Design edits protocols, specimens and structures; use a text "
        "editor for this one."
    ),
    "plan-sheet-ending": N_("A test plan is a PDF. Give a name that ends in .pdf."),
}
