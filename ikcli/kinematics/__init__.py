"""Fredriksson's Algorithms 2 to 13 as pure functions of B, O and q, batched over q.

The paper's three cases (a revolute chain, a tree with slides, a spherical chain with a pose
target) are all instances of the second with the third's orientation rows, so there is one
implementation. Algorithms 4 and 9 are in `ikcli.model.parameters`, and 1 in `ikcli.solve`.
"""
