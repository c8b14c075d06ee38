"""Files for others to read: the PDF report, the Excel workbook, CSV tables and GeoJSON."""
