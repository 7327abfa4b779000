"""The `Model`, and the readers and writers of model files."""
