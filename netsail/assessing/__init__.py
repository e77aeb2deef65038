"""`netsail assess`: a mission against the rules on debris."""
