"""The compiled loops that advance a craft in time, at three levels of fidelity, under low thrust and in re-entry."""
