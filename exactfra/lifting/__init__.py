"""Problems over other cones as problems over the standard real ones, and the way back."""
