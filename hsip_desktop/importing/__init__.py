"""Spreadsheets as people save them, turned into project tables."""
