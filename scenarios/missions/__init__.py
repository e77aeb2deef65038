"""The bundled missions, a TOML file each."""
