"""A project in the app: its five steps, the work in the background, and the plants of its options."""
