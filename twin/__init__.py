"""The true world. It knows no mission."""
