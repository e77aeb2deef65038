"""The commands, one a module. Each imports the heavy packages only when it runs."""
