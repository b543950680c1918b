"""Best contracts for a market that is known: searches, linear programs and mixtures."""
