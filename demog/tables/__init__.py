"""The table type, and the one reader and one writer of users' tables."""
