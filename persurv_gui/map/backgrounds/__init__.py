"""Offline maps under the mission: raster MBTiles and GeoTIFF."""
