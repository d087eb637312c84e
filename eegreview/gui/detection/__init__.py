"""Detection in the background, and its state on screen."""
