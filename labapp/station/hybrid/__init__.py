"""The station's part in a hybrid step: it records the response, and serves OpenSees."""
