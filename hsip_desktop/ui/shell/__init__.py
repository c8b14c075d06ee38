"""The frame around the pages: sidebar, bars, menus and Help."""
