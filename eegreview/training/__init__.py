"""Examples from labels, fitting, evaluation and the model library."""
