"""The craft as a SimPy process: it runs the compiled loops, and takes commands, faults and deployments."""
