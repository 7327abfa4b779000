"""The thin layer: a notebook's `Paper`, and its studies, comparisons and sliders."""

from nullcline.base import aliases

__getattr__ = aliases.attributes(__name__)
