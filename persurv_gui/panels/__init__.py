"""The panes beside the map: the mission on the left, the answer on the right."""
