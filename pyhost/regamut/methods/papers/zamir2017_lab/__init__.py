"""Gamut Extension for Cinema (TIP 2017): contrast in CIELAB, within limits.

Our choices, where the paper is silent:
- σ of the Gaussian: A third of the longer side, as in the authors' later papers.
- The slope function s: The polynomial of degree 7 that Ferradans et al. use in the same equation.
- The range of a* and b*: ±128 becomes the equation's unit range, or more if the source gamut needs it.
- Saturation in the first constraint: C*/L*.
- A pixel that breaks a constraint: It keeps its value from the γ before. Constraints compare with the
  original, and greys never move.
- The skin-and-sky region, which the paper only draws: The convex hull in xy of the skin and sky patches of
  colour-science's ColorChecker and PMC charts, lit by D50, D65 and D75, and widened by 0.03.
- Near-black pixels (every channel below 0.01): They shape no hull and do not count towards the stop. Each
  stops at the target's edge.
- A picture whose colours span no volume: The target's triangle stands for the scaled gamut.
- The largest γ: 0.5. Beyond 0.53 the steady state is no longer unique.
- The closing reduction, whose paper we have not seen: The same equation on encoded R, G and B, with the
  surround held. γ falls by 0.01 until a pixel is inside the scaled gamut and the target. At -0.5 the rest
  is clipped to the target.
- Speed: Steady states are found with a large time step. The surround and the stop come from about 8,000
  evenly spaced pixels, and every pixel then follows them.
- The surround in a general LUT: A ColorChecker, which also sets the last γ. Each colour stops at the
  target's edge.
"""
