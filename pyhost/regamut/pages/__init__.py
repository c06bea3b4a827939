"""Self-contained HTML pages, and the pictures and plots on them."""
