"""x"""


class Lost(Exception):
    """Newton's method did not return to the curve."""
