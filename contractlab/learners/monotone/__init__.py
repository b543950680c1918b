"""MonotoneZooming. Start with `practical` for chapter 12, and with `proven` for chapter 15."""
