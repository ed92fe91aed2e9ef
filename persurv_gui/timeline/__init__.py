"""The pane under the map: the play bar, and timelines that share one time axis and one cursor."""

from persurv_gui.timeline.pane import TimelinePane

__all__ = ["TimelinePane"]
