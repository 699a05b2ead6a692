"""A test site: the search for a maximum, the substitution method, and the search all around a device."""

from ..analysis.waves import wavenumber
from ..instruments.positioners import Polarization
from ..procedures.clearance.all_around import AllAround, Radiated
from ..procedures.maximum import Search, maximize
from ..procedures.site import Maximum, Site, site_case, site_problems
from ..procedures.substitution import Substituted, substitute

__all__ = [
    "AllAround",
    "Maximum",
    "Polarization",
    "Radiated",
    "Search",
    "Site",
    "Substituted",
    "maximize",
    "site_case",
    "site_problems",
    "substitute",
    "wavenumber",
]
