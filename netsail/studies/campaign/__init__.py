"""Monte Carlo over seeds, dispersions and random faults."""
