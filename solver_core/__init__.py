"""Plan how to keep UAVs over fixed sites."""
