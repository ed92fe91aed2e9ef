"""The map: the mission over the ground, and the tools that edit it."""

from persurv_gui.map.backgrounds.source import MAP_SUFFIXES
from persurv_gui.map.picture import paint_map
from persurv_gui.map.site_drag import SITE_MIME_TYPE, allow_site_drag
from persurv_gui.map.view import MapView

__all__ = ["MAP_SUFFIXES", "SITE_MIME_TYPE", "MapView", "allow_site_drag", "paint_map"]
