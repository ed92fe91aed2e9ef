"""Painting the map, on the screen or on a page. Nothing here is a widget."""
