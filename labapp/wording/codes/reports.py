"""What reports and figures say of their own making."""

from labapp.wording.catalogue import N_

TEXTS = {
    "font-missing": N_(
        "No Japanese font was found, so Japanese text may not show in figures and PDFs. Install "
        "IPAexGothic (Debian, Ubuntu: fonts-ipaexfont-gothic; Windows: the optional feature "
        "“Japanese Supplemental Fonts”), or set {variable} to a TrueType font file."
    ),
    "font-lacks": N_("The fonts of figures and PDFs cannot show these characters: {characters}"),
}
