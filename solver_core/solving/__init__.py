"""Between a problem and its plan: running the searches, and writing their schedules out as flights."""
