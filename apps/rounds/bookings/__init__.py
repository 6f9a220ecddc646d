"""The live rows of the published plan: how they begin, how they end, and what they break."""
