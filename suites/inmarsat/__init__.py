"""Inmarsat portable mobile earth stations (インマルサット携帯移動地球局)."""
