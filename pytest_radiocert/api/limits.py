"""Limits as data. A simulated device never imports them."""

from ..limits import Limit, LimitLine, Segment, Status

__all__ = ["Limit", "LimitLine", "Segment", "Status"]
