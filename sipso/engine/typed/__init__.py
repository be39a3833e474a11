"""Update rules typed as text: their reader, and the machine that runs them."""
