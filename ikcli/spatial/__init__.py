"""Rotations and rigid transforms. Every function takes any leading batch dimensions."""
