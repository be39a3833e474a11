"""The player: Python records frames and packs them, and the scripts in web/ draw them."""
