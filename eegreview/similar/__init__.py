"""Learn a reviewer's own labels and find more stretches like them."""
