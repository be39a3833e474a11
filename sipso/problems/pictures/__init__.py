"""Problems in which a whole point is a drawing. They are ours, not the paper's."""
