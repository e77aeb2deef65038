"""The results of a fleet: its census, its tables and its report, and the formulas that size one."""
