"""The timelines. To add one, write a function from `Subject` to `Chart` and give it a line here."""

from persurv_gui.timeline.chart import Timeline
from persurv_gui.timeline.charts import battery, cover, packs, slack, vehicles

TIMELINES = (
    Timeline("Rotations", vehicles.rotations),
    Timeline("Site cover", cover.chart, without_plan=cover.windows_only),
    Timeline("FCS tours", vehicles.tours),
    Timeline("Battery", battery.chart),
    Timeline("Packs", packs.chart),
    Timeline("Room for error", slack.chart),
)
