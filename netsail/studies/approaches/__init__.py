"""Many closed-loop approaches to tumbling targets, with and without a failure."""
