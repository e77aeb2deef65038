"""Time scales, reference frames, orbital elements and the theory of the zonal field."""
