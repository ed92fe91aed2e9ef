"""A scenario compiled into whole seconds. Latitude, zones, wind, UAV types and windows all end here."""
