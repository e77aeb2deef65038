"""The commands that fly many runs."""
