"""Every channel of a test, reduced to its reversals and to profiles along the specimen."""
