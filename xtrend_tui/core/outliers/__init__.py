"""The outlier test of extreme-value fits, after van den Brink and Können (2008)."""
