"""What is read from pixels. Each module has `describe(patches)`: float32, shape (boxes, width)."""
