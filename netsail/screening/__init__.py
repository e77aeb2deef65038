"""`netsail conjunctions`: the probabilities of close approaches, and the burns that avoid them."""
