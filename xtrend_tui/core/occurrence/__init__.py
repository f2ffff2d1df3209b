"""The occurrence rate of extreme events, after Mudelsee (2001)."""
