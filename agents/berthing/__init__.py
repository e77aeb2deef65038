"""The flight procedures within metres of a tumbling body, from the inspection to the grab or the abort."""
