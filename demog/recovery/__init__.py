"""The recovery projector."""
