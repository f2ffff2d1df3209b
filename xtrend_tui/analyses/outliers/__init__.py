"""The outlier test across many records."""
