"""Navigation: estimates from measurements and element sets."""
