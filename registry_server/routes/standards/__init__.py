"""The page that lists standards and adds them."""
