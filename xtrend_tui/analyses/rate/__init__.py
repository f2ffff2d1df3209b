"""The occurrence rate: XTREND's Parts 0 to 5."""
