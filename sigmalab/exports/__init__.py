"""What people take away: the PDF report, the workbook, CSV tables and the saved study."""
