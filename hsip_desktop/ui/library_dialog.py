"""Add countermeasures from the library that ships with the application."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QHeaderView, QTreeWidget, QTreeWidgetItem, QWidget

from hsip_desktop.formatting import counted, dollars, listed, percent
from hsip_desktop.project.alternatives import Alternative
from hsip_desktop.project.library_support import counted_crash_types, target_crash_types, with_alternatives
from hsip_desktop.project.reference import countermeasure_library, texas_scope
from hsip_desktop.project.severity import LABELS
from hsip_desktop.ui.document import Document
from hsip_desktop.ui.editing.form_dialog import ApplyDialog
from hsip_desktop.ui.widgets.controls import button, row
from hsip_desktop.ui.widgets.text import Label, tooltip

_HEADINGS = ("Countermeasure", "CRF", "Life (years)", "Placeholder cost", "With your crash data")
_NUMERIC = (1, 2, 3)


def add_from_library(parent: QWidget, document: Document) -> LibraryDialog:
    dialog = LibraryDialog(parent, document)
    dialog.open()
    return dialog


class LibraryDialog(ApplyDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, "Add from library", "Add")
        self._document, project = document, document.project
        self._counted = counted_crash_types(project)
        self.list = QTreeWidget()
        self.list.setAccessibleName("Countermeasures")
        self.list.setRootIsDecorated(False)
        self.list.setAlternatingRowColors(True)
        self.list.setHeaderLabels(_HEADINGS)
        self.list.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.list.header().setSectionResizeMode(len(_HEADINGS) - 1, QHeaderView.ResizeMode.Stretch)
        library = countermeasure_library(project.scale)
        self.items = {each.id: self._item(each) for each in sorted(library, key=lambda each: not self._can_earn(each))}
        self.list.addTopLevelItems(list(self.items.values()))
        self.list.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Interactive)
        self.list.setColumnWidth(0, max(self.fontMetrics().horizontalAdvance(each.name) for each in library) + 50)
        for item in (self.list.headerItem(), *self.items.values()):
            for column in _NUMERIC:
                item.setTextAlignment(column, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)

        self.details, self.scope = Label(role="muted", wrap=True), Label(wrap=True)
        self.details.setFixedHeight(2 * self.fontMetrics().height() + 4)
        self.details.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.every_severity = QCheckBox("Apply the CRFs to every severity")
        self.everywhere = QCheckBox("Make them eligible at every location")
        self.everywhere.setChecked(True)
        intro = (
            "Check the measures to add. The CRFs and lives are published ones. The costs are placeholders, and are "
            "flagged as such until you enter or confirm your own."
        )
        for widget in (Label(intro, wrap=True), self.list, self.details, self.scope):
            self.body.addWidget(widget, int(widget is self.list))
        self.body.addLayout(
            row(
                self.every_severity, self.everywhere, None, button("Check all that can earn", self.check_usable, "link")
            )
        )
        self.everywhere.setHidden(project.eligibility is None)
        self.list.itemChanged.connect(self._describe)
        self.list.currentItemChanged.connect(self._describe)
        self.list.itemDoubleClicked.connect(self._toggle)
        self.every_severity.toggled.connect(self._describe)
        self.list.setCurrentItem(next(iter(self.items.values())))
        self.resize(980, 640)

    def chosen(self) -> list[Alternative]:
        return [each for each in self._library() if self.items[each.id].checkState(0) == Qt.CheckState.Checked]

    def check_usable(self) -> None:
        for each in self._library():
            if self._can_earn(each) and not self.items[each.id].isDisabled():
                self.items[each.id].setCheckState(0, Qt.CheckState.Checked)

    def apply(self) -> bool:
        chosen = self.chosen()
        project = with_alternatives(self._document.project, chosen, self.everywhere.isChecked())
        self._document.edit(f"Add {counted(len(chosen), 'alternative')}", project)
        return True

    def _library(self) -> tuple[Alternative, ...]:
        return countermeasure_library(self._document.project.scale, self.every_severity.isChecked())

    def _can_earn(self, measure: Alternative) -> bool:
        helped = [name for name in target_crash_types(measure) if max(measure.type_crfs.get(name, measure.crf)) > 0]
        return not helped or bool(self._counted.intersection(helped))

    def _item(self, measure: Alternative) -> QTreeWidgetItem:
        targets, added = target_crash_types(measure), measure.id in self._document.project.alternatives_by_id
        if added:
            support = "Already in the project"
        elif not targets:
            support = "✓ Acts on all crashes"
        elif self._can_earn(measure):
            support = f"✓ Acts on: {_named([name for name in targets if name in self._counted])}"
        else:
            support = f"✕ Earns nothing: needs crash counts by type ({_named(targets)})"
        crf = " / ".join(percent(each[0]) for each in measure.type_crfs.values() or [measure.crf])
        item = QTreeWidgetItem([measure.name, crf, str(measure.service_life), dollars(measure.capital_cost), support])
        item.setCheckState(0, Qt.CheckState.Unchecked)
        every_target = ", ".join(targets).replace("_", " ")
        item.setToolTip(len(_HEADINGS) - 1, tooltip(f"Crash types: {every_target}" if targets else ""))
        item.setDisabled(added)
        return item

    def _toggle(self, item: QTreeWidgetItem) -> None:
        if not item.isDisabled():
            checked = item.checkState(0) == Qt.CheckState.Checked
            item.setCheckState(0, Qt.CheckState.Unchecked if checked else Qt.CheckState.Checked)

    def _describe(self) -> None:
        scale, chosen = self._document.project.scale, self.chosen()
        self.scope.setText(texas_scope(scale, self.every_severity.isChecked()))
        for each in self._library():
            if self.items[each.id] is self.list.currentItem():
                crfs = ", ".join(f"{LABELS[name]} {percent(crf)}" for name, crf in zip(scale, each.crf, strict=True))
                source = each.source.removesuffix(self.scope.text()).strip()
                self.details.setText(f"{each.name}. {source} " + ("" if each.type_crfs else f"Added as {crfs}."))
        self.confirm.setText(f"Add {len(chosen)}" if chosen else "Add")
        self.confirm.setEnabled(bool(chosen))
        idle = listed([each.name for each in chosen if not self._can_earn(each)], most=3)
        warning = f"Until you import counts by crash type, the optimizer will find no benefit in: {idle}."
        self.banner.show_message(warning if idle else "", "warning")


def _named(crash_types: list[str]) -> str:
    names = [name.replace("_", " ") for name in crash_types]
    return listed(names) if len(names) <= 3 else f"{names[0]}, {names[1]} and more"
