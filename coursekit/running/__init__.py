"""Running: plan the steps for one notebook, and carry them out in a kernel."""
