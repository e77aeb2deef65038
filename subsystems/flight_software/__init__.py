"""The on-board computer, and the software that runs at the control rate. It is handed readings alone."""
