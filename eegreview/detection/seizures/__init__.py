"""The seizure half of the `default` method."""
