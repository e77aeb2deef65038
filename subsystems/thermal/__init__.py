"""The thermal network, the heater and its thermostat."""
