"""The PerSurv window."""
