"""Tries a built or installed PerSurv from outside, as its user would."""
