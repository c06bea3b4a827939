"""Cut lists: EDL and OpenTimelineIO."""
