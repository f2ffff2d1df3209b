"""Samples of extremes and their fits, for the rate, the levels and the outlier test."""
