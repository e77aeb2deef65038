"""All that an agent may know of its craft: telemetry, the datasheet and commands. No true state is here."""
