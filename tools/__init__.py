"""For those who build PerSurv. None of this is installed with it."""
