"""Designs by arithmetic, in numpy alone: error-correcting `codes` for one positive, and `blocks` for several."""
