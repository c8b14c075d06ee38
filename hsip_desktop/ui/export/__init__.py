"""Exporting the PDF report and the Excel workbook from the window."""
