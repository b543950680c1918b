"""Authoring: start an assignment, and find its faults before it is handed out."""
