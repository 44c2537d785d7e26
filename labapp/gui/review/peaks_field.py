"""The field in which the peaks of a profile are typed, for a figure or a report."""

from PySide6.QtWidgets import QLineEdit

from labapp.gui.widgets.basic import plain_tip
from labapp.wording import _


def peaks_field(name: str) -> QLineEdit:
    """An empty field, which stands for the first, the middle and the last cycle."""
    field = QLineEdit(placeholderText="2, 5+, last-", maxLength=200)
    field.setObjectName(name)
    tip = _(
        "The cycles at whose peaks the profiles are drawn. A sign chooses one of a cycle's two "
        "peaks. If this is empty, the first, the middle and the last cycle are drawn."
    )
    field.setToolTip(plain_tip(tip))
    return field
