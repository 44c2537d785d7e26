"""Step-wise loading, for a rig whose gauges or load cell are on a scanning logger."""
