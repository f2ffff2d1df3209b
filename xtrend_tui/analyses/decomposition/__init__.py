"""The decomposition of monthly series, at a station and across a network."""
