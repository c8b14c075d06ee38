"""Editable tables and forms. A `Field` reads and checks one value; a `Sheet` is one table of them."""
