"""Returning: write the sheet of marks, the feedback pages and the gradebooks' imports."""
