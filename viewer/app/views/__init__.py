"""What the lab knows of a view. `viewer.ui.views` draws them."""
