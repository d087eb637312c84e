"""The spike stage of the `default` method, and what any method says about a spike."""
