"""What the two published methods share: both judge windows of 2 s at 200 Hz."""
