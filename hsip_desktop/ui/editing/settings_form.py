"""A form over some of the current scenario's settings."""

from __future__ import annotations

from typing import Any

from hsip_desktop.ui.document import Document
from hsip_desktop.ui.editing.fields import Field
from hsip_desktop.ui.editing.form import Form


class SettingsForm(Form):
    """Each field's key names a field of `Settings`."""

    def __init__(self, document: Document, *fields: Field) -> None:
        def apply(field: Field, value: Any) -> None:
            document.edit_settings(f"Change {field.label}", **{field.key: value})

        super().__init__(fields, apply)
        self._document = document

    def refresh(self) -> None:
        self.show_values(dict(self._document.settings))
