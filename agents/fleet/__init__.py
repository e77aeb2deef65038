"""What a fleet adds to its craft: depots, a dispatcher, and the policies by which it assigns targets."""
