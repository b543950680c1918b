"""Intake: read a download, and find out who handed in which notebook."""
