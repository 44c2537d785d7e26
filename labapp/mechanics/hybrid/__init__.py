"""The computed part of a hybrid test: the structure around the specimen, and its time steps."""
