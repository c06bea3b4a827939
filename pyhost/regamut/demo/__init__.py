"""The demonstration shot: a still life under LED light, rendered from spectra."""
