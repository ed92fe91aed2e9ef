"""Places, zones and wind, which all end in a table of legs."""
