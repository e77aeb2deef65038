"""Hardware, one device a module, and the compiled loops that step it."""
