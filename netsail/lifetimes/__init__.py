"""When an object comes down, with and without a drag sail."""
