"""What surrounds a body: gravity, Sun and Moon, air, light and the magnetic field."""
