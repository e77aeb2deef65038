"""Optimal guidance within metres of a tumbling body: the approach, its aborts and the safety ellipse."""
