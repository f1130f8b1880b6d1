"""The published seeding algorithms, and the table that lists them."""
