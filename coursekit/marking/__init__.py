"""Marking: keep each student's result, and apply the instructor's hand marks to it."""
