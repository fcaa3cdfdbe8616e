"""The values of the tour model: spaces, problems and plans. docs/tours.md states the model."""
