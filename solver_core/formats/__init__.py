"""The files that PerSurv reads and writes."""
