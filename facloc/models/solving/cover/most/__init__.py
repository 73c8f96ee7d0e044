"""The most cover from a given number of facilities: of sites, of two levels, or of vehicles."""
