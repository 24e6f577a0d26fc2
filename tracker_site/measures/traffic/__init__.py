"""A traffic count as its client gets it: the report, the workbook, and the crossings behind each number."""
