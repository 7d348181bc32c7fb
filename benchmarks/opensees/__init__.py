"""Runs a hone model in OpenSees, as the yardstick for speed."""
