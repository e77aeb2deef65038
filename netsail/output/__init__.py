"""How any result is shown: on the terminal, as an HTML report, and as exports for other tools."""
