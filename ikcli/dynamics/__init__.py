"""Lee and Jung's sections 2 and 3, as batched functions of B, the bodies' inertias and q."""
