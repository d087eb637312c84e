"""The loops themselves. Only the process that compiles them imports these modules."""
