"""The dialog that turns notifications and the read-only page on and off."""

import io

import segno
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QGuiApplication, QPixmap
from PySide6.QtWidgets import QCheckBox, QLabel, QPlainTextEdit, QSpinBox, QWidget

from labapp.domain.input_errors import InputError
from labapp.gui.connection.away_services import AwayServices
from labapp.gui.widgets.basic import (
    button,
    caption,
    card,
    choices,
    column,
    fill,
    label,
    row,
    select,
)
from labapp.gui.widgets.dialogs import FormDialog
from labapp.gui.widgets.jobs import timer
from labapp.gui.widgets.theme import MARKS
from labapp.watch.services import Service, send_trial
from labapp.watch.settings import EVERY_NETWORK, THIS_PC, AwaySettings
from labapp.wording import _

_READ_EVERY = 100  # ms


class AwayDialog(FormDialog):
    """The settings hold for every test from Apply on, and for the one that is running."""

    def __init__(self, parent: QWidget, away: AwayServices) -> None:
        super().__init__(parent, _("Away from the rig"))
        self._away = away
        self._trial: Service | None = None
        self._timer = timer(self, _READ_EVERY, self._read_trial)
        self._apply = button(_("&Apply"), "apply-away", self._save, primary=True)
        cards = self._notifications_card(away.settings), self._page_card(away.settings)
        self.fill(*cards, self.errors, answers=[self._apply])
        for signal in (self.notify.toggled, self.urls.textChanged, self.watch.toggled):
            signal.connect(self._show_edits)
        self.host.currentIndexChanged.connect(self._show_edits)
        self.port.valueChanged.connect(self._show_edits)
        self.address.currentTextChanged.connect(self._show_code)
        away.changed.connect(self._show_services)
        QTimer.singleShot(0, self, self._show_services)  # once the box of errors has its width

    def _notifications_card(self, settings: AwaySettings) -> QWidget:
        text = _("&Notify me of a trip, a pause, the load drop, the end and a lost station")
        self.notify = QCheckBox(text)
        self.notify.setChecked(settings.notify)
        self.urls = QPlainTextEdit("\n".join(settings.urls), tabChangesFocus=True)
        self.urls.setFixedHeight(self.fontMetrics().height() * 4)
        self.urls.setMinimumWidth(self.fontMetrics().height() * 44)
        self.urls.setStyleSheet("QPlainTextEdit { border: 1px solid gray; border-radius: 5px; }")
        self.urls.setPlaceholderText(_("For example, the address of a Teams or Slack webhook"))
        self.outcome = label(wrap=True)
        self._send = button(_("Send a &trial"), "send-trial", self._send_trial)
        title = caption(_("Apprise &URLs, one on each line. Keep them secret."), self.urls)
        trial = row(self._send, (self.outcome, 1))
        return card(column(self.notify, title, self.urls, trial, gap=6, edge=10))

    def _page_card(self, settings: AwaySettings) -> QWidget:
        self.watch = QCheckBox(_("&Serve a read-only page of the test"))
        self.watch.setChecked(settings.watch)
        hosts = [(_("This PC only"), THIS_PC), (_("Phones and PCs on the network"), EVERY_NETWORK)]
        self.host = choices("page-host", hosts)
        select(self.host, settings.host, settings.host)
        self.port = QSpinBox(minimum=0, maximum=65535, value=settings.port)
        self.address = choices("page-address", title=_("The page's address"))
        self._copy = button(_("Cop&y"), "copy-address", self._copy_address)
        self.page_note, self.code = label(role="muted", wrap=True), QLabel()
        self.code.setFixedSize(*[self.fontMetrics().height() * 10] * 2)
        place = row(
            *(caption(_("&For"), self.host), self.host),
            *(caption(_("&Port"), self.port), self.port, None),
        )
        words = column(self.watch, place, row((self.address, 1), self._copy), self.page_note, None)
        return card(row((words, 1), self.code, edge=10))

    def _typed(self) -> AwaySettings:
        urls = tuple(filter(None, map(str.strip, self.urls.toPlainText().splitlines())))
        place = self.host.currentData(), self.port.value()
        return AwaySettings(self.notify.isChecked(), urls, self.watch.isChecked(), *place)

    def _show_edits(self) -> None:
        typed = self._typed()
        self._apply.setEnabled(typed != self._away.settings or bool(self._away.problems))
        self._send.setEnabled(bool(typed.urls) and self._trial is None)

    def _save(self) -> None:
        typed = self._typed()
        if typed.notify and not typed.urls:
            self.errors.show_lines(
                [_("Give at least one URL, or turn notifications off.")], "alarm"
            )
            return
        try:
            self._away.apply(typed)
        except InputError as error:
            self.errors.show_error(error)

    def _send_trial(self) -> None:
        self._trial = send_trial(self._typed().urls)
        self.outcome.setText(_("Sending…"))
        self.errors.clear()
        self._timer.start()
        self._show_edits()

    def _read_trial(self) -> None:
        if self._trial is None or not (state := self._trial.state()).finished:
            return
        self._trial = None
        self._timer.stop()
        failed = f"{MARKS['alarm']} {_('The trial has failed.')}"
        sent = f"{MARKS['good']} {_('The trial was sent. Check that it has arrived.')}"
        self.outcome.setText(failed if state.problems else sent)
        self.errors.show_lines(state.problems, "alarm")
        self._show_edits()

    def _show_services(self) -> None:
        away = self._away
        addresses = away.serving.addresses if away.serving else []
        if addresses != [self.address.itemText(n) for n in range(self.address.count())]:
            fill(self.address, ((address, None) for address in addresses))
        for widget in (self.address, self._copy):
            widget.setVisible(bool(addresses))
        note = _("Each test has an address of its own. It is shown here once the test has begun.")
        if addresses:
            note = _("Anyone who has this address, and can reach this PC, can see the test.")
        self.page_note.setText(note)
        self.errors.show_lines(away.problems, "alarm")
        self._show_edits()

    def _show_code(self, address: str) -> None:
        """A QR code, for an address that a phone can reach."""
        self.code.clear()
        if address and f"//{THIS_PC}:" not in address:
            code, picture, png = segno.make_qr(address), QPixmap(), io.BytesIO()
            code.save(png, kind="png", scale=self.code.width() // code.symbol_size()[0])
            picture.loadFromData(png.getvalue())
            self.code.setPixmap(picture)
            self.code.setAlignment(Qt.AlignmentFlag.AlignCenter)

    def _copy_address(self) -> None:
        QGuiApplication.clipboard().setText(self.address.currentText())
