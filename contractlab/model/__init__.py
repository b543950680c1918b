"""What is true: contracts, workers, their costs, and markets."""
