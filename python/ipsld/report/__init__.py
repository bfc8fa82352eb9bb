"""A plan as the files that a planner hands on: a workbook, a chart and a page."""
