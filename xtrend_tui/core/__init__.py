"""The numerical engine: arrays in, frozen results out."""
