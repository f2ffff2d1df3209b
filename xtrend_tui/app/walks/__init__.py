"""Each analysis as a sequence of stages, with the decisions that each one offers."""
