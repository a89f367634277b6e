"""The wind-atlas method: take a place's surroundings out of its wind, and put another's in.

Lengths are metres, x points east and y north, and directions are where the wind comes from.
Sector j of N is centred on 360·j/N degrees, and a positive turning is clockwise.
"""
