"""What the file says of itself, and correcting its units and labels."""
